"""The bound of one node of the search: the Lagrangian bound, at its best multiplier.

Each edge of a cut either stays, at its capacity, or goes, at a multiple of its charge. The least such cut,
less that multiple of the budget, bounds the flow that any removal leaves. At the best multiplier two cuts
tie, one within the budget and one beyond it.
"""

from __future__ import annotations

import math
from fractions import Fraction

import attrs
import numpy as np

from interdiction import Members, Search
from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins.max_flow._charges import Charges
from interdiction_plugins.max_flow._cuts import Cut, Cuts
from interdiction_plugins.max_flow._oracle import FlowOracle

_MOST_MULTIPLIERS = 40
# A node that cannot be ruled out is given up once its bound is this near the best that it can reach.
_NEAR_ENOUGH = 0.1
_HALVINGS = 3


@attrs.frozen(eq=False)
class Subproblem:
    """Some vertices have `ties` to a side. An item `costs` 0 if it is bought, and infinity if it must stay.

    `left` is the rest of the budget, which must buy from the `fewest` to the `most` further items.
    """

    ties: IntArray
    costs: FloatArray
    left: float
    fewest: int
    most: int

    @property
    def open(self) -> IntArray:
        return np.flatnonzero((self.costs > 0) & (self.costs < math.inf))


@attrs.frozen(eq=False)
class SplitCut:
    """A cut whose edges are either `gone`, for a `charge`, or make up the capacity that is `left`."""

    cut: Cut
    gone: IntArray
    charge: float
    left: float


@attrs.frozen(eq=False)
class Relaxed:
    """The `bound` at a `multiplier`, with the `ends` within and beyond the budget, as far as both exist.

    Each item was charged its cost and the `surcharge`. The mix of the ends that meets the budget has
    `count` edges gone.
    """

    bound: float
    multiplier: float
    surcharge: float
    ends: list[SplitCut]
    count: float = 0


class Relaxation:
    """Flows are in the unit of the cuts. Every cut that it meets gives the search a removal."""

    def __init__(self, search: Search, oracle: FlowOracle, members: Members) -> None:
        self._search, self._is_decimal = search, bool(oracle.resolution)
        self.cuts = Cuts(oracle)
        self.charges = Charges(self.cuts, members)
        self._capacities = self.cuts.capacities.astype(np.float64)
        self._step, self._blur = oracle.unit / self.cuts.unit, 4 * math.ulp(search.baseline)
        self._cutoff, self._most = math.nan, 0

    @property
    def most(self) -> int:
        """The most flow that a removal of interest leaves."""
        cutoff = self._search.cutoff
        if cutoff != self._cutoff:
            flow = Fraction(max(self._search.baseline - cutoff, -1) + self._blur) / self.cuts.unit
            self._cutoff, self._most = cutoff, math.floor(math.floor(flow / self._step) * self._step)
        return self._most

    def prove(self, least: float) -> None:
        """Tell the search that every removal of interest leaves this much."""
        if least > self.most:
            self._search.prove(0)
            return
        left = math.ceil(Fraction(least) / self._step) * self._step * self.cuts.unit
        margin = 0 if self._is_decimal else self._blur
        self._search.prove(self._search.baseline - float(left) + margin)

    def best_multiplier(
        self, node: Subproblem, multiplier: float, surcharge: float, starts: list[Cut]
    ) -> Relaxed:
        """By dichotomic search, from this multiplier and from cuts that fit the node's ties."""
        charges = self.charges.at(np.where(node.costs > 0, node.costs + surcharge, 0))
        allowance = int(node.left) + Fraction(surcharge) * (node.most if surcharge > 0 else node.fewest)
        limit, bound = float(allowance), 0.0
        within: SplitCut | None = None
        beyond: SplitCut | None = None
        for turn in range(_MOST_MULTIPLIERS):
            cut, total = self.cuts.least(node.ties, charges, multiplier)
            for bought in self.charges.purchases(cut, node.costs, node.left, self.most):
                self._search.offer(np.append(bought, np.flatnonzero(node.costs == 0)))
            spent = math.ceil(Fraction(multiplier) * allowance)
            # Each edge has lost less than 1 by rounding.
            if self.cuts.are_rounded and 0 <= self.most - (total - spent) < len(charges):
                total = max(total, math.floor(self.cuts.least_unrounded(node.ties, charges, multiplier)))
            bound = max(bound, total - spent)
            point = self._at_multiplier(cut, charges, multiplier)
            if point.charge <= limit:
                within = point
            else:
                beyond = point
            if bound > self.most or (point is within and not multiplier):
                return Relaxed(bound, multiplier, surcharge, [point], len(point.gone))
            if within is None:
                spent_up = (self._spent_up(each, charges, limit) for each in (*starts, cut))
                within = min(spent_up, key=lambda each: each.left)
            if beyond is None:
                known = (self._at_multiplier(each, charges, multiplier) for each in starts)
                beyond = next((each for each in known if each.charge > limit), None)
            if beyond is None:
                multiplier = multiplier / 2 if turn < _HALVINGS else 0.0
                continue
            crossing = max((within.left - beyond.left) / (beyond.charge - within.charge), 0.0)
            # No multiplier gives more than where the bounds of the two cuts meet.
            top = within.left + crossing * (within.charge - limit)
            if top - bound <= _NEAR_ENOUGH * max(self.most - top, 0) + 1e-14 * top or self._search.finished:
                break
            multiplier = crossing
        assert within is not None
        assert beyond is not None
        part = (limit - within.charge) / (beyond.charge - within.charge)
        count = (1 - part) * len(within.gone) + part * len(beyond.gone)
        return Relaxed(bound, multiplier, surcharge, [within, beyond], count)

    def _at_multiplier(self, cut: Cut, charges: FloatArray, multiplier: float) -> SplitCut:
        edges = cut.edges[np.isfinite(charges[cut.edges])]
        return self._without(cut, edges[charges[edges] * multiplier < self._capacities[edges]], charges)

    def _spent_up(self, cut: Cut, charges: FloatArray, limit: float) -> SplitCut:
        """The cut after the limit is spent on the edges with the most capacity for their charge."""
        order = cut.edges[np.argsort(charges[cut.edges] / np.maximum(self._capacities[cut.edges], 1))]
        return self._without(cut, order[charges[order].cumsum() <= limit * (1 - 1e-12)], charges)

    def _without(self, cut: Cut, gone: IntArray, charges: FloatArray) -> SplitCut:
        stays = np.ones(len(charges), dtype=np.bool_)
        stays[gone] = False
        left = self._capacities[cut.edges[stays[cut.edges]]].sum()
        return SplitCut(cut, gone[charges[gone] > 0], charges[gone].sum(), left)
