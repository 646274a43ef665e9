"""Three searches in ever longer rounds, on two cores, until that stops paying.

Where a few hubs decide the matter, rebuilding does best. Where the pieces are small, annealing does, and
where they are large, moving their borders. Rounds are measured in work, so that a run repeats.
"""

from __future__ import annotations

import math
from concurrent import futures

import numpy as np

from interdiction import GroupOracle, Search, Strategy
from interdiction.arrays import BoolArray, FloatArray
from interdiction.compiled import load
from interdiction_plugins.trips._critical import annealing, borders, rebuilding
from interdiction_plugins.trips._critical.annealing import anneal
from interdiction_plugins.trips._critical.other_core import ROUND_SHARE, OtherCore, Pace
from interdiction_plugins.trips._critical.rebuilding import Graph, Pieces, rebuild
from interdiction_plugins.trips._pieces import PieceOracle

# The annealing's heats, as shares of the pairs that are left, divided by the number of vertices taken.
_FROM_HOT = np.geomspace(1.5, 0.03, 30)
_FROM_WARM = np.geomspace(0.25, 0.02, 30)
_FROM_COOL = np.geomspace(0.07, 0.02, 15)
# The first round's work for each vertex and arc, how it grows, and the most for any round or call of a
# kernel.
_FIRST_WORK, _GROWTH, _MOST_WORK, _KERNEL_WORK = 100, 2.5, 500_000_000, 20_000_000
# It ends after so many rounds without a gain, each with at least this work for each vertex and arc.
_FRUITLESS_ROUNDS, _THOROUGH_WORK = 3, 1500
# The fresh starts of a round grow as the root of its work for each vertex and arc, divided by this.
_FEWER_STARTS = 20
# With pieces of this size, rebuilding and annealing get equal work.
_EVEN_PIECE = 40
# If the vertices times the arcs are so few, the ceilings can give a bound, and get the rest of the turn.
_BOUNDED_SIZE, _IF_BOUNDED = 20_000_000, 0.6


class CriticalNodes(Strategy):
    """It proves nothing."""

    name = "critical nodes"
    needs = (GroupOracle,)
    kernels = (annealing, borders, rebuilding)

    def run(self, search: Search) -> None:
        assert isinstance(search.oracle, GroupOracle)
        oracle, budget = search.oracle.inner, search.budget
        assert isinstance(oracle, PieceOracle)
        if not len(budget.priced):
            return
        # The clock cannot stand still for another thread.
        load(*self.kernels)
        graph = Graph(oracle.starts, oracle.neighbours, budget.costs, float(budget.limit))
        is_bounded = len(graph.starts) * len(graph.neighbours) <= _BOUNDED_SIZE
        with search.limits.share(_IF_BOUNDED if is_bounded else 1.0):
            _Rounds(search, graph).run()


class _Rounds:
    def __init__(self, search: Search, graph: Graph) -> None:
        self._search, self._graph, self._random = search, graph, np.random.default_rng(0)
        self._size = len(graph.starts) + len(graph.neighbours)
        self._removable = graph.costs < math.inf
        self._pieces = Pieces.of(self._removable)
        self._other = OtherCore(graph)

    def run(self) -> None:
        search, limits = self._search, self._search.limits
        self._rebuild(self._removable.copy(), 0)
        work, fruitless = float(_FIRST_WORK * self._size), 0
        while not search.finished and fruitless < _FRUITLESS_ROUNDS:
            damage, began = search.damage, limits.elapsed
            self._round(work, is_timed=False)
            is_thorough = work >= min(_THOROUGH_WORK * self._size, _MOST_WORK)
            fruitless = fruitless + 1 if is_thorough and search.damage == damage else 0
            # A cooling that is cut short is lost, so a round that would be the last is fitted to the time.
            growth = ROUND_SHARE * limits.seconds_left / max(limits.elapsed - began, 1e-3)
            if growth < _GROWTH * (1 + _GROWTH / 2) and not fruitless and not search.finished:
                self._round(growth * work, is_timed=True)
                while not search.finished:
                    self._polish(work / 10)
            work = min(_GROWTH * work, _MOST_WORK)

    def _round(self, work: float, *, is_timed: bool) -> None:
        search = self._search
        pace = Pace(search.limits, work / self._size, is_timed=is_timed)
        with futures.ThreadPoolExecutor(1) as other_core:
            try:
                task = other_core.submit(self._other.run, self._best(), pace)
                self._start_afresh(work)
                self._polish(work)
                while not (search.finished or task.done()):
                    if is_timed:
                        self._polish(work / 30)
                    else:
                        futures.wait([task], timeout=0.02)
            finally:
                pace.is_stopped = True
        pairs, taken = task.result()
        self._offer(taken, pairs)
        self._anneal(taken, _FROM_COOL, work / 10)
        self._other.compare_with(search.baseline - search.damage)

    def _start_afresh(self, work: float) -> None:
        for_rebuilding, for_annealing = self._split(work)
        starts = max(math.isqrt(int(for_rebuilding / self._size)) // _FEWER_STARTS, 1)
        for _ in range(starts):
            self._rebuild(self._removable.copy(), for_rebuilding / starts)
        taken = self._removable.copy()
        self._rebuild(taken, 0)
        self._anneal(taken, _FROM_HOT, for_annealing)

    def _polish(self, work: float) -> None:
        for_rebuilding, for_annealing = self._split(work)
        self._rebuild(self._best(), for_rebuilding)
        self._anneal(self._best(), _FROM_WARM, for_annealing)

    def _split(self, work: float) -> tuple[float, float]:
        """The work for rebuilding and for annealing, by the size of the average vertex's piece."""
        piece_size = 2 * (self._search.baseline - self._search.damage) / len(self._removable)
        share = min(max(piece_size / (piece_size + _EVEN_PIECE), 0.1), 0.9)
        return 2 * share * work, 2 * (1 - share) * work

    def _rebuild(self, taken: BoolArray, work: float) -> None:
        """It leaves the removal affordable, unless the search has finished."""
        tries, at_once = int(work / (2 * self._size)), max(_KERNEL_WORK // (10 * self._size), 1)
        for done in range(0, tries + 1, at_once):
            if self._search.finished:
                return
            pairs = rebuild(self._graph, taken, self._pieces, min(tries - done, at_once), self._seed())
            self._offer(taken, pairs)

    def _anneal(self, taken: BoolArray, heats: FloatArray, work: float) -> None:
        search, best = self._search, np.zeros_like(taken)
        steps = np.repeat(heats, max(math.ceil(work / len(heats) / _KERNEL_WORK), 1))
        for share in steps:
            if search.finished:
                return
            fewest = round(search.baseline - search.damage)
            heat = share * fewest / max(len(search.best), 1)
            pairs = anneal(self._graph, taken, best, fewest, heat, int(work / len(steps)), self._seed())
            self._offer(best, pairs)

    def _offer(self, taken: BoolArray, pairs: int) -> None:
        if self._search.baseline - pairs > self._search.damage:
            self._search.offer(np.flatnonzero(taken))

    def _best(self) -> BoolArray:
        taken: BoolArray = self._graph.costs == 0
        taken[self._search.best] = True
        return taken

    def _seed(self) -> int:
        return int(self._random.integers(2**31))
