"""A remedy for prices that buy a fraction of a large step, such as 6.6 pieces where the budget buys 5.

A search of its own bounds the number of steps, and the damage is then priced under that cap.
"""

import math
from collections.abc import Callable

import numpy as np

from interdiction.minor import Minor
from interdiction.search import Search, sibling, state_of
from interdiction.strategies._prices.caps import Cap
from interdiction.strategies._prices.prover import Prover
from interdiction.strategies._prices.subproblem import Subproblem
from interdiction.strategies._prices.tree import converge
from interdiction.strategies._stand_ins import search_on

_PASSES = 1500
_TURN = 60


class Counting(Prover):
    """`explore` searches for the greatest count, and `prover_for` makes the search on damage under a cap."""

    def __init__(
        self,
        search: Search,
        root: Subproblem,
        leading: tuple[float, Minor],
        explore: Callable[[Search, int], None],
        prover_for: Callable[[Subproblem], Prover],
    ) -> None:
        self._search, self._root, (self._step, self._minor) = search, root, leading
        self._explore, self._prover_for = explore, prover_for
        self._counter = search_on(self._minor, root.costs, root.left, 1, search.limits)
        self._most, self._found = math.inf, 0.0
        self._capped: Prover | None = None
        self._credit = 0.0

    @property
    def bound(self) -> float:
        return self._root.bound if self._capped is None else self._capped.bound

    @property
    def is_promising(self) -> bool:
        return self._found < self._most

    def step(self) -> float:
        if self._capped is None or (self.is_promising and self._credit >= _TURN):
            self._credit -= _TURN
            self._count()
            return _TURN
        effort = self._capped.step()
        self._credit += 2 * effort
        return effort

    def _count(self) -> None:
        """Each search only asks whether the cap is reached, which lets it fix more."""
        search, root, counter = self._search, self._root, self._counter
        best = np.flatnonzero(np.isin(root.edges, search.best))
        if root.costs[best].sum() <= root.left:
            counter.offer(best)
        self._explore(counter, _TURN)
        root.offer(search, counter.best, root.minor.restrict(counter.best, counter.best[:0])[0])
        self._found = max(self._found, counter.damage)
        is_refuted = state_of(counter).incumbent.closed and counter.damage < self._most < math.inf
        most = self._most - 1 if is_refuted else counter.bound
        if most < self._most:
            self._most, capped = most, root.copy()
            self._counter = sibling(counter, counter.problem, most)
            capped.caps += (Cap(self._minor, most, self._step, 0.8 * self._step),)
            converge(search, capped, _PASSES)
            self._capped = self._prover_for(capped)
