"""The bound at one node of the tree, and the ways to lower it."""

from __future__ import annotations

import math

import numpy as np

from interdiction import Budget, Limits
from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import light_kernel
from interdiction_plugins.trips._closures.bundles import MOST_ROUTES, Attacker
from interdiction_plugins.trips._closures.claims import Band, Desk, Renewal, Terms, claim_trips, renew_claims
from interdiction_plugins.trips._closures.distances import Distances
from interdiction_plugins.trips._closures.ledger import Ledger

# At first the trips form about so many parties. Later, the parties of all roots that use one item have
# together this share of what it must do.
_FIRST_PARTIES, _PARTY_SHARE = 4000, 0.12
# An item's claims are renewed until it is worth this share of what it must do.
_ENOUGH = 0.8
# What a call costs beside its kernel's work.
_CALL_WORK = 100


class Bound:
    """Damage is in the model's units. The free items are lost from the start.

    Attributes:
        costs: Each item's, which is infinite while it is lost or spared.
        work: About the number of nodes that all searches have scanned, which is ten million a second.
    """

    def __init__(self, distances: Distances, budget: Budget, delays: FloatArray, beyond: float) -> None:
        self.distances, self._budget, self.costs = distances, budget, budget.costs.copy()
        self._least_spent = np.sort(budget.costs[budget.priced])[: MOST_ROUTES - 1].cumsum()
        self.cheapest = float(self._least_spent[0])
        self.work = 0
        tables, cells = distances.streets.tables, distances.cells
        self._root_count = len(tables.distances) // tables.width
        at_stake = float(tables.amounts[cells].sum()) * (1 if tables.counts else tables.cap)
        quantum = 2.0 ** (math.frexp(at_stake)[1] - 51)
        party_stake = at_stake / _FIRST_PARTIES / self._root_count
        longest_delay = float(delays[budget.removable].max())
        self._terms = Terms(
            cells, tables.distances[cells], delays, longest_delay, beyond, quantum, party_stake
        )
        self._desk, self.ledger = Desk.of(distances.streets), Ledger(len(self.costs), tables.width)
        self._best_items = np.empty(MOST_ROUTES + 1, dtype=np.int64)
        for item in budget.free.tolist():
            self.lose(item)
        for trips in np.split(np.arange(len(cells)), np.flatnonzero(np.diff(cells // tables.width)) + 1):
            Limits.current().checkpoint()
            if len(trips):
                self._claim_shortest_routes(trips)

    def lose(self, item: int) -> int:
        """Returns the work."""
        work = self.distances.lose(item) + 3 * _CALL_WORK
        self.costs[item] = math.inf
        self.work += work
        return work

    def put_back(self) -> None:
        """The item that was lost last."""
        self.unspare(self.distances.lost[-1:])
        self.distances.put_back()

    def spare(self, item: int) -> None:
        self.costs[item] = math.inf

    def unspare(self, items: list[int]) -> None:
        for item in items:
            self.costs[item] = self._budget.costs[item]

    def losses(self, left: float) -> int:
        """The most items that this buys, as far as a bundle can guard against them."""
        return int(self._least_spent.searchsorted(left, "right"))

    def most(self, left: float) -> tuple[float, list[int]]:
        """The bound if this much is left to spend, and the items that it counts on, the best first."""
        totals = self.ledger.claims.totals
        self.work += _CALL_WORK + len(totals) // 50
        sure = totals[-1] + sum(totals[item] for item in self.distances.lost)
        added = _best_knapsack(totals, self.costs, left, self.cheapest, self._best_items)
        return float(sure + added), [item for item in self._best_items.tolist() if item >= 0]

    def settle_lost(self, left: float, target: float) -> bool:
        """Renew some of the claims that the losses have hit, and say whether there were any."""
        losses, ledger = self.losses(left), self.ledger
        # Against a last loss, the shortest routes are a start.
        routes = losses + 1 if losses > 1 else 1
        hit = (item for item in self.distances.lost if ledger.claims.totals[item] > 0)
        return any(self._renew(Renewal(item, ledger.time + 1, 0.0), routes, left, target) for item in hit)

    def lower_worths(self, items: list[int], left: float, target: float, fresh_from: int) -> int:
        """Renew some old claims of the first item that has any, and is worth too much. Returns the work."""
        for item in items:
            enough = _ENOUGH * self._missing(target) * float(self.costs[item]) / left
            if work := self._renew(Renewal(item, fresh_from, enough), self.losses(left) + 1, left, target):
                return work
        return 0

    def _missing(self, target: float) -> float:
        return max(target - self.distances.damage, self._terms.quantum)

    def _claim_shortest_routes(self, trips: IntArray) -> None:
        streets, band = self.distances.streets, Band(0.0, math.inf)
        attacker = Attacker(self.costs, self.ledger.claims.totals, float(self._budget.limit), 1.0, 1)
        self.work += self.ledger.change(
            lambda claims: claim_trips(streets, self._terms, attacker, claims, trips, band, self._desk)
        )

    def _renew(self, renewal: Renewal, routes: int, left: float, target: float) -> int:
        streets, missing = self.distances.streets, self._missing(target)
        attacker = Attacker(self.costs, self.ledger.claims.totals, left, missing / left, routes)
        terms = self._terms._replace(
            party_stake=_PARTY_SHARE * missing / self.losses(left) / self._root_count
        )
        work = self.ledger.change(
            lambda claims: renew_claims(streets, terms, attacker, claims, renewal, self._desk)
        )
        self.work += work
        return work


@light_kernel
def _best_knapsack(
    worths: FloatArray, costs: FloatArray, left: float, cheapest: float, best: IntArray
) -> float:
    """Bound the worths that can be bought. List in `best` the items that this counts on, and then -1."""
    ratios, prices = np.zeros(len(best)), np.zeros(len(best))
    last = len(best) - 1
    for item in range(len(costs)):
        if costs[item] > left or worths[item] <= ratios[last] * costs[item]:
            continue
        # An item that leaves too little for another uses up the budget.
        price = left if left - costs[item] < cheapest else costs[item]
        ratio, at = worths[item] / price, last
        if ratio <= ratios[last]:
            continue
        while at > 0 and ratios[at - 1] < ratio:
            ratios[at], prices[at], best[at] = ratios[at - 1], prices[at - 1], best[at - 1]
            at -= 1
        ratios[at], prices[at], best[at] = ratio, price, item
    bound = 0.0
    for at in range(len(best)):
        if ratios[at] == 0 or left <= 0:
            best[at] = -1
            continue
        # The last that is listed stands for all that are not.
        share = left / prices[at] if at == last else min(left / prices[at], 1.0)
        bound += share * worths[best[at]]
        left -= prices[at]
    return bound
