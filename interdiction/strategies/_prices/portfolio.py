"""Branch and bound: the plain tree, and three remedies that join it if it does not end soon.

Each covers all removals, so the least of their bounds holds. They take turns by effort, not by time, so that
a run repeats.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from interdiction.search import Search
from interdiction.strategies._prices.counting import Counting
from interdiction.strategies._prices.parts import MOST_CELLS, ByParts
from interdiction.strategies._prices.pigeonhole import MOST_OPEN, Pigeonhole, classes_of
from interdiction.strategies._prices.prover import Prover
from interdiction.strategies._prices.root import root_of
from interdiction.strategies._prices.subproblem import Subproblem
from interdiction.strategies._prices.tree import WholeTree, converge

# Each remedy is considered after this much effort, in which a small node counts as 1.
PARTS_AFTER, COUNT_AFTER, PIGEONHOLE_AFTER = 40, 400, 1200
_TURN = 20
# A remedy that is ahead, with this share of the tree's gap, gets this many turns for one of the tree's.
_AHEAD, _FAVOUR = 0.7, 15
# Splitting is for networks that fixing has made small, and whose largest part holds at most this share.
_MOST_SPLIT, LARGEST_PART = 20_000, 0.5
# A count is worth capping if one step is this share of the gap.
LEAST_STEP = 0.1
_PASSES = 400
_LEAST_MEMORY = 0.1


class _Portfolio(Prover):
    """The tree and its remedies, with the share `memory`. A nested portfolio tries only the pigeonhole."""

    def __init__(self, search: Search, root: Subproblem, memory: float = 1) -> None:
        self._search, self._root, self._memory = search, root.copy(), memory
        self._provers: list[Prover] = [WholeTree(search, root, memory)]
        self._turns = self._by_turns()
        self.effort = 0.0

    @property
    def bound(self) -> float:
        return min(prover.bound for prover in self._provers)

    def step(self) -> float:
        effort = next(self._turns).step()
        self.effort += effort
        return effort

    def _by_turns(self) -> Iterator[Prover]:
        remedies: list[tuple[float, Callable[[Subproblem], Prover | None]]] = []
        if self._memory == 1:
            remedies += [(PARTS_AFTER, self._by_parts), (COUNT_AFTER, self._by_counting)]
        if self._memory > _LEAST_MEMORY:
            remedies += [(PIGEONHOLE_AFTER, self._by_pigeonhole)]
        for start, remedy in remedies:
            yield from self._until(start)
            # The root, with what the incumbent fixes by now.
            root = self._root.copy()
            converge(self._search, root, 1)
            is_open = root.bound >= self._search.cutoff and len(root.edges) > 1
            prover = remedy(root) if is_open else None
            if prover is not None:
                self._provers.append(prover)
                yield from self._turn_of(prover, _FAVOUR * _TURN)
        yield from self._until(math.inf)

    def _until(self, effort: float) -> Iterator[Prover]:
        while self.effort < effort:
            tree, *remedies = self._provers
            cutoff = self._search.cutoff
            ahead = [
                each
                for each in remedies
                if each.is_promising or each.bound - cutoff < _AHEAD * (tree.bound - cutoff)
            ]
            for prover in (tree, *remedies):
                turns = _FAVOUR if prover in ahead else 1.0
                if prover is tree and not ahead:
                    turns = _FAVOUR / 3
                yield from self._turn_of(prover, min(turns * _TURN, effort - self.effort))

    def _turn_of(self, prover: Prover, effort: float) -> Iterator[Prover]:
        end = self.effort + effort
        while self.effort < end:
            yield prover

    def _by_parts(self, root: Subproblem) -> Prover | None:
        labels = root.minor.parts() if len(root.edges) <= _MOST_SPLIT else None
        if labels is None:
            return None
        sizes = np.unique(labels, return_counts=True)[1]
        cells = root.left * (len(sizes) + min(root.costs.sum(), root.left * len(sizes)))
        if sizes.max() > LARGEST_PART * len(labels) or cells > MOST_CELLS:
            return None
        return ByParts(self._search, root, np.asarray(labels), explore)

    def _by_counting(self, root: Subproblem) -> Prover | None:
        search, leading = self._search, root.minor.leading_count()
        least_step = max(LEAST_STEP * (search.bound - search.damage), search.oracle.resolution)
        if leading is None or leading[0] <= least_step:
            return None
        return Counting(search, root, leading, explore, lambda capped: _Portfolio(search, capped, 0.9))

    def _by_pigeonhole(self, root: Subproblem) -> Prover | None:
        search, memory = self._search, self._memory / MOST_OPEN
        # The search under a cap runs a pigeonhole search of its own.
        if any(isinstance(prover, Counting) for prover in self._provers):
            return None
        converge(search, root, _PASSES)
        classes = classes_of(root) if root.bound >= search.cutoff else []
        if not classes:
            return None
        return Pigeonhole(search, root, classes, lambda child: _Portfolio(search, child, memory))


def explore(search: Search, node_limit: int | None) -> None:
    """Start the search's branch and bound, or go on with it. A large node counts as several."""
    if not search.stage.keeps(_Portfolio):
        root_of(search, briefly=True)
    if search.finished:
        return
    portfolio = search.stage.kept(_Portfolio, lambda: _Portfolio(search, root_of(search, briefly=True)))
    last = math.inf if node_limit is None else portfolio.effort + node_limit
    while portfolio.effort < last and not search.finished:
        portfolio.step()
        search.prove(portfolio.bound)
