"""Putting back first the vertices that join fewest pairs: from all of them, or after ruining a few pieces."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.compiled import inlined, kernel
from interdiction_plugins._heap import pop, push
from interdiction_plugins.trips._piece_kernels import pairs

# Among vertices that join equally many pairs, those of low degree go back first.
_FOR_DEGREE = 1e-3
# A key within this factor of the first will do. Each vertex that joins a large piece outdates most keys a
# little.
_NEARLY_FIRST = 1.02
# A ruin takes one of these shares of the vertices of up to so many pieces.
_RUINED_SHARES, _MOST_RUINED = (0.1, 0.5, 1.0), 3
# The order of putting back is blurred by up to this factor.
_MOST_NOISE = 2.0


class Graph(NamedTuple):
    """The neighbours of a vertex lie side by side from its entry of `starts` on."""

    starts: IntArray
    neighbours: IntArray
    costs: FloatArray
    limit: float


class Pieces(NamedTuple):
    """Each vertex that is not `taken` has one of the `names`. Names that were merged lead `up` to one.

    That one has the piece's entry of `sizes`. The rest is scratch space, in which `marks` are by name.
    """

    taken: BoolArray
    names: IntArray
    up: IntArray
    sizes: IntArray
    marks: IntArray
    queue: IntArray
    keys: FloatArray
    weights: FloatArray

    @classmethod
    def of(cls, taken: BoolArray) -> Pieces:
        """There is room for further names, beyond those of the vertices."""
        names, queue = np.zeros((2, len(taken)), dtype=np.int64)
        up, sizes, marks = np.zeros((3, 2 * len(taken)), dtype=np.int64)
        return cls(taken.copy(), names, up, sizes, marks, queue, *np.zeros((2, len(taken))))


@inlined
def piece_of(names: IntArray, up: IntArray, vertex: int) -> int:
    name = names[vertex]
    while up[name] != name:
        up[name] = up[up[name]]
        name = up[name]
    return int(name)


@kernel
def name_pieces(graph: Graph, pieces: Pieces) -> int:
    """Name each piece after one of its vertices. Returns the pairs."""
    starts, neighbours, _, _ = graph
    taken, names, up, sizes, marks, queue, _, _ = pieces
    for vertex in range(len(taken)):
        names[vertex], up[vertex], marks[vertex] = -1, vertex, 0
    total = 0
    for first in range(len(taken)):
        if taken[first] or names[first] >= 0:
            continue
        queue[0] = names[first] = first
        done, size = 0, 1
        while done < size:
            for at in range(starts[queue[done]], starts[queue[done] + 1]):
                other = neighbours[at]
                if names[other] < 0 and not taken[other]:
                    names[other], queue[size] = first, other
                    size += 1
            done += 1
        sizes[first] = size
        total += pairs(size)
    return total


@inlined
def _pairs_joined(graph: Graph, pieces: Pieces, vertex: int, clock: int) -> int:
    size, joined = 1, 0
    for at in range(graph.starts[vertex], graph.starts[vertex + 1]):
        if pieces.taken[graph.neighbours[at]]:
            continue
        piece = piece_of(pieces.names, pieces.up, graph.neighbours[at])
        if pieces.marks[piece] != clock:
            pieces.marks[piece] = clock
            joined += size * pieces.sizes[piece]
            size += pieces.sizes[piece]
    return joined


@inlined
def _cost_of(taken: BoolArray, costs: FloatArray) -> float:
    cost = 0.0
    for vertex in range(len(taken)):
        if taken[vertex]:
            cost += costs[vertex]
    return cost


@kernel
def put_back(graph: Graph, pieces: Pieces, limit: float, noise: float) -> int:
    """Put vertices back until the rest cost at most the limit. Returns the pairs.

    A key in the heap may be out of date, so it is worked out again when it comes first.
    """
    starts, neighbours, costs, _ = graph
    taken, names, up, sizes, _, queue, keys, weights = pieces
    total, spent, size, clock = name_pieces(graph, pieces), _cost_of(taken, costs), 0, 0
    for vertex in range(len(taken)):
        if taken[vertex] and costs[vertex] > 0:
            weights[vertex] = (1 + noise * np.random.random()) / costs[vertex]
            size = push(keys, queue, size, 0.0, vertex)
    while spent > limit and size > 0:
        vertex, clock = queue[0], clock + 1
        size = pop(keys, queue, size)
        joined = _pairs_joined(graph, pieces, vertex, clock)
        key = (joined + _FOR_DEGREE * (starts[vertex + 1] - starts[vertex])) * weights[vertex]
        if size > 0 and key > _NEARLY_FIRST * keys[0]:
            size = push(keys, queue, size, key, vertex)
            continue
        taken[vertex], names[vertex], sizes[vertex] = False, vertex, 1
        spent -= costs[vertex]
        if spent <= limit:
            # The first sum may have been too large to be exact.
            spent = _cost_of(taken, costs)
        total += joined
        for at in range(starts[vertex], starts[vertex + 1]):
            if taken[neighbours[at]]:
                continue
            ours, theirs = piece_of(names, up, vertex), piece_of(names, up, neighbours[at])
            if ours != theirs:
                up[ours] = theirs
                sizes[theirs] += sizes[ours]
    return total


@kernel
def rebuild(graph: Graph, kept: BoolArray, pieces: Pieces, tries: int, seed: int) -> int:
    """Ruin some large pieces and put vertices back, again and again. Returns the pairs that are left.

    The `kept` removal is replaced by each that is no worse. If it is not affordable, it is first made so.
    """
    np.random.seed(seed)
    count, taken = len(kept), pieces.taken
    names, sizes = np.zeros(count, dtype=np.int64), np.zeros(count, dtype=np.int64)
    fewest = pairs(count)
    for attempt in range(tries + 1):
        for vertex in range(count):
            taken[vertex] = kept[vertex]
        share = _RUINED_SHARES[np.random.randint(len(_RUINED_SHARES))]
        for _ in range(1 + np.random.randint(_MOST_RUINED) if attempt else 0):
            one, other = np.random.randint(count), np.random.randint(count)
            ruined = names[one if sizes[one] > sizes[other] else other]
            for vertex in range(count):
                if names[vertex] == ruined and graph.costs[vertex] <= graph.limit:
                    taken[vertex] |= np.random.random() < share
        total = put_back(graph, pieces, graph.limit, _MOST_NOISE * np.random.random())
        if total > fewest:
            continue
        fewest = total
        for vertex in range(count):
            kept[vertex] = taken[vertex]
            names[vertex] = -1 if taken[vertex] else piece_of(pieces.names, pieces.up, vertex)
            sizes[vertex] = 0 if taken[vertex] else pieces.sizes[names[vertex]]
    return fewest
