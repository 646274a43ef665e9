"""The tree's work: ever lower targets, so that the bound falls, and searches near the best removal.

Turns are measured in work, not in time, so that a run repeats.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np

from interdiction import Search
from interdiction_plugins.trips._closures.bound import Bound
from interdiction_plugins.trips._closures.tree import Tree

# Each target should take this many times the work of the last, and may take the second.
_GROWTH, _MOST_GROWTH = 7, 30
# Less work than this says nothing of how it grows.
_LEAST_WORK = 300_000
_LEAST_POWER = 1.5
_FOR_NEARBY = 0.2


class Descent:
    """The work for a target grows about as one over that target, to a power which is measured on the way."""

    def __init__(self, search: Search, bound: Bound, unit: float) -> None:
        self._search, self._bound, self._tree = search, bound, Tree(search, bound, unit)
        budget = search.budget
        self._power = max(bound.losses(budget.limit) - 1, _LEAST_POWER)
        self._last_work = _LEAST_WORK
        self._usual_cost = float(np.median(budget.costs[budget.priced]))
        self._tried: set[tuple[int, ...]] = set()
        self._work_nearby = 0

    def run(self) -> None:
        self._search.prove(self._tree.tighten(math.inf))
        while not self._search.finished:
            self._lower_bound()
            self._look_nearby()

    def _lower_bound(self) -> None:
        search, stride = self._search, _GROWTH ** (1 / self._power)
        target = search.bound / stride
        if target < search.cutoff * math.sqrt(stride):
            target = search.cutoff
        search.prove(self._tree.tighten(target))
        before, began = search.bound, self._bound.work
        reached = self._tree.rule_out(target, _MOST_GROWTH * self._last_work)
        search.prove(reached)
        work = self._bound.work - began
        if work > _LEAST_WORK and not search.finished and before > reached:
            measured = math.log(work / self._last_work) / math.log(before / reached)
            self._power = min(max(measured, self._power / 1.5, _LEAST_POWER), 2 * self._power)
        self._last_work = max(work, self._last_work)

    def _look_nearby(self) -> None:
        while not self._search.finished and self._work_nearby < _FOR_NEARBY * (
            self._bound.work - _LEAST_WORK
        ):
            untried = ((part, left) for part, left in self._parts() if part not in self._tried)
            if (nearby := next(untried, None)) is None:
                return
            began = self._bound.work
            self._tried.add(nearby[0])
            self._tree.complete(*nearby, self._last_work)
            self._work_nearby += self._bound.work - began

    def _parts(self) -> Iterator[tuple[tuple[int, ...], float]]:
        """The best removal and its larger parts, each with what may be spent on top of it."""
        budget = self._search.budget
        best = [item for item in self._search.best.tolist() if budget.costs[item]]
        cost = budget.costs[best].sum()
        spent = min(cost + self._usual_cost, budget.limit)
        for dropped in range(len(best) // 2 + 1):
            for part in itertools.combinations(best, len(best) - dropped):
                left = float(spent - budget.costs[list(part)].sum())
                if left >= self._bound.cheapest:
                    yield part, left
