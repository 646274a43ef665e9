"""Branching by the pigeonhole principle, where the relaxation buys a small share of a huge removal.

If a removal can have k edges, deal the edges of small share into k + 1 classes. Every removal then spares
some class, and without that class the huge removal is no longer efficient. Child i holds the removals for
which class i is the first that they spare, so they take at least i edges of the classes before it.
"""

from collections.abc import Callable

import numpy as np

from interdiction.arrays import IntArray
from interdiction.search import Search
from interdiction.strategies._prices.caps import Cap, Tally
from interdiction.strategies._prices.prover import Prover
from interdiction.strategies._prices.subproblem import Subproblem
from interdiction.strategies._prices.tree import converge

SMALL_SHARE = 0.2
LEAST_CLASS = 4
_PASSES = 300
# Each child that is open holds nodes, so only this many take turns.
MOST_OPEN = 4


def classes_of(root: Subproblem) -> list[IntArray]:
    """The classes, or none if no huge removal is in play."""
    small = np.flatnonzero(root.shares < SMALL_SHARE)
    count = int(np.sort(root.costs[small]).cumsum().searchsorted(root.left, side="right")) + 1
    in_play = np.count_nonzero(root.prices[small] > 0.9 * root.rate * root.costs[small])
    if in_play < LEAST_CLASS * count:
        return []
    # Each class gets its part of the edges that the huge removal would miss most.
    missed = root.minor.changes(np.ones(len(root.edges), dtype=np.bool_))[small]
    ranked, turn = small[np.argsort(-missed, kind="stable")], np.arange(len(small)) % (2 * count)
    dealt = np.minimum(turn, 2 * count - 1 - turn)
    return [ranked[dealt == each] for each in range(count)]


class Pigeonhole(Prover):
    """It prices every child first, and then searches those of the highest bound, each by its `prover_for`."""

    def __init__(
        self,
        search: Search,
        root: Subproblem,
        classes: list[IntArray],
        prover_for: Callable[[Subproblem], Prover],
    ) -> None:
        self._search, self._root, self._classes, self._prover_for = search, root, classes, prover_for
        self._made = 0
        self._waiting: list[Subproblem] = []
        self._open: list[Prover] = []

    @property
    def bound(self) -> float:
        bounds = [each.bound for each in self._open] + [each.bound for each in self._waiting[-1:]]
        return self._root.bound if self._is_pricing else max(bounds, default=-np.inf)

    @property
    def is_promising(self) -> bool:
        return self._is_pricing or 2 * (len(self._open) + len(self._waiting)) < len(self._classes)

    @property
    def _is_pricing(self) -> bool:
        return self._made < len(self._classes)

    def step(self) -> float:
        cutoff = self._search.cutoff
        if self._is_pricing:
            self._waiting = sorted([*self._waiting, self._next_child()], key=lambda child: child.bound)
            return 5 + len(self._root.edges) / 100
        self._open = [each for each in self._open if each.bound >= cutoff]
        self._waiting = [each for each in self._waiting if each.bound >= cutoff]
        while self._waiting and len(self._open) < MOST_OPEN:
            self._open.append(self._prover_for(self._waiting.pop()))
        return max(self._open, key=lambda each: each.bound).step() if self._open else 1

    def _next_child(self) -> Subproblem:
        root, turn = self._root.copy(), self._made
        if turn:
            numbers = np.zeros(len(root.edges))
            numbers[np.concatenate(self._classes[:turn])] = -1
            root.caps += (Cap(Tally(numbers), -turn, root.rate * float(root.costs.mean())),)
        child = root.child(kept=self._classes[turn], removed=[])
        converge(self._search, child, _PASSES)
        self._made += 1
        return child
