"""Compiled union-find sweeps: replacement edges, components, and the contractions of a minimum cut."""

import heapq

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import inlined, kernel

UNUSED = -2
NONE = -1


@inlined
def _find(parents: IntArray, vertex: int) -> int:
    while parents[vertex] != vertex:
        parents[vertex] = parents[parents[vertex]]
        vertex = parents[vertex]
    return vertex


@inlined
def _unite(parents: IntArray, one: int, other: int) -> bool:
    one, other = _find(parents, one), _find(parents, other)
    parents[max(one, other)] = min(one, other)
    return one != other


@inlined
def _singletons(count: int) -> IntArray:
    parents = np.empty(count, dtype=np.int64)
    for vertex in range(count):
        parents[vertex] = vertex
    return parents


@kernel
def least_vertices(vertex_count: int, tails: IntArray, heads: IntArray) -> IntArray:
    """For each vertex, the least one in its component."""
    parents = _singletons(vertex_count)
    for edge in range(len(tails)):
        _unite(parents, tails[edge], heads[edge])
    for vertex in range(vertex_count):
        parents[vertex] = parents[parents[vertex]]
    return parents


@kernel
def replacements(vertex_count: int, tails: IntArray, heads: IntArray, order: IntArray) -> IntArray:
    """For each edge of the forest that `order` builds, the first other edge that can stand in for it.

    That is NONE for a bridge, and UNUSED for an edge outside the forest.
    """
    replacement = np.empty(len(tails), dtype=np.int64)
    replacement[:] = UNUSED
    parents = _singletons(vertex_count)
    # The exclusive or of a vertex's forest edges is, once it has become a leaf, the edge to its parent.
    degrees = np.zeros(vertex_count, dtype=np.int64)
    upward = np.zeros(vertex_count, dtype=np.int64)
    for edge in order:
        if _unite(parents, tails[edge], heads[edge]):
            replacement[edge] = NONE
            for end in (tails[edge], heads[edge]):
                degrees[end] += 1
                upward[end] ^= edge
    above = _singletons(vertex_count)
    peeled_at = np.zeros(vertex_count, dtype=np.int64)
    count = -vertex_count
    for start in range(vertex_count):
        leaf = start
        while degrees[leaf] == 1:
            edge = upward[leaf]
            above[leaf] = tails[edge] + heads[edge] - leaf
            degrees[leaf], peeled_at[leaf] = 0, count
            count += 1
            leaf = above[leaf]
            degrees[leaf] -= 1
            upward[leaf] ^= edge
    parents = _singletons(vertex_count)
    for edge in order:
        if replacement[edge] == UNUSED:
            one, other = _find(parents, tails[edge]), _find(parents, heads[edge])
            while one != other:
                if peeled_at[one] > peeled_at[other]:
                    one, other = other, one
                replacement[upward[one]] = edge
                parents[one] = above[one]
                one = _find(parents, one)
    return replacement


@kernel
def contractions(starts: IntArray, neighbours: IntArray, costs: FloatArray, threshold: float) -> IntArray:
    """Groups of vertices that no cut cheaper than `threshold` separates, each named by its least vertex.

    One scan in maximum adjacency order (Nagamochi and Ibaraki, 1992), over lists of neighbours.
    """
    parents = _singletons(len(starts) - 1)
    attached = np.zeros(len(parents))
    scanned = np.zeros(len(parents), dtype=np.bool_)
    queue = [(0.0, 0)]
    while len(queue):
        _, vertex = heapq.heappop(queue)
        if scanned[vertex]:
            continue
        scanned[vertex] = True
        for at in range(starts[vertex], starts[vertex + 1]):
            other = neighbours[at]
            if not scanned[other]:
                if attached[other] < threshold:
                    attached[other] = min(attached[other] + costs[at], threshold)
                    heapq.heappush(queue, (-attached[other], other))
                if attached[other] >= threshold:
                    _unite(parents, vertex, other)
    for vertex in range(len(parents)):
        parents[vertex] = parents[parents[vertex]]
    return parents
