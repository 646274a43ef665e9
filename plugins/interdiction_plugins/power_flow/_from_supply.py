"""Removals from the transport model, which do at least as much harm under power flow."""

import math

import attrs
import numpy as np

from interdiction import (
    GroupOracle,
    NetworkProblem,
    Oracle,
    Search,
    Strategy,
    removing_groups,
    removing_vertices,
)
from interdiction.arrays import IntArray
from interdiction.strategies import Auto
from interdiction_plugins.max_flow import SupplyInterdiction


@attrs.frozen
class FromSupply(Strategy):
    """Offers the worst removal of `transport`, and then its rivals, which the physics may make far worse.

    A rival is the worst removal that spares one more item of the best so far.
    """

    needs = (Oracle, GroupOracle)

    transport: SupplyInterdiction

    def run(self, search: Search) -> None:
        # With no flow on any line, each vertex that is left still serves itself.
        own = np.minimum(self.transport.supply, self.transport.demand).sum()
        search.prove(search.damage_at(0 if search.problem.item_noun == "vertex" else own))
        waiting, most = [list[int]()], -1.0
        while waiting and not search.finished:
            spared = waiting.pop()
            with search.limits.share(0.4 if spared else 0.9):
                removed = self._worst(search, spared)
            if (damage := search.offer(removed)) > most and search.budget.buys_two:
                waiting, most = [[*spared, item] for item in removed.tolist()], damage

    def _worst(self, search: Search, spared: list[int]) -> IntArray:
        costs, oracle = np.array(search.problem.costs), search.oracle
        costs[spared] = math.inf
        problem: NetworkProblem = attrs.evolve(self.transport, budget=search.problem.budget)
        if search.problem.item_noun == "vertex":
            problem = removing_vertices(problem, costs)
        elif isinstance(oracle, GroupOracle):
            groups = {str(at): oracle.members.listed(np.array([at])) for at in range(len(costs))}
            problem = removing_groups(problem, groups, costs)
        else:
            problem = attrs.evolve(problem, network=attrs.evolve(problem.network, costs=costs))
        relaxed = Search(problem, search.limits)
        relaxed.run(Auto())
        return relaxed.best
