"""Good removals for the critical node problem, whose bounds come from the generic search on ceilings."""

from __future__ import annotations

import numpy as np

from interdiction import GroupOracle, Search, Strategy
from interdiction.arrays import BoolArray, FloatArray
from interdiction_plugins.trips._piece_kernels import Graph, anneal
from interdiction_plugins.trips._pieces import PieceOracle

# Temperatures, as shares of the connected pairs that are left, divided by the number of vertices taken.
_QUENCH = np.geomspace(0.2, 0.03, 3)
_FROM_HOT = np.geomspace(1.5, 0.03, 30)
_FROM_WARM = np.geomspace(0.25, 0.02, 30)
# The work for each arc at each temperature, in a quench and in the first round. It grows with each round, up
# to a limit.
_QUENCH_WORK, _FIRST_WORK, _GROWTH, _MOST_WORK = 20, 50, 2, 30_000_000
# The first choice of a start takes about this much work for each pair of vertices that the budget buys.
_START_WORK = 500
_FRUITLESS_ROUNDS = 5


class Annealing(Strategy):
    """Simulated annealing in ever longer rounds, until that stops paying.

    Where a few hubs decide the matter, heat loses a good start, and many quick tries do better. On a mesh,
    only slow cooling does well. Each round has both.
    """

    name = "annealing"
    needs = (GroupOracle,)

    def run(self, search: Search) -> None:
        annealer, fruitless = _Annealer(search), 0
        work, quench = _FIRST_WORK * annealer.arcs, _QUENCH_WORK * annealer.arcs
        while not search.finished and fruitless < _FRUITLESS_ROUNDS:
            damage = search.damage
            # The quenches of a round take half as much work as its slow cooling.
            each_quench = len(_QUENCH) * quench + _START_WORK * len(search.best) ** 2
            for _ in range(len(_FROM_HOT) * work // each_quench // 2):
                if search.finished:
                    return
                annealer.cool(annealer.hubs(), _QUENCH, quench)
            annealer.cool(annealer.hubs(), _FROM_HOT, work)
            annealer.cool(np.isin(np.arange(len(search.budget.costs)), search.best), _FROM_WARM, work)
            work = min(_GROWTH * work, _MOST_WORK)
            fruitless = 0 if search.damage > damage else fruitless + 1


class _Annealer:
    def __init__(self, search: Search) -> None:
        assert isinstance(search.oracle, GroupOracle)
        assert isinstance(search.oracle.inner, PieceOracle)
        self._search, self._oracle, self._random = search, search.oracle.inner, np.random.default_rng(0)
        budget = search.budget
        self._graph = Graph(self._oracle.starts, self._oracle.neighbours, budget.costs, float(budget.limit))
        self.arcs = len(self._oracle.neighbours) + 1

    def hubs(self) -> BoolArray:
        """Vertices of high degree, for several times the budget."""
        budget, random = self._search.budget, self._random
        order = budget.removable
        order = order[np.argsort(-np.diff(self._oracle.starts)[order] - random.random(len(order)))]
        taken = np.zeros(len(budget.costs), dtype=np.bool_)
        taken[order[budget.costs[order].cumsum() <= budget.limit * random.uniform(1.5, 5)]] = True
        return taken

    def cool(self, taken: BoolArray, heats: FloatArray, work: int) -> None:
        search, best = self._search, np.zeros_like(taken)
        for share in heats:
            if search.finished:
                return
            fewest, seed = round(search.baseline - search.damage), int(self._random.integers(2**31))
            heat = share * fewest / max(len(search.best), 1)
            if anneal(self._graph, taken, best, fewest, heat, work, seed) < fewest:
                search.offer(np.flatnonzero(best))
