"""Reduced-cost fixing and contraction, by the Lagrangian bound, in exact integers.

Put a price on a unit of cost, cap each capacity at its edge's price, and send a maximum flow. The flow that
a removal leaves is then that flow, less the price of the budget, plus terms that are never negative: the room
left across its cut, what each edge that stays has above its price, and what each that goes has below it.
So for a removal that leaves little, each term is small.
"""

from __future__ import annotations

from fractions import Fraction

import attrs
import numpy as np

from interdiction import Search
from interdiction.arrays import BoolArray, IntArray
from interdiction_plugins._routes import Arcs
from interdiction_plugins.max_flow._flow import Flow, Integers
from interdiction_plugins.max_flow._oracle import FlowOracle
from interdiction_plugins.max_flow._probing import probe

_MOST_CHORDS = 30
_PROBES_AT_ONCE = 2000
_ENOUGH = 2**30


@attrs.frozen(eq=False)
class Fixing:
    """The vertices of one of the `classes` lie on one side of the cut. No `barred` arc crosses it."""

    classes: IntArray
    barred: BoolArray
    may_stay: BoolArray
    may_go: BoolArray


@attrs.frozen(eq=False)
class _Priced:
    """Everything is `scale` times the oracle's whole numbers. No removal leaves less than `least`."""

    scale: int
    surplus: Integers
    flow: Flow
    least: int


class Relaxation:
    """No affordable removal leaves a flow below `least`, in the oracle's unit."""

    def __init__(self, search: Search, oracle: FlowOracle) -> None:
        self._search, self._flows, budget = search, oracle.flows, search.budget
        self._removable = budget.costs <= budget.limit
        self._costs = np.where(self._removable, budget.costs, 0).astype(np.int64).astype(object)
        self._whole = oracle.whole
        self._priced = self._at(self._best_price())
        self.least = max(Fraction(self._priced.least, self._priced.scale), Fraction(0))

    def fix(self, most: int) -> Fixing:
        """What holds for a minimum cut of every removal that leaves a flow of `most` or less."""
        flows, priced, count = self._flows, self._priced, len(self._whole)
        slack = max(most * priced.scale - priced.least, 0)
        may_stay, may_go = priced.surplus <= slack, self._removable & (-priced.surplus <= slack)
        # The kernel has the two arcs of an edge side by side.
        paired = np.arange(2 * count).reshape(2, -1).T.ravel()
        tails, heads = flows.tails[paired], flows.heads[paired]
        starts = np.append(0, np.bincount(tails, minlength=flows.arcs.vertex_count).cumsum())
        listed = np.argsort(tails, kind="stable")
        room = (np.minimum(priced.flow.room[paired], slack + 1) * _ENOUGH // (slack + 1)).astype(np.float64)
        room[room >= _ENOUGH] = np.inf
        for first in range(0, 2 * count, _PROBES_AT_ONCE):
            if not self._search.finished:
                batch = first + np.flatnonzero(room[first : first + _PROBES_AT_ONCE] < np.inf)
                probe(starts, listed, heads, room, flows.source, flows.sink, float(_ENOUGH), batch)
        barred = room == np.inf
        each = np.arange(flows.arcs.vertex_count)
        # Whatever is near, the source is. Where the sink is, all is.
        ties = Arcs(
            len(each),
            np.concatenate([tails[barred], each, np.full_like(each, flows.sink)]),
            np.concatenate([heads[barred], np.full_like(each, flows.source), each]),
            each[:0],
        )
        classes = np.array(ties.graph().connected_components().membership)
        return Fixing(classes, barred.reshape(-1, 2).T.ravel(), may_stay, may_go)

    def _at(self, price: Fraction) -> _Priced:
        capacities = self._whole * price.denominator
        surplus = np.where(self._removable, capacities - self._costs * price.numerator, 0)
        capped = capacities - np.maximum(surplus, 0)
        flow = self._flows.maximum_flow(capped)
        least = int(capped[flow.cut].sum()) - price.numerator * int(self._search.budget.limit)
        return _Priced(price.denominator, surplus, flow, least)

    def _best_price(self) -> Fraction:
        """By dichotomic search between the cuts that take everything and nothing."""

        def point(price: Fraction) -> tuple[int, int]:
            priced = self._at(price)
            goes = priced.surplus[cut := priced.flow.cut] > 0
            return int(self._costs[cut[goes]].sum()), int(self._whole[cut[~goes]].sum())

        limit, price = self._search.budget.limit, Fraction(0)
        within, beyond = point(Fraction(int(self._whole.max()) + 1)), point(price)
        for _ in range(_MOST_CHORDS):
            if beyond[0] <= limit or self._search.finished:
                break
            price = Fraction(within[1] - beyond[1], beyond[0] - within[0])
            cost, left = point(price)
            if left + price * cost >= within[1] + price * within[0]:
                break
            within, beyond = ((cost, left), beyond) if cost <= limit else (within, (cost, left))
        return price
