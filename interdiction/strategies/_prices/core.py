"""The core of a large search: the few edges on which the prices need to be worked out.

An edge's price is never below its single loss, so the budget runs out at no lower a rate than it does on
single losses. An edge that adds less than that rate even when it goes last is never bought. Once such edges
stay, the others add less when they go last, and so on. The bound of what is left then holds for all.
"""

from __future__ import annotations

import math

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.numeric import EPSILON
from interdiction.search import Search
from interdiction.strategies._prices.kernels import fix_by_reduced_cost
from interdiction.strategies._prices.subproblem import Subproblem

# Peeling ends once a round keeps the first share of its edges. A core may hold at most the second share of
# all edges.
_STALLED, LARGEST_CORE = 0.9, 0.5
# The passes sort only roughly, and so may find a slightly lower rate.
_MARGIN = 0.999


@attrs.frozen(eq=False)
class Core:
    """A `subproblem` on these `places` of the whole, whose other edges are priced below `rate` for a unit."""

    whole: Subproblem
    subproblem: Subproblem
    places: IntArray
    rate: float

    def take_pass(self, search: Search, step: float) -> None:
        """Improve the prices, and with them the bound of the whole."""
        core = self.subproblem
        core.bound = math.inf
        core.take_pass(search, step, fixing=False)
        if core.rate >= self.rate:
            self.whole.bound = min(self.whole.bound, core.bound)
        self.whole.chord = core.chord

    def widen(self, search: Search) -> None:
        """After a pass or more, hand the prices to the whole, and fix the edges that they can."""
        core, whole = self.subproblem, self.whole
        whole.prices[self.places], whole.shares[self.places] = core.prices, core.shares
        whole.constant, whole.rate = core.constant, core.rate
        if core.rate >= self.rate and core.bound >= search.cutoff:
            whole.fix(fix_by_reduced_cost(whole.prices, whole.costs, core.rate, core.bound - search.cutoff))
        whole.order = np.argsort(-whole.prices / whole.costs, kind="stable")


def core_of(search: Search, whole: Subproblem) -> Core | None:
    """The core of a subproblem that has no prices yet, if it is small."""
    rate = _MARGIN * _rate_on(_single_losses(search, whole), whole.costs, whole.left)
    if not rate:
        return None
    minor, in_core = whole.minor, np.ones(len(whole.edges), dtype=np.bool_)
    while not search.finished:
        whole.prices[in_core] = minor.changes(in_core[in_core]) * (1 + 4 * EPSILON)
        is_left = (whole.prices >= rate * whole.costs)[in_core]
        if is_left.sum() >= _STALLED * len(is_left):
            break
        minor = minor.restrict(whole.edges[:0], np.flatnonzero(is_left))[1]
        in_core[in_core.copy()] = is_left
    places = np.flatnonzero(in_core)
    if len(places) > LARGEST_CORE * len(in_core) or whole.costs[places].sum() <= whole.left:
        return None
    edges, costs, (prices, shares) = whole.edges[places], whole.costs[places], np.zeros((2, len(places)))
    core = attrs.evolve(whole, minor=minor, edges=edges, costs=costs, prices=prices, shares=shares)
    core.order_by_single_losses()
    return Core(whole, core, places, rate)


def _single_losses(search: Search, whole: Subproblem) -> FloatArray:
    if (known := search.oracle.single_losses(whole.removed)) is not None:
        return known.damage[whole.edges]
    return whole.minor.changes(np.zeros(len(whole.edges), dtype=np.bool_))


def _rate_on(gains: FloatArray, costs: FloatArray, left: float) -> float:
    """The gain for a unit of cost at which the budget runs out, or 0 if it does not."""
    costs = costs[gains > 0]
    rates = gains[gains > 0] / costs
    most = int(min(left / costs.min(initial=math.inf) + 1, len(rates)))
    best = np.argpartition(-rates, most - 1)[:most]
    best = best[np.argsort(-rates[best])]
    return float(np.append(rates[best], 0)[costs[best].cumsum().searchsorted(left, side="right")])
