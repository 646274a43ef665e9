"""The searches on one pool, by turns: for a proof, for a better choice, and for a lower bound.

Turns are measured in work, not in time, so that a run repeats.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from interdiction.strategies._ceilings.averaging import Averaging
from interdiction.strategies._ceilings.opponent import Opponent
from interdiction.strategies._ceilings.pool import Pool
from interdiction.strategies._ceilings.tree import Tree
from interdiction.strategies._ceilings.weighting import Memory, Question, seek_cover

_FIRST_TURN = 2_000_000
_GROWTH = 1.25
_KERNEL_WORK = 5_000_000


class CeilingSearch:
    """The searches on one pool of ceilings. It can be paused, and goes on where it was."""

    def __init__(self, opponent: Opponent) -> None:
        self.opponent, self.pool = opponent, Pool()
        self._tree = Tree(opponent, self.pool, -math.inf)
        self._local, self._descent = LocalSearch(opponent, self.pool), _Descent(opponent, self.pool)
        self._averaging = Averaging(opponent, self.pool)
        self._turn, self._cutoff_at_pause = float(_FIRST_TURN), opponent.cutoff
        self._steps = self._by_turns()
        self.work = 0

    def run(self, most_work: float = math.inf) -> None:
        if self.opponent.cutoff > self._cutoff_at_pause:
            # Another search has found a better removal, and the hedge against that is often nearly exact.
            self._steps = self._by_turns()
        end = self.work + most_work
        while self.work < end and not self.is_over:
            self.work += next(self._steps)()
        self._cutoff_at_pause = self.opponent.cutoff

    @property
    def is_over(self) -> bool:
        return self._tree.exhausted or self.opponent.finished

    def _by_turns(self) -> Iterator[Callable[[], int]]:
        opponent, local, descent, averaging = self.opponent, self._local, self._descent, self._averaging
        # A search that has stopped making progress gets ever fewer turns.
        idle = {"local": 0, "averaging": 0}
        while True:
            turn, cutoff, gap = self._turn, opponent.cutoff, opponent.bound - opponent.cutoff
            yield from self._turn_of(averaging.step, 4 * turn / 3 ** idle["averaging"])
            has_paid = opponent.bound - opponent.cutoff < 0.95 * gap
            idle["averaging"] = max(idle["averaging"] - 1, 0) if has_paid else min(idle["averaging"] + 1, 6)
            yield from self._turn_of(self._tree.step, turn)
            yield from self._turn_of(local.step, turn / (1 + idle["local"]))
            idle["local"] = 0 if opponent.cutoff > cutoff else idle["local"] + 1
            descent.reconsider()
            yield from self._turn_of(descent.step, turn / 4)
            self._turn *= _GROWTH

    def _turn_of(self, step: Callable[[], int], work: float) -> Iterator[Callable[[], int]]:
        end, before = self.work + work, -1
        while before < self.work < end:
            before = self.work
            yield step


class LocalSearch:
    """Looks for a choice that no known ceiling keeps below the cutoff, and puts it to the opponent."""

    def __init__(self, opponent: Opponent, pool: Pool) -> None:
        self._opponent, self._pool = opponent, pool
        self._chosen, self._cutoff = opponent.best, opponent.cutoff
        self._weights = np.ones(0)
        self._moved_at = np.zeros(len(opponent.costs), dtype=np.int64)
        self._clock = 10

    def step(self) -> int:
        opponent, pool = self._opponent, self._pool
        if opponent.cutoff > self._cutoff:
            self._chosen, self._cutoff = opponent.best, opponent.cutoff
        known = self._weights if len(self._weights) <= pool.count else self._weights[:0]
        self._weights = np.append(known, np.ones(pool.count - len(known)))
        question = Question(opponent.costs, float(opponent.limit), float(opponent.cutoff))
        memory = Memory(self._weights, self._moved_at, self._clock)
        allowed = min(_KERNEL_WORK, 100 * pool.size)
        is_cover, self._chosen, self._clock, work = seek_cover(
            pool.rows, question, self._chosen, memory, allowed
        )
        if is_cover:
            pool.add(opponent.answer(self._chosen))
            work += opponent.effort
        return work + 20_000


class _Descent:
    """Rules out targets between the cutoff and the bound. The higher the target, the smaller its tree."""

    def __init__(self, opponent: Opponent, pool: Pool) -> None:
        self._opponent, self._pool = opponent, pool
        self._tree: Tree | None = None
        self._stride, self._turns = 0.5, 0

    def reconsider(self) -> None:
        """Give up a target that has had its turns for a higher one."""
        self._turns += 1
        if self._turns > 2:
            self._tree, self._stride = None, self._stride / 2

    def step(self) -> int:
        cutoff, bound = self._opponent.cutoff, self._opponent.bound
        if self._tree is None or not cutoff < self._tree.target <= bound:
            top = cutoff + max(abs(cutoff), 1) / self._stride**2
            target = top if bound == math.inf else bound - self._stride * (bound - cutoff)
            if not cutoff < target < math.inf:
                return _KERNEL_WORK
            self._tree, self._turns = Tree(self._opponent, self._pool, target), 0
        work = self._tree.step()
        if self._tree.exhausted:
            self._stride = min(0.5, self._stride * (1.5 if self._turns else 2))
            self._tree = None
        return work
