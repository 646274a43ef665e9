"""Simulated annealing on the true pieces. Each move floods one, so it does best where they are small."""

from typing import NamedTuple

import numpy as np

from interdiction.arrays import BoolArray, IntArray
from interdiction.compiled import inlined, kernel
from interdiction_plugins.trips._critical.rebuilding import Graph
from interdiction_plugins.trips._piece_kernels import pairs

# Beside the taken vertices around a piece that was split, this many others may be put back.
_FAR_CANDIDATES = 4


class _Pieces(NamedTuple):
    """A piece is named by the vertex from which it was last flooded, which holds its entry of `sizes`.

    `marks` holds the time at which each vertex was last looked at, and `queue` is scratch space.
    """

    taken: BoolArray
    names: IntArray
    sizes: IntArray
    marks: IntArray
    queue: IntArray


@inlined
def _flood(
    graph: Graph, pieces: _Pieces, first: int, clock: int, border: IntArray, around: int
) -> tuple[int, int, int]:
    """Name a piece after its first vertex, and add the taken vertices beside it to any room in the border.

    Returns its size, the length of the border, and the work.
    """
    starts, neighbours, _, _ = graph
    taken, names, sizes, marks, queue = pieces
    queue[0], marks[first] = first, clock
    done, size, work = 0, 1, 0
    while done < size:
        vertex = queue[done]
        done += 1
        names[vertex] = first
        work += starts[vertex + 1] - starts[vertex] + 2
        for at in range(starts[vertex], starts[vertex + 1]):
            other = neighbours[at]
            if marks[other] == clock:
                continue
            marks[other] = clock
            if not taken[other]:
                queue[size] = other
                size += 1
            elif around < len(border):
                border[around] = other
                around += 1
    sizes[first] = size
    return size, around, work


@inlined
def _pairs_joined(graph: Graph, pieces: _Pieces, vertex: int, clock: int) -> int:
    """The pairs that putting the vertex back would join."""
    taken, names, sizes, marks, _ = pieces
    joined, apart = 1, 0
    for at in range(graph.starts[vertex], graph.starts[vertex + 1]):
        other = graph.neighbours[at]
        if not taken[other] and marks[names[other]] != clock:
            marks[names[other]] = clock
            joined += sizes[names[other]]
            apart += pairs(sizes[names[other]])
    return pairs(joined) - apart


@kernel
def anneal(
    graph: Graph, taken: BoolArray, best: BoolArray, fewest: int, heat: float, most_work: int, seed: int
) -> int:
    """Take one more vertex and put back those that join few pairs, again and again, with noise of this heat.

    The start must be affordable. Returns the fewest pairs that were left. If that is a new best, it is in
    `best`.
    """
    np.random.seed(seed)
    starts, neighbours, costs, limit = graph
    count = len(taken)
    names, sizes = np.full(count, -1), np.zeros(count, dtype=np.int64)
    marks, queue = np.zeros(count, dtype=np.int64), np.zeros(count, dtype=np.int64)
    pieces = _Pieces(taken, names, sizes, marks, queue)
    candidates, no_border = np.zeros(2 * count + _FAR_CANDIDATES, dtype=np.int64), queue[:0]
    # The first `length` entries of `listed` are the taken vertices, and each knows its place there.
    listed, places = np.zeros(count, dtype=np.int64), np.zeros(count, dtype=np.int64)
    total = work = length = 0
    left, clock = limit, 1
    for vertex in range(count):
        if taken[vertex]:
            listed[length], places[vertex] = vertex, length
            length += 1
            left -= costs[vertex]
        elif names[vertex] < 0:
            total += pairs(_flood(graph, pieces, vertex, clock, no_border, 0)[0])
    while True:
        if total < fewest:
            fewest = total
            for vertex in range(count):
                best[vertex] = taken[vertex]
        if work > most_work or not total:
            return fewest
        vertex, rival = np.random.randint(count), np.random.randint(count)
        if not taken[rival] and (taken[vertex] or sizes[names[rival]] > sizes[names[vertex]]):
            vertex = rival
        work += 5
        if taken[vertex] or costs[vertex] > limit or sizes[names[vertex]] < 2:
            continue
        taken[vertex] = True
        listed[length], places[vertex] = vertex, length
        length, clock, around = length + 1, clock + 1, 0
        left -= costs[vertex]
        total -= pairs(sizes[names[vertex]])
        for at in range(starts[vertex], starts[vertex + 1]):
            other = neighbours[at]
            if not taken[other] and marks[other] != clock:
                size, around, more = _flood(graph, pieces, other, clock, candidates, around)
                total += pairs(size)
                work += more
        for _ in range(_FAR_CANDIDATES):
            candidates[around] = listed[np.random.randint(length)]
            around += 1
        while left < 0:
            chosen, least, rise = -1, np.inf, 0
            for at in range(around):
                vertex = candidates[at]
                clock += 1
                joined = _pairs_joined(graph, pieces, vertex, clock)
                work += starts[vertex + 1] - starts[vertex] + 10
                merit = (joined + heat * np.log(-np.log(np.random.random()))) / costs[vertex]
                if taken[vertex] and costs[vertex] and merit < least:
                    chosen, least, rise = vertex, merit, joined
            taken[chosen] = False
            length, clock = length - 1, clock + 1
            left += costs[chosen]
            total += rise
            places[listed[length]] = places[chosen]
            listed[places[chosen]] = listed[length]
            work += _flood(graph, pieces, chosen, clock, no_border, 0)[2]
