"""How the names of columns are compared, and which of them mean a weight or a cost."""

import re
import unicodedata
from collections.abc import Collection, Iterable

_UNIT = "(?:in)?(?:k?m|mi|miles|ft|(?:kilo)?met(?:er|re)s|s|sec|min|minutes|h|mw|mva|[mg]bps|usd|eur)?"
_OF = "(?:edge|link|line|arc)?"
_LENGTH = f"{_OF}(?:length|len|distance|dist|traveltime){_UNIT}|km|miles"
_CAPACITY = f"{_OF}capacity{_UNIT}"
WEIGHT = re.compile(f"{_OF}weights?{_UNIT}|w|{_LENGTH}|{_CAPACITY}")
COST = re.compile(f"(?:removal|interdiction|attack|edge)?cost{_UNIT}")
# These go beyond WEIGHT, with names that count only once a problem asks for their kind.
KINDS = {
    "length": re.compile(
        f"{_LENGTH}|{_OF}(?:(?:freeflow|transit|drive|driving)?time|fftt?|duration|latency|minutes){_UNIT}"
    ),
    "capacity": re.compile(
        f"{_CAPACITY}|{_OF}(?:cap|(?:thermal)?rating|ratea|snom|bandwidth|throughput|maxflow){_UNIT}"
    ),
}


def folded(name: str) -> str:
    """A name without its letter case, spaces, punctuation and the number that marks a repeat."""
    return re.sub(r"#\d+$|[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


def key(name: str) -> str:
    """`folded`, and without a unit in brackets."""
    return folded(re.sub(r"(?<=.)[(\[][^()\[\]]*[)\]]", "", unicodedata.normalize("NFKC", name[:200])))


def matching(pattern: re.Pattern[str], names: Iterable[str]) -> list[str]:
    """The names that are usual for a role."""
    return [name for name in names if pattern.fullmatch(key(name))]


def meant_by(asked: str, names: Collection[str]) -> list[str]:
    """The names that fit what a user typed most closely."""
    if asked in names:
        return [asked]
    for simplify in (folded, key):
        wanted = simplify(asked)
        found = [name for name in names if simplify(name) == wanted]
        if wanted and found:
            return found
    return []


def kind_of(name: str) -> str | None:
    """Whether this is the name of a "length" or a "capacity"."""
    return next((kind for kind, pattern in KINDS.items() if pattern.fullmatch(key(name))), None)


def wrong_kind(name: str, wanted: str | None) -> str | None:
    """A warning, if a weight from this column is not the kind that a problem wants."""
    kind = kind_of(name)
    if wanted is None or kind in (None, wanted):
        return None
    return (
        f"The weights come from {name!r}, which is a {kind}, but the problem wants a {wanted}. "
        "Confirm it or choose another with --weight (weight=)."
    )
