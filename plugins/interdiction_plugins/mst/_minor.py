"""The damage to a spanning tree, on the edges that a search has not yet decided."""

from __future__ import annotations

import functools

import attrs
import numpy as np

from interdiction import Minor
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction_plugins.mst._insertion import drops_alone, insert, shrink
from interdiction_plugins.mst._local_backbone import useless_edges
from interdiction_plugins.mst._sweeps import replacements


@attrs.frozen(eq=False)
class ForestMinor(Minor):
    """The kernel's state for the edges that stay, and the free edges on its vertices."""

    leaders: IntArray
    levels: FloatArray
    tails: IntArray
    heads: IntArray
    weights: FloatArray

    @classmethod
    def on_star(
        cls, count: int, top: float, tails: IntArray, heads: IntArray, weights: FloatArray
    ) -> ForestMinor:
        """All edges are free, and only the backbone stays."""
        levels = np.full(count, top)
        levels[0] = np.inf
        return cls(np.zeros(count, dtype=np.int64), levels, tails, heads, weights.copy())

    def marginals(self, order: IntArray) -> FloatArray:
        return insert(self.leaders.copy(), self.levels.copy(), self.tails, self.heads, self.weights, order)

    def restrict(self, removed: IntArray, free: IntArray) -> tuple[float, ForestMinor]:
        if not len(removed):
            return 0.0, self.leaving_out(removed, free)
        both = self.leaving_out(removed[:0], np.concatenate([removed, free]))
        damage = both.marginals(np.arange(len(both.weights)))[: len(removed)].sum()
        rest = slice(len(removed), None)
        return float(damage), ForestMinor(
            both.leaders, both.levels, both.tails[rest], both.heads[rest], both.weights[rest]
        )

    def leaving_out(self, removed: IntArray, free: IntArray) -> ForestMinor:
        """The minor of `restrict`, without the damage."""
        stays = np.ones(len(self.weights), dtype=np.bool_)
        stays[removed] = stays[free] = False
        leaders, levels = self.state_with(stays.nonzero()[0])
        tails, heads = self.tails[free], self.heads[free]
        count = shrink(leaders, levels, tails, heads)
        return ForestMinor(leaders[:count].copy(), levels[:count].copy(), tails, heads, self.weights[free])

    def state_with(self, edges: IntArray) -> tuple[IntArray, FloatArray]:
        """The leaders and levels when these free edges stay as well."""
        leaders, levels = self.leaders.copy(), self.levels.copy()
        insert(leaders, levels, self.tails, self.heads, self.weights, edges)
        return leaders, levels

    def changes(self, chosen: BoolArray) -> FloatArray:
        count = len(self.weights)
        tails, heads, weights, order = self.with_state
        present = order[np.append(~chosen, np.ones(len(weights) - count, dtype=np.bool_))[order]]
        found = replacements(len(self.leaders), tails, heads, present)[:count]
        changes = np.where(found < 0, 0.0, weights[np.maximum(found, 0)] - self.weights)
        if chosen.any():
            state = self.state_with((~chosen).nonzero()[0])
            changes[chosen] = drops_alone(
                *state, self.tails[chosen], self.heads[chosen], self.weights[chosen]
            )
        return changes

    def useless(self, costs: FloatArray, budget: float) -> BoolArray:
        tails, heads, weights, order = self.with_state
        all_costs = np.append(costs, np.full(len(weights) - len(costs), np.inf))
        return useless_edges(len(self.leaders), tails, heads, all_costs, order, budget)[: len(costs)]

    @functools.cached_property
    def with_state(self) -> tuple[IntArray, IntArray, FloatArray, IntArray]:
        """The free edges and then the state's tree, and an order by weight with the tree first in ties."""
        tails = np.append(self.tails, np.arange(1, len(self.leaders)))
        heads, weights = np.append(self.heads, self.leaders[1:]), np.append(self.weights, self.levels[1:])
        return tails, heads, weights, len(weights) - 1 - np.argsort(weights[::-1], kind="stable")
