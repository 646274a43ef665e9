"""Prices: the bound on a supermodular damage function.

Remove the edges in any order and note the damage that each adds. By supermodularity no set does more damage
than the sum of those numbers over it, and the same holds for any average of such vectors: the prices. So
the best knapsack of prices bounds the damage. Sorting by price for cost gives the order whose vector improves
the average most (Frank-Wolfe). Every average is valid, so the work can stop anywhere.
"""

from __future__ import annotations

import math
import os

import attrs
import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.minor import Minor
from interdiction.numeric import EPSILON
from interdiction.oracle import SupermodularOracle
from interdiction.search import Search
from interdiction.strategies._price_kernels import blend, decide, knapsack


class P:
    optimism = 0.0
    worth = 0.1
    offset = 20
    gain = 1.0
    passes = 60
    least = 10
    useless = 1
    branch = 0
    total = 0
    work = 0
    plunge = 0.5
    root = 2000
    local = 50
    look = 1.0


@attrs.define
class Subproblem:
    """The removals that hold `removed`, and otherwise only some of `edges`, which cost `left` at most.

    `removed` does `damage`. With a set of the edges it does at most `constant` plus their `prices`.
    `shares` says how much of each edge the relaxation buys.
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

    @classmethod
    def whole(cls, search: Search) -> Subproblem:
        """All affordable removals. The first pass must take a full step, since there are no prices yet."""
        assert isinstance(search.oracle, SupermodularOracle)
        budget = search.budget
        edges = np.setdiff1d(budget.removable, budget.free, assume_unique=True)
        minor, costs = search.oracle.minor(budget.free, edges), budget.costs[edges]
        damage = search.offer(budget.free)
        prices, shares, order = np.zeros(len(edges)), np.zeros(len(edges)), np.argsort(costs, kind="stable")
        return cls(minor, edges, costs, budget.limit, budget.free, damage, damage, prices, shares, order)

    def offer(self, search: Search, chosen: IntArray | BoolArray, added: float) -> None:
        """Offer `removed` with the chosen edges, which add this damage."""
        if self.damage + added >= search.cutoff or (search._goal and self.damage + added > search.damage):
            search.offer(np.concatenate([self.removed, self.edges[chosen]]), self.damage + added)

    def take_pass(self, search: Search, step: float) -> None:
        """Improve the prices, offer the best prefix, and decide the edges that the bound can."""
        P.total += 1
        P.work += len(self.edges)
        # With few digits in the step, the two weights of the average add up to 1 exactly.
        step = math.ceil(step * 2**30) / 2**30
        keys, lookahead = np.empty(len(self.edges)), np.empty(len(self.edges))
        added, count, chord = blend(
            self.order,
            self.minor.marginals(self.order),
            self.costs,
            self.left,
            step,
            self.prices,
            self.shares,
            keys,
            lookahead,
            P.optimism * step,
        )
        self.offer(search, self.order[:count], added)
        self.chord = max(self.chord, self.damage + chord)
        if count == len(self.edges):
            self.bound = -math.inf
            return
        self.constant = ((1 - step) * self.constant + step * self.damage) * (1 + 2 * EPSILON)
        self.order = keys.argsort()
        bought, rate = knapsack(self.order, self.prices, self.costs, self.left)
        if P.optimism:
            self.order = lookahead.argsort()
        bound = (self.constant + bought) * (1 + 2 * EPSILON)
        self.bound = min(self.bound, bound)
        if self.bound >= search.cutoff:
            kept, removed, count = decide(self.prices, self.costs, rate, bound - search.cutoff)
            if count > P.worth * len(self.edges):
                self.restrict(kept, removed)

    def keep_useless(self) -> None:
        """Keep the edges that the budget is too small to make use of."""
        useless = self.minor.useless(self.costs, self.left)
        if useless.any():
            self.restrict(useless, np.zeros(len(useless), dtype=np.bool_))

    def child(self, edge: int, *, remove: bool) -> Subproblem:
        """The subproblem that removes or keeps the edge with this number."""
        child = attrs.evolve(self)
        decided, nothing = np.zeros((2, len(self.edges)), dtype=np.bool_)
        decided[edge] = True
        child.restrict(*((nothing, decided) if remove else (decided, nothing)))
        return child

    def restrict(self, kept: BoolArray, removed: BoolArray) -> None:
        """Decide these edges. The prices stay valid, and the arrays are replaced, not changed."""
        gone = removed.nonzero()[0]
        if len(gone):
            self.left -= self.costs[gone].sum()
            self.constant = (self.constant + self.prices[gone].sum()) * (1 + (len(gone) + 2) * EPSILON)
            self.removed = np.concatenate([self.removed, self.edges[gone]])
        if self.left < 0:
            self.bound = -math.inf
            return
        is_free = ~(kept | removed) & (self.costs <= self.left)
        free = is_free.nonzero()[0]
        added, self.minor = self.minor.restrict(gone, free)
        self.damage += added
        self.order = (is_free.cumsum() - 1)[self.order[is_free[self.order]]]
        self.edges, self.costs = self.edges[free], self.costs[free]
        self.prices, self.shares = self.prices[free], self.shares[free]
        self.chord = 0.0
