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
from interdiction.strategies._prices.caps import Cap
from interdiction.strategies._prices.kernels import (
    FREE,
    KEPT,
    REMOVED,
    Pass,
    Relaxation,
    after_fixing,
    conditional_gradient_step,
    fix_by_reduced_cost,
    tighter_budget,
)

# Fixing edges takes about as long as a pass, so it waits until this share of them can go.
_WORTH_FIXING = 0.1


@attrs.define(slots=False)
class Subproblem:
    """The removals that hold `removed`, and otherwise only some of `edges`, which cost `left` at most.

    `removed` does `damage`. With a set of the edges it does at most `constant` plus their `prices`. Those
    that reach the search's cutoff do at most `bound`, which more passes cannot bring below `chord`. The
    relaxation buys these `shares` of the edges, and pays `rate` for a unit of cost. The prices
    hold only for removals that keep to the `caps`.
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
    caps: tuple[Cap, ...] = ()

    @classmethod
    def whole(cls, search: Search) -> Subproblem:
        """All affordable removals. The first pass must take a full step, since there are no prices yet."""
        assert isinstance(search.oracle, SupermodularOracle)
        budget, edges = search.budget, search.oracle.harmful(search.budget.priced)
        minor, costs = search.oracle.minor(budget.free, edges), budget.costs[edges]
        damage = search.offer(budget.free)
        prices, shares, order = np.zeros(len(edges)), np.zeros(len(edges)), np.arange(len(edges))
        return cls(minor, edges, costs, budget.limit, budget.free, damage, damage, prices, shares, order)

    def offer(self, search: Search, chosen: IntArray | BoolArray, added: float) -> None:
        """Offer `removed` with the chosen edges, which add this damage."""
        if self.damage + added > search.damage:
            search.offer(np.concatenate([self.removed, self.edges[chosen]]), self.damage + added)

    def order_by_single_losses(self) -> None:
        """The order for the first pass."""
        alone = self.minor.changes(np.zeros(len(self.edges), dtype=np.bool_))
        self.order = np.lexsort((self.costs, -alone / self.costs))

    def take_pass(self, search: Search, step: float, boldness: float = 0.0, *, fixing: bool = True) -> None:
        """Improve the prices, offer the best prefix, and fix the edges that the bound can."""
        order, cutoff, height = self.order, search.cutoff, self.damage
        ceiling = added = np.ascontiguousarray(self.minor.marginals(order), dtype=np.float64)
        for cap in self.caps:
            ceiling, more = cap.ceiling(order, ceiling, self.costs, self.left, step)
            height += more
        self.order = np.empty_like(order)
        relaxation = Relaxation(
            self.costs, float(self.left), float(self.constant), self.prices, self.shares, self.order
        )
        count, damage, chord, self.constant, bound, self.rate, fixed = conditional_gradient_step(
            Pass(order, added, ceiling, float(height)), relaxation, step, boldness, cutoff
        )
        if self.damage + damage > search.damage:
            self.offer(search, order[:count], damage)
        if chord > self.chord:
            self.chord = chord
        if bound < self.bound:
            self.bound = bound
        if count == len(order):
            self.order = order
        elif fixing and fixed > _WORTH_FIXING * len(order) and self.bound >= cutoff:
            self.fix(fix_by_reduced_cost(self.prices, self.costs, self.rate, bound - cutoff))

    def keep_useless(self, search: Search) -> None:
        """Keep the edges that the budget is too small to make use of."""
        above = search.cutoff - self.constant
        useless = self.minor.useless(
            *tighter_budget(self.order, self.prices, self.costs, self.left, self.rate, above)
        )
        if useless.any():
            self.fix(np.where(useless, KEPT, FREE))

    def child(self, *, kept: IntArray | list[int], removed: IntArray | list[int]) -> Subproblem:
        """The subproblem in which the edges with these numbers are fixed."""
        child, states = Subproblem(**vars(self)), np.zeros(len(self.edges), dtype=np.int64)
        states[kept], states[removed] = KEPT, REMOVED
        child.fix(states)
        return child

    def copy(self) -> Subproblem:
        return self.child(kept=[], removed=[])

    def fix(self, states: IntArray) -> None:
        """Fix these edges. The prices stay valid. The arrays are replaced, since a parent shares them."""
        gone, free, self.order, self.left, paid = after_fixing(
            states, self.costs, self.prices, self.order, self.left
        )
        if len(gone):
            self.constant += paid + 2 * EPSILON * (abs(self.constant) + paid)
            self.removed = np.concatenate([self.removed, self.edges[gone]])
        if self.left < 0:
            self.bound = -math.inf
        added, self.minor = self.minor.restrict(gone, free)
        self.caps = tuple(cap.restrict(gone, free) for cap in self.caps)
        self.damage += added
        self.edges, self.costs = self.edges[free], self.costs[free]
        self.prices, self.shares = self.prices[free], self.shares[free]
        self.chord = 0.0
