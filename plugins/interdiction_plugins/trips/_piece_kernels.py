"""The compiled steps of counting pairs by pieces."""

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.compiled import inlined, kernel


@inlined
def pairs(size: int) -> int:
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
    place, low = np.full(count, -1), np.empty_like(pieces)
    sizes, parted = np.ones_like(pieces), np.zeros_like(pieces)
    order, parents, came_by = np.zeros_like(pieces), np.zeros_like(pieces), np.zeros_like(pieces)
    current = starts[:-1].copy()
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
                order[seen] = other
                place[other] = low[other] = seen
                parents[other], came_by[other] = vertex, edge
                vertex, seen = other, seen + 1
            else:
                low[vertex] = min(low[vertex], place[other])
        total = sizes[root]
        for vertex in order[place[root] : seen][::-1]:
            pieces[vertex], size, above = total, sizes[vertex], parents[vertex]
            worths[first + vertex] += pairs(total) - pairs(total - size)
            losses[first + vertex] += pairs(total) - pairs(total - 1 - parted[vertex])
            if above >= 0:
                worths[first + above] -= pairs(size)
                worths[came_by[vertex]] = size * (total - size)
                if low[vertex] > place[above]:
                    losses[came_by[vertex]] = size * (total - size)
                if low[vertex] >= place[above]:
                    parted[above] += size
                    losses[first + above] -= pairs(size)
    return pieces, worths, losses
