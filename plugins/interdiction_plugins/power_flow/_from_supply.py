"""Removals from the transport model, which do at least as much harm under power flow."""

import math

import attrs

from interdiction import GroupOracle, Oracle, Search, Strategy
from interdiction.arrays import IntArray
from interdiction.strategies import Auto
from interdiction_plugins._same_attack import under_same_attack
from interdiction_plugins.max_flow import SupplyInterdiction


@attrs.frozen
class FromSupply(Strategy):
    """Offers the worst removal of `transport`, and then its rivals, which the physics may make far worse.

    A rival is the worst removal that spares one more item of the best so far.
    """

    name = "from supply"
    needs = (Oracle, GroupOracle)

    transport: SupplyInterdiction

    def run(self, search: Search) -> None:
        waiting, most = [list[int]()], -1.0
        while waiting and not search.finished:
            spared = waiting.pop()
            with search.limits.share(0.4 if spared else 0.9):
                removed = self._worst(search, spared)
            damage = search.offer(removed)
            if damage > most and search.budget.buys_two:
                waiting, most = [[*spared, item] for item in removed.tolist()], damage

    def _worst(self, search: Search, spared: list[int]) -> IntArray:
        costs = search.budget.costs.copy()
        costs[spared] = math.inf
        relaxed = Search(under_same_attack(search, self.transport, costs), search.limits)
        relaxed.run(Auto())
        return relaxed.best
