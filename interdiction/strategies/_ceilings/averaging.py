"""Fictitious play: the average of hedges is a ceiling, and its best knapsack bounds the gain.

It needs no tree and no simplex table, so it gives the first bound on many thousands of items.
"""

import math

import numpy as np

from interdiction.numeric import EPSILON
from interdiction.strategies._ceilings.opponent import Opponent
from interdiction.strategies._ceilings.pool import Ceiling, Pool

_ASKS_EVERY = 8
# The incumbent counts as so many rounds. Early hedges against poor chances would spoil the average for long.
_HEAD_START = 10
# So within the first rounds, it starts again if an incumbent of many items is unlike the one it started from.
_YOUNG, _MANY, _ALIKE = 100, 12, 0.7


class Averaging:
    """Each hedge is against the average of the knapsacks so far. Without hedges, a step does no work."""

    def __init__(self, opponent: Opponent, pool: Pool) -> None:
        self._opponent, self._pool = opponent, pool
        self._worths, self._shares = np.zeros((2, len(opponent.costs)))
        self._constant, self._rounds, self._start = 0.0, 0, opponent.best[:0]

    def step(self) -> int:
        opponent, costs = self._opponent, self._opponent.costs
        best = opponent.best
        is_new = self._rounds < _YOUNG and len(best) >= _MANY and np.isin(best, self._start).mean() < _ALIKE
        if is_new or not self._rounds:
            self._start, self._rounds = best, 0
            self._shares[:] = 0
            self._shares[best] = 1
        played = self._shares.nonzero()[0]
        ceiling = opponent.hedge(played, self._shares[played])
        if ceiling is None or not math.isfinite(ceiling.constant + ceiling.worths.sum()):
            return 0
        self._rounds += 1
        step = 2 / (self._rounds + 1)
        self._worths *= 1 - step
        self._worths[ceiling.items] += step * ceiling.worths
        self._constant += step * (ceiling.constant - self._constant)
        worths, ratios = self._worths, self._worths / costs
        most = min(int(opponent.limit // costs.min(initial=math.inf)) + 1, len(costs))
        order = np.argpartition(-ratios, most - 1)[:most] if most else played
        order = order[np.argsort(-ratios[order], kind="stable")]
        bought = np.clip((opponent.limit - costs[order].cumsum()) / costs[order] + 1, 0, 1)
        bound = (self._constant + worths[order] @ bought) * (1 + 8 * (self._rounds + most) * EPSILON)
        opponent.rule_out(math.nextafter(bound, math.inf))
        head_start = _HEAD_START if len(self._start) else 0
        step = 2 / (self._rounds + 1 + head_start)
        self._shares *= 1 - step
        self._shares[order] += step * bought
        work = opponent.effort + 100 * len(costs)
        if self._rounds % _ASKS_EVERY:
            return work
        # It tries by turns the items with the best worth for their cost, and those chosen most often.
        if self._rounds // _ASKS_EVERY % 2 == 0:
            order = played[np.argsort(-self._shares[played])]
        opponent.answer(order[costs[order].cumsum() <= opponent.limit])
        if self._rounds.bit_count() == 1:
            scale = 1 + 8 * self._rounds * EPSILON
            self._pool.add(Ceiling(self._constant * scale, worths.nonzero()[0], worths[worths > 0] * scale))
        return 2 * work
