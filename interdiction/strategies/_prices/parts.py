"""Independent parts. Prices buy a fraction of one part's large move, and a tree then tries each like move.

Instead, bound each part at each cost, and share out the budget by a knapsack table. Only the pairs of a part
and a cost that the table picks are looked into: first by prices of their own, and then by a search.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import kernel
from interdiction.minor import Minor
from interdiction.numeric import EPSILON
from interdiction.search import Search
from interdiction.strategies._prices.prover import Prover
from interdiction.strategies._prices.subproblem import Subproblem
from interdiction.strategies._stand_ins import search_on

MOST_CELLS = 30_000_000
_PASSES = 16
_NODES = 50


@kernel
def share_out(tables: FloatArray, starts: IntArray, budget: int) -> tuple[float, IntArray]:
    """The greatest sum of one entry of each rising table, whose places add up to the budget at most."""
    best, places = np.zeros(budget + 1), np.zeros((len(starts) - 1) * (budget + 1), dtype=np.int64)
    for part in range(len(starts) - 1):
        table, before = tables[starts[part] : starts[part + 1]], best.copy()
        for place in range(1, len(table)):
            if table[place] > table[place - 1]:
                for spent in range(place, budget + 1):
                    if before[spent - place] + table[place] > best[spent]:
                        best[spent] = before[spent - place] + table[place]
                        places[part * (budget + 1) + spent] = place
    chosen, left = np.empty(len(starts) - 1, dtype=np.int64), budget
    for part in range(len(starts) - 2, -1, -1):
        chosen[part] = places[part * (budget + 1) + left]
        left -= chosen[part]
    return best[budget], chosen


class _Part:
    """At each cost, no removal does more than `most`, and the one in `found` does `least`."""

    def __init__(self, whole: Subproblem, edges: IntArray, most: FloatArray, least: FloatArray) -> None:
        self._whole, self.edges, self.costs = whole, edges, whole.costs[edges]
        self.most, self.least = most, least
        self.found = [edges[:0]] * len(most)
        self.visits: dict[int, int] = {}

    @functools.cached_property
    def minor(self) -> Minor:
        return self._whole.minor.restrict(self.edges[:0], self.edges)[1]

    def note(self, order: IntArray, added: FloatArray, prices: FloatArray, up_to: int, step: float) -> None:
        """Take in the prefixes of an order of some edges, and their prices, which hold up to this cost."""
        by_price = np.argsort(-prices / self.costs[order])
        spent, bought = (np.append(0, each[by_price].cumsum()) for each in (self.costs[order], prices))
        most = np.interp(np.arange(up_to + 1), spent, bought) * (1 + 4 * (len(order) + _PASSES) * EPSILON)
        self.cap(np.floor(most / step + 2e-3) * step if step else most, up_to)
        for count, (cost, damage) in enumerate(
            zip(self.costs[order].cumsum().tolist(), added.cumsum().tolist(), strict=True)
        ):
            if cost < len(self.least) and damage > self.least[int(cost)]:
                self.keep(order[: count + 1], damage)

    def cap(self, most: FloatArray | float, up_to: int) -> None:
        np.minimum(self.most[: up_to + 1], most, out=self.most[: up_to + 1])

    def keep(self, chosen: IntArray, damage: float) -> None:
        start = int(self.costs[chosen].sum())
        end = start + int(np.count_nonzero(self.least[start:] < damage))
        self.least[start:end], self.found[start:end] = damage, [self.edges[chosen]] * (end - start)


class ByParts(Prover):
    """`explore` searches a part for this many nodes."""

    def __init__(
        self, search: Search, root: Subproblem, labels: IntArray, explore: Callable[[Search, int], None]
    ) -> None:
        self._search, self._root, self._explore = search, root, explore
        self._step, self._budget = search.oracle.resolution, int(root.left)
        by_label = np.argsort(labels, kind="stable")
        members = np.split(by_label, np.flatnonzero(np.diff(labels[by_label])) + 1)
        self._starts = np.cumsum(
            [0, *(min(int(root.costs[each].sum()), self._budget) + 1 for each in members)]
        )
        self._most, self._least = np.full(self._starts[-1], math.inf), np.zeros(self._starts[-1])
        spans = map(slice, self._starts, self._starts[1:])
        self._parts = [
            _Part(root, each, self._most[at], self._least[at])
            for each, at in zip(members, spans, strict=True)
        ]
        order, added, prices = _fresh_prices(root.minor, root.costs, root.prices)
        place = np.argsort(order)
        for part in self._parts:
            own = np.argsort(place[part.edges])
            at = place[part.edges][own]
            part.note(own, added[at], prices[at], len(part.most) - 1, self._step)
        self._bound = root.bound

    @property
    def bound(self) -> float:
        return self._bound

    def step(self) -> float:
        """Look into what the table picks."""
        search, root = self._search, self._root
        picked = share_out(self._least, self._starts, self._budget)[1]
        chosen = np.concatenate(
            [part.found[cost] for part, cost in zip(self._parts, picked.tolist(), strict=True)]
        )
        root.offer(search, chosen, root.minor.restrict(chosen, chosen[:0])[0])
        most, picked = share_out(self._most, self._starts, self._budget)
        self._bound = (root.damage + most) * (1 + (len(self._parts) + 4) * EPSILON)
        nodes = 1 + len(self._most) * self._budget // 300_000
        for part, cost in zip(self._parts, picked.tolist(), strict=True):
            if part.most[cost] > part.least[cost] and self.bound >= search.cutoff and not search.finished:
                nodes += self._look_into(part, cost)
        return nodes

    def _look_into(self, part: _Part, cost: int) -> int:
        # Prices hold for all lower costs too, so first try just short of where this much is known to be done.
        short = max(int(part.least.searchsorted(part.most[cost])) - 1, cost)
        cost = cost if short in part.visits else short
        visits = part.visits[cost] = part.visits.get(cost, 0) + 1
        if visits == 1:
            useful = np.flatnonzero(~part.minor.useless(part.costs, cost))
            costs = part.costs[useful]
            order, added, prices = _fresh_prices(
                part.minor.restrict(useful[:0], useful)[1], costs, np.ones(len(costs))
            )
            part.note(useful[order], added, prices, cost, self._step)
            return 1
        alone = search_on(part.minor, part.costs, cost, self._step, self._search.limits)
        nodes = _NODES * 4 ** (visits - 2)
        self._explore(alone, nodes)
        part.keep(alone.best, alone.damage)
        part.cap(alone.bound, cost)
        return 4 if alone.bound <= alone.damage else nodes


def _fresh_prices(
    minor: Minor, costs: FloatArray, guide: FloatArray
) -> tuple[IntArray, FloatArray, FloatArray]:
    """The last order, with the damage that each of its edges adds, and their prices."""
    prices = np.zeros(len(costs))
    for done in range(_PASSES):
        order = np.argsort(-(prices if done else guide) / costs)
        added = minor.marginals(order)
        prices[order] += (added - prices[order]) * 2 / (done + 2)
    return order, added, prices[order]
