"""Prices: the bound on a supermodular damage function.

Remove the edges in any order and note the damage that each adds. By supermodularity no set does more damage
than the sum of those numbers over it, and the same holds for any average of such vectors: the prices, a
point of the base polytope. So the best knapsack of prices bounds the damage. Sorting by price for cost gives
the order whose vector improves the average most: a step of the conditional gradient method (Frank-Wolfe).
Every average is valid, so the work can stop anywhere.
"""

from __future__ import annotations

import math

import attrs
import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.minor import Minor
from interdiction.numeric import EPSILON
from interdiction.oracle import SupermodularOracle
from interdiction.search import Search
from interdiction.strategies._prices.kernels import (
    conditional_gradient_step,
    fix_by_reduced_cost,
    knapsack,
    prefixes,
)

# Fixing edges takes about as long as a pass, so it waits until this share of them can go.
_WORTH_FIXING = 0.1


@attrs.define
class Subproblem:
    """The removals that hold `removed`, and otherwise only some of `edges`, which cost `left` at most.

    `removed` does `damage`. With a set of the edges it does at most `constant` plus their `prices`. Those
    that reach the search's cutoff do at most `bound`, which more passes cannot bring below `chord`. The
    relaxation buys these `shares` of the edges, and pays `rate` for a unit of cost.
    """

    minor: Minor
    edges: IntArray
    costs: FloatArray
    left: float
    removed: IntArray
    damage: float
    constant: float
    prices: FloatArray
    shares: FloatArray
    order: IntArray
    bound: float = math.inf
    chord: float = 0.0
    rate: float = 0.0

    @classmethod
    def whole(cls, search: Search) -> Subproblem:
        """All affordable removals. The first pass must take a full step, since there are no prices yet."""
        assert isinstance(search.oracle, SupermodularOracle)
        budget, edges = search.budget, search.budget.priced
        minor, costs = search.oracle.minor(budget.free, edges), budget.costs[edges]
        damage = search.offer(budget.free)
        prices, shares, order = np.zeros(len(edges)), np.zeros(len(edges)), np.arange(len(edges))
        return cls(minor, edges, costs, budget.limit, budget.free, damage, damage, prices, shares, order)

    def offer(self, search: Search, chosen: IntArray | BoolArray, added: float) -> None:
        """Offer `removed` with the chosen edges, which add this damage."""
        if self.damage + added > search.damage:
            search.offer(np.concatenate([self.removed, self.edges[chosen]]), self.damage + added)

    def take_pass(self, search: Search, step: float, boldness: float = 0.0) -> None:
        """Improve the prices, offer the best prefix, and fix the edges that the bound can."""
        added = np.ascontiguousarray(self.minor.marginals(self.order), dtype=np.float64)
        count, damage, chord = prefixes(self.order, added, self.costs, self.left)
        self.offer(search, self.order[:count], damage)
        if count == len(self.edges):
            self.bound = -math.inf
            return
        self.chord = max(self.chord, self.damage + chord)
        step, keys = conditional_gradient_step(
            self.order, added, self.costs, self.left, step, boldness, self.prices, self.shares
        )
        self.constant = ((1 - step) * self.constant + step * self.damage) * (1 + 2 * EPSILON)
        self.order = keys.argsort()
        bought, self.rate = knapsack(self.order, self.prices, self.costs, self.left)
        bound = (self.constant + bought) * (1 + 2 * EPSILON)
        self.bound = min(self.bound, bound)
        if self.bound >= search.cutoff:
            kept, removed, count = fix_by_reduced_cost(
                self.prices, self.costs, self.rate, bound - search.cutoff
            )
            if count > _WORTH_FIXING * len(self.edges):
                self.fix(kept, removed)

    def keep_useless(self, search: Search) -> None:
        """Keep the edges that the budget is too small to make use of."""
        useless = self.minor.useless(*self._tighter_budget(search.cutoff))
        if useless.any():
            self.fix(useless, np.zeros(len(useless), dtype=np.bool_))

    def child(self, *, kept: IntArray | list[int], removed: IntArray | list[int]) -> Subproblem:
        """The subproblem in which the edges with these numbers are fixed."""
        child = attrs.evolve(self)
        masks = np.zeros((2, len(self.edges)), dtype=np.bool_)
        masks[0, kept] = masks[1, removed] = True
        child.fix(*masks)
        return child

    def _tighter_budget(self, cutoff: float) -> tuple[FloatArray, float]:
        """Other costs and a budget, which every removal that reaches the cutoff keeps to as well.

        Such a removal can forgo only so much of the surplus of prices over costs, so most of the budget is
        spoken for. Adding a multiple of that constraint to the budget's makes the best edges free, and
        leaves little for the rest.
        """
        if not self.rate:
            return self.costs, self.left
        surplus = self.prices - self.rate * self.costs
        gainful = (surplus > 0).nonzero()[0]
        gains, costs = surplus[gainful], self.costs[gainful]
        bound = self.constant + self.rate * self.left + gains.sum()
        slack = bound * (1 + 2 * (len(surplus) + 8) * EPSILON) - cutoff
        by_merit = (gains / costs).argsort()
        forgone = int(gains[by_merit].cumsum().searchsorted(slack))
        if slack <= 0 or forgone == len(gainful):
            return self.costs, self.left
        multiple = costs[by_merit[forgone]] / gains[by_merit[forgone]]
        left = self.left + multiple * slack - np.minimum(multiple * gains, costs).sum()
        # Whole numbers again, on a scale where the margin is far above any rounding.
        scale = 2**24 / self.left
        tighter = np.floor(np.maximum(self.costs - multiple * surplus, 0) * scale)
        return tighter, float(math.ceil(max(left, 0) * scale) + 1)

    def fix(self, kept: BoolArray, removed: BoolArray) -> None:
        """Fix these edges. The prices stay valid. The arrays are replaced, since a parent shares them."""
        gone = removed.nonzero()[0]
        if len(gone):
            self.left -= self.costs[gone].sum()
            self.constant = (self.constant + self.prices[gone].sum()) * (1 + (len(gone) + 2) * EPSILON)
            self.removed = np.concatenate([self.removed, self.edges[gone]])
        if self.left < 0:
            self.bound = -math.inf
        is_free = ~(kept | removed) & (self.costs <= self.left)
        free = is_free.nonzero()[0]
        added, self.minor = self.minor.restrict(gone, free)
        self.damage += added
        self.order = (is_free.cumsum() - 1)[self.order[is_free[self.order]]]
        self.edges, self.costs = self.edges[free], self.costs[free]
        self.prices, self.shares = self.prices[free], self.shares[free]
        self.chord = 0.0
