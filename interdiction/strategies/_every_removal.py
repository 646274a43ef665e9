"""Going through all affordable removals, for an operator whose responses say nothing of other removals."""

import math
from collections.abc import Iterator

import numpy as np

from interdiction._engine.likeliest import guessed_losses
from interdiction.arrays import IntArray, as_removal
from interdiction.budget import Budget
from interdiction.oracle import worst_value
from interdiction.search import Search, state_of


def affordable_removals(budget: Budget) -> Iterator[list[int]]:
    """All of them, by rising size."""
    yield []
    for size in range(_most_edges(budget, budget.removable)):
        for base, last_edges in _families(budget, budget.removable, size):
            yield from ([*base, edge] for edge in last_edges.tolist())


def count_at_most(budget: Budget) -> int:
    """A bound on the number of affordable removals."""
    edges = budget.removable
    return sum(math.comb(len(edges), size) for size in range(min(_most_edges(budget, edges), 40) + 1))


def _most_edges(budget: Budget, edges: IntArray) -> int:
    return int(np.searchsorted(np.sort(budget.costs[edges]).cumsum(), budget.limit, side="right"))


def _families(budget: Budget, edges: IntArray, size: int) -> Iterator[tuple[list[int], IntArray]]:
    """Each removal of this size, with the later edges that the budget can add to it, if there are any."""
    edges = edges[budget.costs[edges].argsort(kind="stable")]
    costs = budget.costs[edges]
    listed, prices = edges.tolist(), costs.tolist()

    def extended(base: list[int], first: int, left: float) -> Iterator[tuple[list[int], IntArray]]:
        missing = size + 1 - len(base)
        if missing == 1:
            yield base, edges[first : np.searchsorted(costs, left, side="right")]
            return
        for at in range(first, len(listed) - missing + 1):
            if sum(prices[at : at + missing]) > left:
                return
            yield from extended([*base, listed[at]], at + 1, left - prices[at])

    return extended([], 0, budget.limit)


class Trial:
    """Tries each removal that the oracle does not refute, by rising size. A later run goes on from there."""

    def __init__(self, search: Search) -> None:
        self._search, self._state = search, state_of(search)
        # If damage is monotone, only the removals that hold the free edges matter.
        is_monotone, budget = search.oracle.monotone, search.budget
        self._edges = budget.priced if is_monotone else budget.removable
        self._always = budget.free.tolist() if is_monotone else []
        # The most that a removal may do of which the oracle gave only a range.
        self._unsettled = 0.0
        self._size = -1
        self._families: Iterator[tuple[list[int], IntArray]] = iter(())
        self._base, self._left = list[int](), self._edges[:0]

    def run(self) -> None:
        search = self._search
        if self._size < 0 and not search.finished:
            self._try([])
        while not search.finished:
            if len(self._left):
                self._try_family()
            elif (family := next(self._families, None)) is not None:
                self._base, self._left = family
            elif not self._start_next_size():
                search.prove(self._unsettled)
                return

    def _start_next_size(self) -> bool:
        search, state, done = self._search, self._state, self._size + 1
        if not search.oracle.monotone and self._unsettled < search.cutoff:
            state.tried_up_to = max(state.tried_up_to, done)
        if done == _most_edges(search.budget, self._edges):
            return False
        edges = self._edges
        # What the oracle does to refute a removal serves all its last edges, so the hard ones go first.
        if done and search.stage.abilities.refutes:
            likely = guessed_losses(search.stage, as_removal(self._always))
            edges = edges if likely is None else edges[np.argsort(-likely[edges], kind="stable")]
        self._size, self._families = done, _families(search.budget, edges, done)
        return True

    def _try_family(self) -> None:
        """Until the search is finished, or has a better removal, by which more can be refuted."""
        search, state, cutoff = self._search, self._state, self._search.cutoff
        if search.stage.abilities.refutes:
            harmless = state.baseline + state.responses.sign * state.incumbent.harmless
            refuted = state.responses.refuted(as_removal(self._always + self._base), self._left, harmless)
            self._left = self._left if refuted is None else self._left[~refuted]
        while len(self._left) and search.cutoff == cutoff and not search.finished:
            self._try([*self._base, int(self._left[0])])
            self._left = self._left[1:]

    def _try(self, edges: list[int]) -> None:
        search, removed = self._search, self._always + edges
        response = search.respond(removed)
        search.offer(removed, search.damage_at(response.value))
        self._unsettled = max(self._unsettled, search.damage_at(worst_value(response)))
