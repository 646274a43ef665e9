"""The usual names of columns."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

_UNIT = "(?:in)?(?:k?m|mi|miles|ft|(?:kilo)?met(?:er|re)s|s|sec|min|minutes|h|mw|mva|[mg]bps|usd|eur)?"
WEIGHT = re.compile(
    f"(?:edge|link|line|arc)?(?:weights?|length|len|distance|dist|capacity|traveltime){_UNIT}|w|km|miles"
)
COST = re.compile(f"(?:removal|interdiction|attack|edge)?cost{_UNIT}")
PROTECTED = re.compile("(?:is)?protected")
ATTACKABLE = re.compile("(?:is)?(?:attackable|removable|interdictable)")
EDGE_ID = re.compile("(?:edge|link|line|arc|branch)?id|edge|link|line")
GEOMETRY = re.compile("geometry|geom|thegeom|wkt|wktgeom")
ROW_NUMBER = re.compile(r"|index|idx|row|no|nr|key|unnamed\d+")

_END_WORDS = (
    ("from", "to"),
    ("source", "target"),
    ("source", "sink"),
    ("source", "destination"),
    ("source", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("start", "end"),
    ("tail", "head"),
    ("init", "term"),
    ("u", "v"),
    ("i", "j"),
)
# These name ends only beside a noun, as in bus0, node_a and fbus.
_END_MARKS = (("0", "1"), ("1", "2"), ("a", "b"), ("f", "t"))
_NOUNS = ("node", "nodeid", "vertex", "bus", "id", "name", "station", "city", "site", "junction", "point")
_END_PAIRS = (
    *_END_WORDS,
    *((noun + a, noun + b) for noun in (*_NOUNS, "v", "n", "end") for a, b in _END_WORDS + _END_MARKS),
    *((a + noun, b + noun) for noun in _NOUNS for a, b in _END_WORDS + _END_MARKS),
)
_HEADS: dict[str, list[str]] = {}
for _tail, _head in _END_PAIRS:
    _HEADS.setdefault(_tail, []).append(_head)


def folded(name: str) -> str:
    """A name without its letter case, spaces, punctuation and the number that marks a repeat."""
    return re.sub(r"#\d+$|[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


def key(name: str) -> str:
    """`folded`, and without a unit in brackets."""
    return folded(re.sub(r"(?<=.)[(\[][^()\[\]]*[)\]]", "", unicodedata.normalize("NFKC", name[:200])))


def matching(pattern: re.Pattern[str], names: Iterable[str]) -> list[str]:
    """The names that are usual for a role."""
    return [name for name in names if pattern.fullmatch(key(name))]


def end_pairs(names: Iterable[str]) -> list[tuple[str, str]]:
    """The pairs of names that are usual for the two ends of an edge."""
    by_key: dict[str, list[str]] = {}
    for name in names:
        by_key.setdefault(key(name), []).append(name)
    return [
        (tail, head)
        for tail_key, tails in by_key.items()
        for head_key in _HEADS.get(tail_key, ())
        for tail in tails[:2]
        for head in by_key.get(head_key, [])[:2]
    ]


def could_be_vertices(names: Iterable[str]) -> bool:
    """Whether people give these names to vertices too, as with u and v, or source and sink."""
    keys = set(map(key, names))
    common = ({"start", "end"}, {"source", "sink"})
    return keys in common or any(len(name) == 1 or name[-1:] in "01ab" for name in keys)


def counts_from(cells: list[str], *starts: int) -> bool:
    """Whether the cells count up from one of these numbers, as an index or unnamed columns do."""
    return any(cells == [*map(str, range(start, start + len(cells)))] for start in starts)


def numbered_repeats(names: Sequence[str]) -> list[str]:
    """The names, with #1, #2, ... after each one that repeats, so that an option must say which."""
    counts, seen = Counter(names), Counter[str]()
    distinct = []
    for name in names:
        chosen = name
        while counts[name] > 1 and chosen in counts:
            seen[name] += 1
            chosen = f"{name}#{seen[name]}"
        distinct.append(chosen)
    return distinct
