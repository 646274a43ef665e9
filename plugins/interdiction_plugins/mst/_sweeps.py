"""Compiled union-find sweeps: components, and replacement edges."""

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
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
def joins(parents: IntArray, tails: IntArray, heads: IntArray) -> BoolArray:
    """Which edges in turn join two components. `parents` gives each vertex the least of its own, in place."""
    joined = np.empty(len(tails), dtype=np.bool_)
    for edge in range(len(tails)):
        joined[edge] = _unite(parents, tails[edge], heads[edge])
    for vertex in range(len(parents)):
        parents[vertex] = parents[parents[vertex]]
    return joined


def least_vertices(vertex_count: int, tails: IntArray, heads: IntArray) -> IntArray:
    """For each vertex, the least one in its component."""
    parents = np.arange(vertex_count)
    joins(parents, tails, heads)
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
def losses(
    vertex_count: int, tails: IntArray, heads: IntArray, weights: FloatArray, order: IntArray, gone: BoolArray
) -> FloatArray:
    """What the forest gains in weight by losing each of the first edges, when those that are `gone` are."""
    present, count = np.empty(len(order) + 1, dtype=np.int64), 0
    for edge in order:
        present[count] = edge
        count += edge >= len(gone) or not gone[edge]
    found, rises = replacements(vertex_count, tails, heads, present[:count]), np.empty(len(gone))
    for edge in range(len(gone)):
        rises[edge] = weights[found[edge]] - weights[edge] if found[edge] >= 0 else 0.0
    return rises
