"""From the ways of a map, which may pass junctions or end between them, to streets between junctions."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from interdiction import InputError
from interdiction.arrays import BoolArray, IntArray
from interdiction.io import EdgeTable, check_size
from interdiction_plugins.formats._common import line_through

_Places: TypeAlias = Mapping[int, tuple[float, float]]
_EARTH_RADIUS = 6_371_008.8
# A part that traffic cannot both enter and leave is a scrap if it has less than this share of the junctions.
_SCRAP = 0.01


class Way(NamedTuple):
    """A one-way street runs in the order of its `nodes`. The `speed` is in km/h."""

    number: int
    nodes: Sequence[int]
    name: str
    kind: str
    is_one_way: bool
    speed: float
    states_speed: bool


# Its pieces in order, each a part of one way.
_Street: TypeAlias = list[Way]


def street_table(ways: list[Way], places: _Places, notes: list[str]) -> EdgeTable:
    """The network of these ways, whose nodes lie at those longitudes and latitudes."""
    pieces = [*_between_junctions([*_placed(ways, places)])]
    if not pieces:
        raise InputError("It lacks the nodes of its streets. Give an extract with its nodes.")
    check_size(edges=len(pieces))
    is_kept = _in_main_parts(pieces)
    if not is_kept.all():
        notes.append(
            f"Scraps that cannot be both entered and left, as at the extract's border, were left out: "
            f"{(~is_kept).sum():,} of {len(pieces):,} pieces of street."
        )
    streets = [*_joined([*itertools.compress(pieces, is_kept)])]
    lines = [
        [street[0].nodes[0], *(node for piece in street for node in piece.nodes[1:])] for street in streets
    ]
    junctions, ends = _numbered([(line[0], line[-1]) for line in lines])
    metres = [[_length(piece, places) for piece in street] for street in streets]
    main = [street[lengths.index(max(lengths))] for street, lengths in zip(streets, metres, strict=True)]
    minutes = [
        sum(0.06 * length / piece.speed for piece, length in zip(street, lengths, strict=True))
        for street, lengths in zip(streets, metres, strict=True)
    ]
    two_way = np.array([not piece.is_one_way for piece in main])
    return EdgeTable(
        {
            "name": [_name(street, lengths) for street, lengths in zip(streets, metres, strict=True)],
            "highway": [piece.kind for piece in main],
            "osm_way_id": [str(piece.number) for piece in main],
            # Decimals keep sums exact, and so proofs quick.
            "length": np.round([sum(lengths) for lengths in metres], 2),
            "minutes": np.round(minutes, 4),
            "geometry": [line_through(map(places.__getitem__, line)) for line in lines],
        },
        ends=(ends[:, 0], ends[:, 1]),
        vertices=junctions.tolist(),
        directed=True,
        two_way=two_way,
        coordinates=np.array([places[node] for node in junctions.tolist()]),
        geographic=True,
        meanings={"length": "length", "name": "name"},
        units={"length": "m", "minutes": "minutes"},
        notes=notes,
    )


def _placed(ways: list[Way], places: _Places) -> Iterator[Way]:
    """The runs of each way whose nodes the extract has."""
    for way in ways:
        nodes = [node for node, _ in itertools.groupby(way.nodes)]
        for is_known, run in itertools.groupby(nodes, places.__contains__):
            if is_known and len(part := list(run)) > 1:
                yield way._replace(nodes=part)


def _between_junctions(ways: list[Way]) -> Iterator[Way]:
    visits = Counter(node for way in ways for node in way.nodes)
    for way in ways:
        inner = (at for at in range(1, len(way.nodes) - 1) if visits[way.nodes[at]] > 1)
        for first, last in itertools.pairwise([0, *inner, len(way.nodes) - 1]):
            yield way._replace(nodes=way.nodes[first : last + 1])


def _numbered(pairs: list[tuple[int, int]]) -> tuple[IntArray, IntArray]:
    """The nodes, and the pairs as positions among them."""
    nodes, positions = np.unique(pairs, return_inverse=True)
    return nodes, positions.reshape(-1, 2)


def _in_main_parts(pieces: list[Way]) -> BoolArray:
    """A place that went to a scrap would seem cut off before any attack."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    nodes, ends = _numbered([(piece.nodes[0], piece.nodes[-1]) for piece in pieces])
    arcs = np.vstack([ends, ends[[not piece.is_one_way for piece in pieces], ::-1]])
    graph = sparse.coo_array((np.ones(len(arcs)), (arcs[:, 0], arcs[:, 1])), shape=(len(nodes), len(nodes)))
    parts = connected_components(graph, connection="strong")[1]
    is_kept = np.asarray((np.bincount(parts)[parts] >= _SCRAP * len(nodes))[ends].all(axis=1))
    # Such a map is no net of roads, and its scraps are all there is.
    return is_kept if is_kept.mean() > 0.5 else np.ones(len(pieces), dtype=np.bool_)


def _joined(pieces: list[Way]) -> Iterator[_Street]:
    """Join the pieces wherever two meet alone, and traffic just goes on."""
    meeting: dict[int, list[int]] = {}
    for at, piece in enumerate(pieces):
        for node in (piece.nodes[0], piece.nodes[-1]):
            meeting.setdefault(node, []).append(at)

    def goes_on(node: int) -> bool:
        if len({*meeting[node]}) != 2 or len(meeting[node]) != 2:
            return False
        one, other = (pieces[at] for at in meeting[node])
        in_line = (one.nodes[0] == node) != (other.nodes[0] == node)
        return one.is_one_way == other.is_one_way and (in_line or not one.is_one_way)

    inner, left = {*filter(goes_on, meeting)}, dict(enumerate(pieces))
    # Streets start at junctions. What is then left are rings, which start anywhere.
    for is_ring, at in itertools.product((False, True), range(len(pieces))):
        if at not in left:
            continue
        piece = left[at]
        if not is_ring and piece.nodes[0] in inner:
            if piece.is_one_way or piece.nodes[-1] in inner:
                continue
            piece = piece._replace(nodes=piece.nodes[::-1])
        street = [piece]
        del left[at]
        while (node := street[-1].nodes[-1]) in inner and (
            others := [*filter(left.__contains__, meeting[node])]
        ):
            piece = left.pop(others[0])
            street.append(piece if piece.nodes[0] == node else piece._replace(nodes=piece.nodes[::-1]))
        yield street


def _length(piece: Way, places: _Places) -> float:
    """In metres. Between nodes that are so near, the earth is flat."""
    total = 0.0
    for (east, north), (next_east, next_north) in itertools.pairwise(map(places.__getitem__, piece.nodes)):
        across = (next_east - east + 180) % 360 - 180
        total += math.hypot(across * math.cos(math.radians(north + next_north) / 2), next_north - north)
    return math.radians(total) * _EARTH_RADIUS


def _name(street: _Street, lengths: list[float]) -> str:
    """That of its longest piece that has one."""
    named = [(length, piece.name) for piece, length in zip(street, lengths, strict=True) if piece.name]
    return max(named)[1] if named else ""
