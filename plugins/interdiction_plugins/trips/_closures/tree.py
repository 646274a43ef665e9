"""Branch and bound: take the item of greatest worth, or spare it for good."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator, Sequence

from interdiction import Search
from interdiction_plugins.trips._closures.bound import Bound

# The tables' damage may fall short of the operator's by this share.
_NOISE = 1e-11
# A removal that is short of the cutoff is still offered if it beats the best by this factor.
_BETTER = 1.001
# A claim is old after so many branches, since it avoids items that have been spared meanwhile.
_FRESH_BRANCHES = 3
# Last losses are tried for this much work before any is bounded, and then for this share of the bounding.
_FIRST_TRIES, _TRIES_FOR_BOUNDING = 10_000, 0.5
# A search that overruns its work raises its target after each further share of that work.
_OVERRUN = 0.25


class Finished(Exception):
    """The search has finished, at whatever depth the tree was."""


class Tree:
    """Offers what it finds to the search. Each unit of the bound's damage is a `unit` of the search's."""

    def __init__(self, search: Search, bound: Bound, unit: float) -> None:
        self._search, self._bound, self._distances, self._unit = search, bound, bound.distances, unit
        self._limit = float(search.budget.limit)
        self._target = self._work_for_tries = 0.0
        self._raise_at = self._allowed_work = math.inf
        self._tightened_at = 0
        self._offer()

    def try_out(self, items: Sequence[int]) -> None:
        """Offer each of these items alone, and then the worst of them together."""
        damages = {}
        for item in items:
            self._heed_limits()
            with self._after([item]):
                damages[item] = self._distances.damage
        worst = sorted(damages, key=lambda item: -damages[item])
        with self._after(worst[: self._bound.costs[worst].cumsum().searchsorted(self._limit, "right")]):
            pass

    def tighten(self, target: float) -> float:
        """Lower the bound on all removals towards the target without a branch, and return it."""
        self._aim(target, math.inf)
        self._tightened_at = self._bound.ledger.tick()
        self._next_item(self._limit, self._tightened_at)
        return self._bound.most(self._limit)[0] * self._unit

    def rule_out(self, target: float, work: float) -> float:
        """Offer the best removal that reaches the target, which rises if that takes more than this work.

        Returns a bound on the damage, which is 0 if nothing reaches the cutoff.
        """
        self._aim(target, work)
        with self._after(()):
            self._branch(self._limit, self._tightened_at)
        return self._target * self._unit if self._target > self._cutoff else 0.0

    def complete(self, start: Sequence[int], left: float, work: float) -> None:
        """Look in the same way for a better removal that adds at most this cost to the start."""
        self._aim(0.0, work)
        with self._after(start):
            self._branch(left, self._bound.ledger.tick())

    @property
    def _cutoff(self) -> float:
        # Where a unit is infinite, any damage at all will do.
        return math.ulp(0) if self._unit == math.inf else self._search.cutoff / self._unit

    def _aim(self, target: float, work: float) -> None:
        self._target = max(target / self._unit, self._cutoff)
        self._allowed_work, self._raise_at = work, self._bound.work + work
        self._work_for_tries = 0.0

    @contextlib.contextmanager
    def _after(self, items: Sequence[int]) -> Iterator[None]:
        """Within the block, these items are lost. The claims that are made in it end with it."""
        bound = self._bound
        bound.ledger.begin()
        for item in items:
            self._work_for_tries -= bound.lose(item)
            self._offer()
        yield
        for _ in items:
            bound.put_back()
        bound.ledger.take_back()

    def _branch(self, left: float, fresh_from: int) -> None:
        bound, spared = self._bound, []
        times = [fresh_from] * _FRESH_BRANCHES
        self._work_for_tries = _FIRST_TRIES
        while (item := self._next_item(left, times[-_FRESH_BRANCHES])) is not None:
            rest = left - bound.costs[item]
            times.append(bound.ledger.tick())
            with self._after([item]):
                if rest >= bound.cheapest:
                    self._branch(rest, times[-1])
            bound.spare(item)
            spared.append(item)
        bound.unspare(spared)

    def _offer(self) -> None:
        if not self._distances.damage:
            return
        search, damage = self._search, self._distances.damage * self._unit
        if damage >= search.cutoff * (1 - _NOISE) or damage > search.damage * _BETTER:
            # Off any grid, only the operator's own sums can be compared with each other.
            search.offer(self._distances.lost, damage if search.oracle.resolution else None)
            self._target = max(self._target, self._cutoff)

    def _next_item(self, left: float, fresh_from: int) -> int | None:
        """Replace claims until the bound is below the target, or else give the item to branch on."""
        bound = self._bound
        is_last = bound.losses(left) == 1
        while True:
            self._heed_limits()
            most, items = bound.most(left)
            if most < self._target:
                return None
            if bound.settle_lost(left, self._target):
                continue
            if not items:
                return None
            # A last loss may be cheaper to try than to bound, so the two share the work.
            if is_last and self._work_for_tries > 0:
                return items[0]
            work = bound.lower_worths(items, left, self._target, fresh_from)
            if not work:
                return items[0]
            self._work_for_tries += work * _TRIES_FOR_BOUNDING

    def _heed_limits(self) -> None:
        if self._search.finished:
            raise Finished
        if self._bound.work > self._raise_at:
            # What was ruled out for the lower target is ruled out for this one too.
            halfway = math.sqrt(self._target * self._search.bound / self._unit)
            self._target = max(self._target, halfway)
            self._raise_at = self._bound.work + _OVERRUN * self._allowed_work
