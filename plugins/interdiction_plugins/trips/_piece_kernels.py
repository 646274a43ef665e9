"""The compiled steps of counting pairs by pieces. Importing this module loads numba."""

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.compiled import inlined, kernel

# Beside the taken vertices around a piece that was split, this many others may be put back.
_FAR_CANDIDATES = 4


@inlined
def _pairs(size: int) -> int:
    return size * (size - 1) // 2


@kernel
def search_pieces(
    starts: IntArray, neighbours: IntArray, edges: IntArray, gone: BoolArray
) -> tuple[IntArray, FloatArray, FloatArray]:
    """Each vertex's piece's size, and for the edges and then the vertices, two counts of pairs.

    The first is of those whose path in a depth-first tree uses the item. The second is of those that have no
    other path, by Hopcroft and Tarjan's low points.
    """
    count, first = len(starts) - 1, len(gone) - len(starts) + 1
    pieces, worths, losses = np.zeros(count, dtype=np.int64), np.zeros(len(gone)), np.zeros(len(gone))
    place, low, sizes, parted = np.full(count, -1), np.empty_like(pieces), np.ones_like(pieces), pieces.copy()
    order, parents, came_by, current = pieces.copy(), pieces.copy(), pieces.copy(), starts[:-1].copy()
    seen = 0
    for root in range(count):
        if place[root] >= 0 or gone[first + root]:
            continue
        vertex, parents[root], came_by[root] = root, -1, -1
        order[seen], place[root], low[root] = root, seen, seen
        seen += 1
        while vertex >= 0:
            if current[vertex] == starts[vertex + 1]:
                vertex, child = parents[vertex], vertex
                if vertex >= 0:
                    low[vertex], sizes[vertex] = min(low[vertex], low[child]), sizes[vertex] + sizes[child]
                continue
            other, edge = neighbours[current[vertex]], edges[current[vertex]]
            current[vertex] += 1
            if gone[edge] or gone[first + other] or edge == came_by[vertex]:
                continue
            if place[other] < 0:
                order[seen], place[other], low[other], parents[other], came_by[other] = (
                    other,
                    seen,
                    seen,
                    vertex,
                    edge,
                )
                vertex, seen = other, seen + 1
            else:
                low[vertex] = min(low[vertex], place[other])
        total = sizes[root]
        for vertex in order[place[root] : seen][::-1]:
            pieces[vertex], size, above = total, sizes[vertex], parents[vertex]
            worths[first + vertex] += _pairs(total) - _pairs(total - size)
            losses[first + vertex] += _pairs(total) - _pairs(total - 1 - parted[vertex])
            if above >= 0:
                worths[first + above] -= _pairs(size)
                worths[came_by[vertex]] = size * (total - size)
                losses[came_by[vertex]] = size * (total - size) * (low[vertex] > place[above])
                if low[vertex] >= place[above]:
                    parted[above] += size
                    losses[first + above] -= _pairs(size)
    return pieces, worths, losses


@inlined
def _flood(
    starts: IntArray,
    neighbours: IntArray,
    taken: BoolArray,
    first: int,
    clock: int,
    pieces: IntArray,
    sizes: IntArray,
    marks: IntArray,
    queue: IntArray,
    border: IntArray,
    around: int,
) -> tuple[int, int, int]:
    """Name a piece after its first vertex, and add the taken vertices beside it to any room in the border.

    Returns its size, the length of the border, and the work.
    """
    queue[0], marks[first], done, size, work = first, clock, 0, 1, 0
    while done < size:
        vertex, done = queue[done], done + 1
        pieces[vertex], work = first, work + starts[vertex + 1] - starts[vertex] + 2
        for other in neighbours[starts[vertex] : starts[vertex + 1]]:
            if marks[other] != clock:
                marks[other] = clock
                if not taken[other]:
                    queue[size], size = other, size + 1
                elif around < len(border):
                    border[around], around = other, around + 1
    sizes[first] = size
    return size, around, work


@kernel
def anneal(
    starts: IntArray,
    neighbours: IntArray,
    costs: FloatArray,
    limit: float,
    taken: BoolArray,
    best: BoolArray,
    fewest: int,
    heat: float,
    most_work: int,
    seed: int,
) -> int:
    """Take one more vertex and put back those that join few pairs, again and again, with noise of this heat.

    Returns the fewest pairs that an affordable removal has left. If that is a new best, it is in `best`.
    """
    np.random.seed(seed)
    count = len(taken)
    # A piece is named by the vertex from which it was last flooded.
    pieces, sizes, marks = (
        np.full(count, -1),
        np.zeros(count, dtype=np.int64),
        np.zeros(count, dtype=np.int64),
    )
    queue, candidates, listed = (
        np.empty_like(sizes),
        np.empty(2 * count + _FAR_CANDIDATES, np.int64),
        np.empty_like(sizes),
    )
    places, left = np.empty_like(sizes), limit
    total = work = length = 0
    for vertex in range(count):
        if taken[vertex]:
            listed[length], places[vertex] = vertex, length
            length, left = length + 1, left - costs[vertex]
        elif pieces[vertex] < 0:
            total += _pairs(
                _flood(starts, neighbours, taken, vertex, 1, pieces, sizes, marks, queue, candidates, 0)[0]
            )
    clock = 1
    while True:
        if left >= 0 and total < fewest:
            fewest, best[:] = total, taken
        if left >= 0 and (work > most_work or not total):
            return fewest
        # From a start that is not affordable, any vertex may be put back.
        around = length if left < 0 else 0
        candidates[:around] = listed[:around]
        if left >= 0:
            vertex, rival = np.random.randint(count), np.random.randint(count)
            if not taken[rival] and (taken[vertex] or sizes[pieces[rival]] > sizes[pieces[vertex]]):
                vertex = rival
            work += 5
            if taken[vertex] or costs[vertex] > limit or sizes[pieces[vertex]] < 2:
                continue
            taken[vertex], listed[length], places[vertex], left = True, vertex, length, left - costs[vertex]
            length, clock, total = length + 1, clock + 1, total - _pairs(sizes[pieces[vertex]])
            for other in neighbours[starts[vertex] : starts[vertex + 1]]:
                if not taken[other] and marks[other] != clock:
                    size, around, more = _flood(
                        starts,
                        neighbours,
                        taken,
                        other,
                        clock,
                        pieces,
                        sizes,
                        marks,
                        queue,
                        candidates,
                        around,
                    )
                    total, work = total + _pairs(size), work + more
            for _ in range(_FAR_CANDIDATES):
                candidates[around], around = listed[np.random.randint(length)], around + 1
        while left < 0:
            chosen, least, rise = -1, np.inf, 0
            for vertex in candidates[:around]:
                clock, joined, apart = clock + 1, 1, 0
                for other in neighbours[starts[vertex] : starts[vertex + 1]]:
                    if not taken[other] and marks[pieces[other]] != clock:
                        marks[pieces[other]], size = clock, sizes[pieces[other]]
                        joined, apart = joined + size, apart + _pairs(size)
                work += starts[vertex + 1] - starts[vertex] + 10
                merit = (_pairs(joined) - apart + heat * np.log(-np.log(np.random.random()))) / costs[vertex]
                if taken[vertex] and costs[vertex] and merit < least:
                    chosen, least, rise = vertex, merit, _pairs(joined) - apart
            if chosen < 0:
                break
            taken[chosen], left, total, clock = False, left + costs[chosen], total + rise, clock + 1
            length -= 1
            places[listed[length]] = places[chosen]
            listed[places[chosen]] = listed[length]
            work += _flood(
                starts, neighbours, taken, chosen, clock, pieces, sizes, marks, queue, queue[:0], 0
            )[2]
