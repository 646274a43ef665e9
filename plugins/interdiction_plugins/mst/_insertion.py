"""The one-pass kernel: the drop in a spanning tree's weight as each edge is inserted.

The state is two arrays. Vertices are ranked by their numbers, which should be random. `levels[v]` is the
weight at which the cluster of v joins one with a lower number, and `leaders[v]` is a vertex of that
cluster. Vertex 0 never joins one, so its level is infinite. An insertion merges the two paths of leaders.
"""

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import inlined, kernel


@inlined
def _climb(leaders: IntArray, levels: FloatArray, vertex: int, level: float) -> int:
    while levels[vertex] <= level:
        leader = leaders[vertex]
        while levels[leader] <= levels[vertex]:
            leader = leaders[leader]
        leaders[vertex] = leader
        vertex = leader
    return vertex


@inlined
def _insert(leaders: IntArray, levels: FloatArray, one: int, other: int, level: float) -> float:
    """Join two vertices at this level. Returns the level at which they were joined before, if higher."""
    while True:
        one = _climb(leaders, levels, one, level)
        other = _climb(leaders, levels, other, level)
        if one == other:
            return level
        if one > other:
            one, other = other, one
        old_leader, old_level = leaders[other], levels[other]
        leaders[other], levels[other] = one, level
        other, level = old_leader, old_level


@inlined
def _joined_at(leaders: IntArray, levels: FloatArray, one: int, other: int) -> float:
    level = -np.inf
    while one != other:
        if one > other:
            one, other = other, one
        level = max(level, levels[other])
        other = leaders[other]
    return level


@kernel
def insert(
    leaders: IntArray,
    levels: FloatArray,
    tails: IntArray,
    heads: IntArray,
    weights: FloatArray,
    order: IntArray,
) -> FloatArray:
    """Insert the edges of `order` into the state, last first. Returns the drop that each made."""
    drops = np.empty(len(order))
    for at in range(len(order) - 1, -1, -1):
        edge = order[at]
        drops[at] = _insert(leaders, levels, tails[edge], heads[edge], weights[edge]) - weights[edge]
    return drops


@kernel
def drops_alone(
    leaders: IntArray, levels: FloatArray, tails: IntArray, heads: IntArray, weights: FloatArray
) -> FloatArray:
    """The drop that each edge would make if it alone were inserted."""
    drops = np.empty(len(tails))
    for edge in range(len(tails)):
        drops[edge] = max(_joined_at(leaders, levels, tails[edge], heads[edge]) - weights[edge], 0.0)
    return drops


@kernel
def shrink(leaders: IntArray, levels: FloatArray, tails: IntArray, heads: IntArray) -> int:
    """Renumber, in place, the vertices that these edges can still reach. Returns how many there are."""
    numbers = np.zeros(len(leaders), dtype=np.int64)
    numbers[0] = 1
    for edge in range(len(tails)):
        numbers[tails[edge]] = numbers[heads[edge]] = 1
    for vertex in range(len(leaders) - 1, 0, -1):
        if numbers[vertex]:
            leaders[vertex] = _climb(leaders, levels, vertex, levels[vertex])
            numbers[leaders[vertex]] = 1
    count = 0
    for vertex in range(len(leaders)):
        if numbers[vertex]:
            numbers[vertex] = count
            leaders[count], levels[count] = numbers[leaders[vertex]], levels[vertex]
            count += 1
    for edge in range(len(tails)):
        tails[edge], heads[edge] = numbers[tails[edge]], numbers[heads[edge]]
    return count
