"""The tree's work: ever lower targets, so that the bound falls, and searches near the best removal.

Turns are measured in work, so that a run repeats. The time matters only once it gets short.
"""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Iterator

import numpy as np

from interdiction import Search
from interdiction_plugins.trips._closures.bound import Bound
from interdiction_plugins.trips._closures.tree import Tree

# Each target should take this many times the work of the last. The proof may take the second.
_GROWTH, _GROWTH_FOR_PROOF = 7, 18
# A target is not worth a turn below the first of these, and is raised beyond the second.
_LEAST_GROWTH, _MOST_GROWTH = 1.5, 40
# Less work than this says nothing of how it grows.
_LEAST_WORK = 300_000
_LEAST_POWER = 1.5
# This share of the time is only for a proof that is in sight. Otherwise the other searches use it better.
_RESERVED = 0.45
# A target that overruns this share of its time is raised, so that the turn still ends with a bound.
_IN_TIME = 0.8
# With tables of so many cells the first branch takes seconds, so a few likely losses are tried before it.
_MANY_CELLS, _LIKELIEST = 1_000_000, 8
# The share of all work that goes into searches near the best removal.
_FOR_NEARBY = 0.2


class Descent:
    """The work for a target grows about as one over that target, to a power which is measured on the way.

    With a power of 3, half the target takes eight times the work. So to let the work grow by some factor, the
    bound is divided by that factor's third root.
    """

    def __init__(self, search: Search, bound: Bound, unit: float) -> None:
        self._search, self._bound, self._tree = search, bound, Tree(search, bound, unit)
        budget, limits = search.budget, search.limits
        self._power = max(bound.losses(budget.limit) - 1, _LEAST_POWER)
        self._last_work = _LEAST_WORK
        self._began = limits.elapsed
        self._reserved_seconds = _RESERVED * limits.seconds_left if limits.seconds_left < math.inf else 0.0
        self._usual_cost = float(np.median(budget.costs[budget.priced]))
        self._tried: set[tuple[int, ...]] = set()
        self._work_nearby = 0

    def run(self) -> None:
        search, limits = self._search, self._search.limits
        search.prove(self._tree.tighten(math.inf))
        if len(self._bound.distances.streets.tables.distances) > _MANY_CELLS:
            self._try_likeliest()
        with self._unreserved_time():
            self._grow()
        while not search.finished:
            seconds = limits.seconds_left
            if self._is_proof_in_sight(seconds):
                self._lower_bound(search.cutoff, seconds)
                continue
            growth = min(_GROWTH, _IN_TIME * self._growth_within(seconds - self._reserved_seconds))
            with self._unreserved_time():
                if growth < _LEAST_GROWTH:
                    self._look_nearby(1.0)
                    return
                self._lower_bound(search.bound / growth ** (1 / self._power), limits.seconds_left)
                self._look_nearby(_FOR_NEARBY)

    def _unreserved_time(self) -> contextlib.AbstractContextManager[None]:
        limits = self._search.limits
        return limits.share(1 - self._reserved_seconds / max(limits.seconds_left, 1e-9))

    def _grow(self) -> None:
        """Spend the budget on one loss after another, since even the first target may outlast the time."""
        work = self._bound.work + _LEAST_WORK / 2
        while self._search.budget.left_after(self._search.best) >= self._bound.cheapest:
            part, left = next(self._parts())
            if part in self._tried:
                return
            self._complete(part, left, work)

    def _try_likeliest(self) -> None:
        search, items = self._search, self._search.budget.priced
        guesses = search.oracle.likely_losses(items[:0], search.respond(()))
        assert guesses is not None
        self._tree.try_out(items[np.argsort(-guesses[items], kind="stable")[:_LIKELIEST]].tolist())

    def _growth_within(self, seconds: float) -> float:
        """How many times the work of the last target fits in this time."""
        spent = max(self._search.limits.elapsed - self._began, 1e-3)
        return seconds / spent * max(self._bound.work, _LEAST_WORK) / self._last_work

    def _is_proof_in_sight(self, seconds: float) -> bool:
        growth = min(_GROWTH_FOR_PROOF, 2 * self._growth_within(seconds))
        return bool(self._search.bound < self._search.cutoff * growth ** (1 / self._power))

    def _lower_bound(self, target: float, seconds: float) -> None:
        search = self._search
        allowed_work = self._last_work * min(_MOST_GROWTH, _IN_TIME * self._growth_within(seconds))
        search.prove(self._tree.tighten(target))
        before, began = search.bound, self._bound.work
        search.prove(self._tree.rule_out(target, allowed_work))
        work = self._bound.work - began
        if work > _LEAST_WORK and 0 < search.bound < before:
            measured = math.log(work / self._last_work) / math.log(before / search.bound)
            self._power = min(max(measured, self._power / 1.5, _LEAST_POWER), 2 * self._power)
        self._last_work = max(work, self._last_work)

    def _look_nearby(self, share: float) -> None:
        while self._work_nearby < share * (self._bound.work - _LEAST_WORK):
            untried = ((part, left) for part, left in self._parts() if part not in self._tried)
            if self._search.finished or (nearby := next(untried, None)) is None:
                return
            self._complete(*nearby, self._last_work)

    def _complete(self, part: tuple[int, ...], left: float, work: float) -> None:
        began = self._bound.work
        self._tried.add(part)
        self._tree.complete(part, left, work)
        self._work_nearby += self._bound.work - began

    def _parts(self) -> Iterator[tuple[tuple[int, ...], float]]:
        """The best removal and its larger parts, each with what may be spent on top of it."""
        budget = self._search.budget
        best = [item for item in self._search.best.tolist() if budget.costs[item]]
        spent = min(budget.costs[best].sum() + self._usual_cost, budget.limit)
        for dropped in range(len(best) // 2 + 1):
            for part in itertools.combinations(best, len(best) - dropped):
                left = float(spent - budget.costs[list(part)].sum())
                if left >= self._bound.cheapest:
                    yield part, left
