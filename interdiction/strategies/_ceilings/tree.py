"""Branch and cut for one question: can an affordable choice reach the target? It goes depth first."""

from __future__ import annotations

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.strategies._ceilings.covering import (
    FREE,
    KEPT,
    MOST_ROWS,
    TAKEN,
    Node,
    Scratch,
    cheapest_cover,
    fill_lacks,
    reduced_costs,
)
from interdiction.strategies._ceilings.opponent import Opponent
from interdiction.strategies._ceilings.pool import Ceiling, Pool
from interdiction.strategies._ceilings.pseudocosts import Decision, Pseudocosts

_NODE_WORK = 40_000
_WHOLE = 1e-5
# How often the root may ask the opponent before it branches, and what a new ceiling must cut off to count.
_ROOT_ROUNDS = 200
_VIOLATION = 1e-3
# What the earlier covers weigh in a hedge, and the least share that still counts.
_MEMORY, _FORGOTTEN = 0.75, 1e-3


@attrs.frozen(eq=False)
class _Turn:
    """What is needed to backtrack to a node, and to try the branch in which its item is kept."""

    decision: Decision
    fixed: int
    taken: IntArray
    ceilings: IntArray


class Tree:
    """The target is never below the opponent's cutoff, and may rise while the search goes on."""

    def __init__(self, opponent: Opponent, pool: Pool, target: float) -> None:
        self._opponent, self._pool, self._target = opponent, pool, target
        self._costs = costs = opponent.costs
        self._status, self._places = np.zeros((2, len(costs)), dtype=np.int64)
        self._scratch, self._table = np.zeros(len(costs)), np.empty(0)
        self._recent = np.zeros(len(costs))
        self._random = np.random.default_rng(0)
        self._taken: IntArray = np.empty(0, dtype=np.int64)
        self._ceilings: IntArray = np.empty(0, dtype=np.int64)
        self._fixed: list[IntArray | int] = []
        self._turns: list[_Turn] = []
        self._pseudocosts = Pseudocosts(costs)
        self._decision: Decision | None = None
        self._rounds = 0
        self.exhausted = False

    @property
    def target(self) -> float:
        return max(self._target, self._opponent.cutoff)

    def step(self) -> int:
        """Relax the current node once, then cut, branch or go back. Returns the work done."""
        pool, costs, target = self._pool, self._costs, self.target
        pool.clock += 1
        left = float(self._opponent.limit - costs[self._taken].sum())
        rows, node = pool.rows, Node(self._status, costs, left, np.empty(pool.count))
        out_of_reach = fill_lacks(rows, node, target)
        work = _NODE_WORK + pool.size
        if out_of_reach >= 0:
            pool.used_at[out_of_reach] = pool.clock
        if left < 0 or out_of_reach >= 0:
            self._learn(-np.inf)
            self._go_back()
            return work
        if len(self._table) < MOST_ROWS * min(len(costs), pool.size):
            self._table = np.empty(MOST_ROWS * min(len(costs), 2 * pool.size))
        scratch = Scratch(self._table, self._places, self._scratch)
        items, shares, self._ceilings, multipliers, more = cheapest_cover(rows, node, self._ceilings, scratch)
        least, reduced = reduced_costs(rows, node, items, self._ceilings, multipliers, self._scratch)
        pool.used_at[self._ceilings] = pool.clock
        work += more
        self._learn(left - least)
        if least > left:
            self._go_back()
            return work
        is_whole = (shares * (1 - shares)).max(initial=0) < _WHOLE
        if is_whole or self._rounds < (self._opponent.rounds if self._turns else _ROOT_ROUNDS):
            self._rounds += 1
            work += self._opponent.effort
            if self._cut_off(items, shares, is_whole):
                return work
        self._branch(items, shares, reduced, left - least)
        return work

    def _cut_off(self, items: IntArray, shares: FloatArray, is_whole: bool) -> bool:
        """Ask the opponent, and say whether its answer is worth another relaxation."""
        opponent, taken, target = self._opponent, self._taken, self.target
        if not is_whole and (ceiling := opponent.hedge(*self._smoothed(items, shares))) is not None:
            if self._add_if_violated(ceiling, items, shares):
                return True
            ceiling = opponent.hedge(np.append(taken, items), np.append(np.ones(len(taken)), shares))
            return ceiling is not None and self._add_if_violated(ceiling, items, shares)
        # A threshold that varies gives different ceilings for one cover.
        chosen = items[shares > (0.5 if is_whole else self._random.triangular(0, 0.5, 1))]
        ceiling = opponent.answer(np.append(taken, chosen))
        return self._add_if_violated(ceiling, items, shares, is_whole) or self.target > target

    def _smoothed(self, items: IntArray, shares: FloatArray) -> tuple[IntArray, FloatArray]:
        """The cover, mixed with the last ones. A hedge against that serves more nodes than one against it."""
        recent = self._recent
        recent *= _MEMORY
        recent[items] += (1 - _MEMORY) * shares
        recent[recent < _FORGOTTEN] = 0
        mixed = np.where(self._status == FREE, recent, self._status == TAKEN)
        return mixed.nonzero()[0], mixed[mixed > 0]

    def _add_if_violated(
        self, ceiling: Ceiling, items: IntArray, shares: FloatArray, always: bool = False
    ) -> bool:
        reached = ceiling.worths[self._status[ceiling.items] == TAKEN].sum()
        if reached == np.inf or ceiling.constant + reached >= self.target:
            return False
        lack = self.target - (ceiling.constant + reached)
        self._scratch[items] = shares
        scaled = ceiling.worths == lack if lack == np.inf else np.minimum(ceiling.worths, lack) / lack
        cuts = self._scratch[ceiling.items] @ scaled < 1 - _VIOLATION
        self._scratch[items] = 0
        if cuts or always:
            self._pool.add(ceiling)
            self._ceilings = np.append(self._ceilings, self._pool.count - 1)
        return bool(cuts)

    def _branch(self, items: IntArray, shares: FloatArray, reduced: FloatArray, slack: float) -> None:
        is_fixed = np.abs(reduced) > slack
        self._fix(items[is_fixed & (reduced > 0)], KEPT)
        needed = items[is_fixed & (reduced < 0)]
        self._fix(needed, TAKEN)
        self._taken, self._rounds = np.append(self._taken, needed), 0
        if is_fixed.all():
            return
        at = np.where(is_fixed, -1, self._pseudocosts.merits(items, shares)).argmax()
        item, share = int(items[at]), float(shares[at])
        self._turns.append(
            _Turn(Decision(item, False, share, slack), len(self._fixed), self._taken, self._ceilings)
        )
        self._decision = Decision(item, True, 1 - share, slack)
        self._fix(item, TAKEN)
        self._taken = np.append(self._taken, item)

    def _go_back(self) -> None:
        if not self._turns:
            self.exhausted = True
            self._opponent.rule_out(self.target)
            return
        turn = self._turns.pop()
        while len(self._fixed) > turn.fixed:
            self._status[self._fixed.pop()] = FREE
        self._taken, self._ceilings, self._rounds = turn.taken, turn.ceilings, 0
        self._fix(turn.decision.item, KEPT)
        self._decision = turn.decision

    def _learn(self, slack: float) -> None:
        if self._decision is not None:
            self._pseudocosts.learn(self._decision, max(slack, -0.02 * self._opponent.limit))
            self._decision = None

    def _fix(self, items: IntArray | int, state: int) -> None:
        self._status[items] = state
        self._fixed.append(items)
