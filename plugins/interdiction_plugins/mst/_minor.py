"""The damage to a spanning tree, on the edges that a search has not yet decided."""

from __future__ import annotations

import functools

import attrs
import numpy as np

from interdiction import Minor
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction_plugins.mst._insertion import drops_alone, drops_along, restricted, state_without
from interdiction_plugins.mst._kruskal import by_weight
from interdiction_plugins.mst._local_backbone import useless_edges
from interdiction_plugins.mst._parts import linked_edges
from interdiction_plugins.mst._sweeps import losses


@attrs.define(eq=False, slots=False)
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
        return cls(np.zeros(count, dtype=np.int64), levels, tails, heads, weights)

    def marginals(self, order: IntArray) -> FloatArray:
        drops = np.empty(len(order))
        drops_along(self.leaders, self.levels, self.tails, self.heads, self.weights, order, drops)
        return drops

    def restrict(self, removed: IntArray, free: IntArray) -> tuple[float, ForestMinor]:
        damage, *arrays = restricted(
            self.leaders, self.levels, self.tails, self.heads, self.weights, removed, free
        )
        return damage, ForestMinor(*arrays)  # type: ignore[arg-type]

    def state_with_all(self) -> tuple[IntArray, FloatArray]:
        """The leaders and levels when the free edges stay as well."""
        none = np.zeros(len(self.weights), dtype=np.bool_)
        return state_without(self.leaders, self.levels, self.tails, self.heads, self.weights, none)

    def changes(self, chosen: BoolArray) -> FloatArray:
        # With all chosen there is no edge to lose, which spares the sort.
        changes = (
            np.empty(len(chosen)) if chosen.all() else losses(len(self.leaders), *self.with_state, chosen)
        )
        drops_alone(self.leaders, self.levels, self.tails, self.heads, self.weights, chosen, changes)
        return changes

    def parts(self) -> IntArray:
        tails, heads, weights, order = self.with_state
        # At the top level all is joined, so nothing there interacts.
        below = order[weights[order] < self.levels[1:].max(initial=0)]
        return linked_edges(len(self.leaders), tails, heads, below, len(self.weights))

    def leading_count(self) -> tuple[float, Minor] | None:
        """The pieces at the top level. Each is worth the step down to the next."""
        top, weights = self.levels[1:].max(initial=0), self.with_state[2]
        if not (weights < top).any():
            return None
        levels = np.append(np.inf, self.levels[1:] >= top)
        counting = ForestMinor(self.leaders, levels, self.tails, self.heads, (self.weights >= top) * 1.0)
        return float(top - weights[weights < top].max()) * (1 - 1e-15), counting

    def useless(self, costs: FloatArray, budget: float) -> BoolArray:
        tails, heads, _, order = self.with_state
        return useless_edges(len(self.leaders), tails, heads, costs, order, budget)

    @functools.cached_property
    def with_state(self) -> tuple[IntArray, IntArray, FloatArray, IntArray]:
        """The free edges and then the state's tree, and an order by weight with the tree first in ties."""
        tails = np.concatenate((self.tails, np.arange(1, len(self.leaders))))
        heads = np.concatenate((self.heads, self.leaders[1:]))
        weights = np.concatenate((self.weights, self.levels[1:]))
        return tails, heads, weights, len(weights) - 1 - by_weight(weights[::-1])
