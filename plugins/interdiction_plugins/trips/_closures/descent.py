"""The tree's work: ever lower targets, so that the bound falls, and searches near the best removal.

Turns are measured in work, so that a run repeats. The time matters only once it gets short.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np

from interdiction import Search
from interdiction_plugins.trips._closures.bound import Bound
from interdiction_plugins.trips._closures.tree import Tree

# Each target should take this many times the work of the last, within these limits. The proof may take more.
_LEAST_GROWTH, _GROWTH, _MOST_GROWTH, _LAST_GROWTH = 1.5, 7, 30, 18
# A lower bound may take this share of the time that is left, and the proof that.
_FOR_BOUND, _FOR_PROOF = 0.35, 0.85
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
        self._began = search.limits.elapsed

    def run(self) -> None:
        """It ends early if the time that is left is better spent by the other searches."""
        self._search.prove(self._tree.tighten(math.inf))
        while not self._search.finished and (aim := self._next_aim()):
            self._lower_bound(*aim)
            self._look_nearby()

    def _next_aim(self) -> tuple[float, float] | None:
        """A target, and the work that it may take."""
        search, last = self._search, self._last_work
        seconds = max(search.limits.elapsed - self._began, 1e-3)
        work_left = search.limits.seconds_left * max(self._bound.work, _LEAST_WORK) / seconds
        growth_to_end = math.exp(min(self._power * math.log(search.bound / search.cutoff), 100))
        if growth_to_end < min(_LAST_GROWTH, 2 * work_left / last):
            return search.cutoff, min(2 * _MOST_GROWTH * last, work_left * _FOR_PROOF)
        growth = min(_GROWTH, _FOR_BOUND * work_left / last)
        if growth < _LEAST_GROWTH and self._bound.work > _LEAST_WORK:
            return None
        target = search.bound / max(growth, _LEAST_GROWTH) ** (1 / self._power)
        return target, min(_MOST_GROWTH * last, _FOR_BOUND * work_left)

    def _lower_bound(self, target: float, allowed_work: float) -> None:
        search = self._search
        search.prove(self._tree.tighten(target))
        before, began = search.bound, self._bound.work
        search.prove(self._tree.rule_out(target, allowed_work))
        work = self._bound.work - began
        if work > _LEAST_WORK and 0 < search.bound < before:
            measured = math.log(work / self._last_work) / math.log(before / search.bound)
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
