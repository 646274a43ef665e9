"""The one-pass kernel: the drop in a spanning tree's weight as each edge is inserted.

The state is two arrays. Vertices are ranked by their numbers, which should be random. `levels[v]` is the
weight at which the cluster of v joins one with a lower number, and `leaders[v]` is a vertex of that
cluster. Vertex 0 never joins one, so its level is infinite. An insertion merges the two paths of leaders.
"""

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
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
def drops_along(
    leaders: IntArray,
    levels: FloatArray,
    tails: IntArray,
    heads: IntArray,
    weights: FloatArray,
    order: IntArray,
    drops: FloatArray,
) -> None:
    """Insert the edges of `order` into a copy of the state, last first, and note the drop that each makes."""
    leaders, levels = leaders.copy(), levels.copy()
    for at in range(len(order) - 1, -1, -1):
        edge = order[at]
        drops[at] = _insert(leaders, levels, tails[edge], heads[edge], weights[edge]) - weights[edge]


@kernel
def state_without(
    leaders: IntArray,
    levels: FloatArray,
    tails: IntArray,
    heads: IntArray,
    weights: FloatArray,
    left_out: BoolArray,
) -> tuple[IntArray, FloatArray]:
    """A copy of the state with all the other edges inserted."""
    leaders, levels = leaders.copy(), levels.copy()
    for edge in range(len(tails)):
        if not left_out[edge]:
            _insert(leaders, levels, tails[edge], heads[edge], weights[edge])
    return leaders, levels


@kernel
def drops_alone(
    leaders: IntArray,
    levels: FloatArray,
    tails: IntArray,
    heads: IntArray,
    weights: FloatArray,
    chosen: BoolArray,
    drops: FloatArray,
) -> None:
    """Note the drop that each chosen edge would make if it alone were inserted after all the others."""
    leaders, levels = state_without(leaders, levels, tails, heads, weights, chosen)
    for edge in range(len(tails)):
        if chosen[edge]:
            drops[edge] = max(_joined_at(leaders, levels, tails[edge], heads[edge]) - weights[edge], 0.0)


@kernel
def restricted(
    leaders: IntArray,
    levels: FloatArray,
    tails: IntArray,
    heads: IntArray,
    weights: FloatArray,
    removed: IntArray,
    free: IntArray,
) -> tuple[float, IntArray, FloatArray, IntArray, IntArray, FloatArray]:
    """The damage of `removed`, and the state and the free edges on the vertices that those can reach."""
    left_out = np.zeros(len(tails), dtype=np.bool_)
    for edges in (removed, free):
        for edge in edges:
            left_out[edge] = True
    leaders, levels = state_without(leaders, levels, tails, heads, weights, left_out)
    damage = 0.0
    if len(removed):
        full_leaders, full_levels = leaders.copy(), levels.copy()
        for at in range(len(free) + len(removed)):
            edge = free[at] if at < len(free) else removed[at - len(free)]
            drop = _insert(full_leaders, full_levels, tails[edge], heads[edge], weights[edge]) - weights[edge]
            damage += drop if at >= len(free) else 0.0

    numbers = np.zeros(len(leaders), dtype=np.int64)
    numbers[0] = 1
    for edge in free:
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
    new_tails, new_heads = np.empty(len(free), dtype=np.int64), np.empty(len(free), dtype=np.int64)
    new_weights = np.empty(len(free))
    for at in range(len(free)):
        edge = free[at]
        new_tails[at], new_heads[at] = numbers[tails[edge]], numbers[heads[edge]]
        new_weights[at] = weights[edge]
    return damage, leaders[:count].copy(), levels[:count].copy(), new_tails, new_heads, new_weights
