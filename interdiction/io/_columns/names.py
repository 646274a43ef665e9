"""The usual names of columns."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from interdiction._data.names import folded as folded
from interdiction._data.names import key as key
from interdiction._data.names import matching as matching

PROTECTED = re.compile("(?:is)?protected")
ATTACKABLE = re.compile("(?:is)?(?:attackable|removable|interdictable)")
EDGE_ID = re.compile("(?:edge|link|line|arc|branch)?id|edge|link|line")
EDGE_NAME = re.compile("name")
GEOMETRY = re.compile("geometry|geom|thegeom|wkt|wktgeom")
ROW_NUMBER = re.compile(r"|index|idx|row|no|nr|key|unnamed\d+")
ONE_WAY = re.compile("(?:is)?oneway")
TWO_WAY = re.compile("(?:is)?(?:twoway|bidirectional|bidirected|undirected|bothways)")
DIRECTED = re.compile("(?:is)?directed")
# These tell directions only if their cells do, as with Gephi's Directed and Undirected.
EDGE_TYPE = re.compile("(?:edge)?type|dir|direction(?:ality)?")
SIGNED_DIRECTION = re.compile("dir|direction")
BOTH_WAYS = ("undirected", "mutual", "both", "twoway", "bothways", "bidirectional")
ONE_WAY_ONLY = ("directed", "oneway", "unidirectional")
FORWARDS = ("forward", "forwards", "ft")
BACKWARDS = ("backward", "backwards", "reverse", "tf")
VERTEX_ID = re.compile("(?:node|vertex|bus|station|site|junction|osm)?(?:id|name)|node|vertex|bus|busi|label")
CENTROID = re.compile("(?:is)?centroid|iszone")
ZONE = re.compile("(?:zone|taz)(?:id|no|number)?")
DEGREES = (("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"))
PLANE = (("x", "y"), ("xcoord", "ycoord"), ("easting", "northing"))
_SOME_ID = re.compile(r"(?i:.*[\W_]id|osmid|[fg]id|objectid)|.*[a-z](?:Id|ID)")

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
# These count only where none of the above is found: a road may name its nodes, and the zones they lie in.
AREA = re.compile("zone|taz|place|location")
_RARER_WORDS = (("o", "d"), ("orig", "dest"), ("upstream", "downstream"), ("us", "ds"), ("inlet", "outlet"))
_RARER_NOUNS = [
    noun + tag
    for noun in (*_NOUNS, *AREA.pattern.split("|"), "stop", "airport", "substation", "manhole")
    for tag in ("", "id", "name", "no", "num", "number", "code")
]


def _heads(pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    heads: dict[str, list[str]] = {}
    for tail, head in dict.fromkeys(pairs):
        heads.setdefault(tail, []).append(head)
    return heads


_HEADS = _heads(_END_PAIRS)
_RARER_HEADS = _heads(
    (form.format(a), form.format(b))
    for form in ("{}", *(noun + "{}" for noun in _RARER_NOUNS), *("{}" + noun for noun in _RARER_NOUNS))
    for a, b in _END_WORDS + _RARER_WORDS
)


def is_id(name: str) -> bool:
    """Whether a column holds ids of something, which are no amounts. `grid` and `paid` do not."""
    return bool(EDGE_ID.fullmatch(key(name)) or _SOME_ID.fullmatch(name[-200:]))


def are_ours(names: Iterable[str]) -> bool:
    """Whether the columns start as those of a saved answer. The rest are then its input's."""
    others = [name for name in names if name not in ("geometry", "from", "to")]
    return others[:3] == ["index", "weight", "cost"]


def tell_directions(cells: Iterable[str]) -> bool:
    """Whether these are words for directions. Forward and backward alone may be those of a bus line."""
    words = set(map(folded, cells))
    plain = {*BOTH_WAYS, *ONE_WAY_ONLY}
    return bool(words & plain) and words <= {*plain, *FORWARDS, *BACKWARDS}


def end_pairs(names: Iterable[str], *, rarer: bool = True) -> list[tuple[str, str]]:
    """The pairs of names that are usual for the two ends of an edge."""
    by_key: dict[str, list[str]] = {}
    for name in names:
        by_key.setdefault(key(name), []).append(name)

    def pairs(heads: dict[str, list[str]]) -> list[tuple[str, str]]:
        return [
            (tail, head)
            for tail_key, tails in by_key.items()
            for head_key in heads.get(tail_key, ())
            for tail in tails[:2]
            for head in by_key.get(head_key, [])[:2]
        ]

    found = pairs(_HEADS)
    if rarer and not found:
        return pairs(_RARER_HEADS)
    return found


def could_be_vertices(names: Iterable[str]) -> bool:
    """Whether people give these names to vertices too, as with u and v, or source and sink."""
    keys = set(map(key, names))
    common = ({"start", "end"}, {"source", "sink"}, *map(set, _RARER_WORDS))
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
