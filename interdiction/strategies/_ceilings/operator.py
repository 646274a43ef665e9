"""The operator of a search, as an opponent. The items are the priced edges, and the gain is damage."""

import numpy as np

from interdiction._groups.oracles import GroupOracle
from interdiction.arrays import FloatArray, IntArray, as_removal
from interdiction.linear import LinearOracle, checked_model
from interdiction.oracle import Oracle, Response, worst_value, worths_of
from interdiction.search import Search, state_of
from interdiction.strategies._ceilings.opponent import Opponent
from interdiction.strategies._ceilings.pool import Ceiling

_LEAST_EFFORT, _EFFORT_BY_ENTRY = 150_000, 500


def entries_solved(oracle: Oracle) -> int:
    """The size of the matrix that HiGHS solves for each of the oracle's responses, or 0 if there is none."""
    if isinstance(oracle, GroupOracle):
        return entries_solved(oracle.inner)
    if isinstance(oracle, LinearOracle) and type(oracle).respond is LinearOracle.respond:
        return checked_model(oracle).matrix.nnz
    return 0


def effort_of(oracle: Oracle) -> int:
    """About what a response takes, in the work of a search on ceilings."""
    return _LEAST_EFFORT + _EFFORT_BY_ENTRY * entries_solved(oracle)


class Operator(Opponent):
    """The free edges are always removed."""

    rounds = 2

    def __init__(self, search: Search) -> None:
        budget = search.budget
        self._search, self._free, self._edges = search, budget.free, budget.priced
        self.costs, self.limit = budget.costs[self._edges], budget.limit
        self.effort = effort_of(search.oracle)
        self._item_of = np.full(len(budget.costs), -1)
        self._item_of[self._edges] = np.arange(len(self._edges))
        self._hedges = search.oracle.monotone
        # The most damage that an operator who gave only ranges has not ruled out.
        self._unsettled = 0.0

    @property
    def best(self) -> IntArray:
        items = self._item_of[self._search.best]
        return items[items >= 0]

    @property
    def cutoff(self) -> float:
        return self._search.cutoff

    @property
    def bound(self) -> float:
        return self._search.bound

    @property
    def finished(self) -> bool:
        return self._search.finished

    def answer(self, chosen: IntArray) -> Ceiling:
        search, removed = self._search, as_removal(np.append(self._free, self._edges[chosen]))
        if (ceiling := self._refuted_quickly(chosen)) is not None:
            return ceiling
        state = state_of(search)
        state.responses.forget_if_hurried(removed)
        response = state.respond_with_worths(removed)
        damage, at_worst = search.damage_at(response.value), search.damage_at(worst_value(response))
        if self.costs[chosen].sum() <= self.limit:
            search.offer(removed, damage)
            # A hurried range stays open, since a later step of the run may have the time to settle it.
            if damage < search.cutoff <= at_worst and not state.responses.is_hurried(removed):
                self._unsettled = max(self._unsettled, at_worst)
                return self._ceiling(damage, Response(0, response.edges), chosen)
        return self._ceiling(at_worst, response, chosen)

    def hedge(self, items: IntArray, shares: FloatArray) -> Ceiling | None:
        if not self._hedges:
            return None
        search, chances = self._search, np.zeros(len(self._item_of))
        chances[self._edges[items]], chances[self._free] = shares, 1
        response = state_of(search).hedge(chances)
        if response is None:
            # A hedge may also be missing for lack of time.
            self._hedges = search.limits.expired
            return None
        constant = search.damage_at(response.value)
        if len(self._free):
            constant += worths_of(response)[search.budget.costs[response.edges] == 0].sum()
        return self._ceiling(constant, response, items[:0])

    def rule_out(self, target: float) -> None:
        # Where a loss can help the operator, its worths are only hints.
        if self._search.oracle.monotone:
            self._search.prove(max(0 if target <= self.cutoff else target, self._unsettled))

    def _refuted_quickly(self, chosen: IntArray) -> Ceiling | None:
        """Try to refute the choice by a hedge. A slow operator then responds only to better removals."""
        if not self._search.stage.abilities.hedges_quickly:
            return None
        ceiling = self.hedge(chosen, np.ones(len(chosen)))
        if ceiling is None or self.costs[chosen].sum() > self.limit:
            return ceiling
        most = ceiling.constant + ceiling.worths[np.isin(ceiling.items, chosen)].sum()
        # The margin keeps the choice below the cutoff in whatever order the search adds the worths.
        return ceiling if most * (1 + 1e-9) < self.cutoff else None

    def _ceiling(self, constant: float, response: Response, gone: IntArray) -> Ceiling:
        items, worths = self._item_of[response.edges], worths_of(response)
        # Edges that are gone have done their damage already.
        self._item_of[self._edges[gone]] = -1
        counts = (self._item_of[response.edges] >= 0) & (worths > 0)
        self._item_of[self._edges[gone]] = gone
        items, worths = items[counts], worths[counts]
        if len(set(items.tolist())) < len(items):
            items, places = np.unique(items, return_inverse=True)
            worths = np.bincount(places, worths).astype(np.float64)
        return Ceiling(constant, items, worths)
