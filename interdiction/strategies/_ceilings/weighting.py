"""The compiled local search: swap items until every ceiling reaches the target (row weighting).

A ceiling that stays short gains weight at each step, which drives the search out of a local optimum.
"""

from typing import NamedTuple

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import inlined, light_kernel
from interdiction.strategies._ceilings.pool import Rows

_TENURE = 3


@inlined
def _shortfall(lack: float) -> float:
    return lack if lack > 1e-13 else 0.0


class Question(NamedTuple):
    """Is there a choice whose `costs` are within the `limit`, and that lifts each ceiling to the `target`?"""

    costs: FloatArray
    limit: float
    target: float


class Memory(NamedTuple):
    """Each ceiling's weight, and when each item last moved, in steps of the `clock`."""

    weights: FloatArray
    moved_at: IntArray
    clock: int


@light_kernel
def seek_cover(
    pool: Rows, question: Question, start: IntArray, memory: Memory, allowed: int
) -> tuple[bool, IntArray, int, int]:
    """Whether the choice that it ends with is a cover, that choice, the clock, and the work done."""
    starts, items, worths, constants = pool
    costs, limit, target = question
    weights, moved_at, clock = memory
    count, size = len(constants), starts[len(constants)]
    # The pool by columns, and scaled so that each ceiling lacks 1.
    ends = np.zeros(len(costs) + 2, dtype=np.int64)
    for at in range(size):
        ends[items[at] + 2] += 1
    for item in range(len(costs)):
        ends[item + 2] += ends[item + 1]
    rows, by_column, scaled = np.empty(size, dtype=np.int64), np.empty(size), np.empty(size)
    lacks = np.empty(count)
    for ceiling in range(count):
        lack = target - constants[ceiling] if constants[ceiling] < target else 0.0
        lacks[ceiling] = 1.0 if lack > 0 else 0.0
        for at in range(starts[ceiling], starts[ceiling + 1]):
            place = ends[items[at] + 1]
            ends[items[at] + 1] += 1
            scaled[at] = 1.0 if worths[at] >= lack else worths[at] / lack
            rows[place], by_column[place] = ceiling, scaled[at]

    chosen, gains = np.empty(len(costs) + 1, dtype=np.int64), np.zeros(len(costs))
    is_chosen = np.zeros(len(costs), dtype=np.int64)
    length, left, work = 0, limit, 4 * size + 3 * len(costs)
    allowed += work
    while True:
        best = -1
        if length < len(start):
            best = start[length]
        else:
            start, merit, short = start[:0], 0.0, 0
            for ceiling in range(count):
                if _shortfall(lacks[ceiling]):
                    short += 1
                    weights[ceiling] += 1
                    for at in range(starts[ceiling], starts[ceiling + 1]):
                        gains[items[at]] += weights[ceiling] * min(scaled[at], lacks[ceiling])
                    work += 2 * (starts[ceiling + 1] - starts[ceiling])
            if not short or work > allowed:
                return not short, chosen[:length], clock, work
            clock += 1
            for ceiling in range(count):
                if _shortfall(lacks[ceiling]):
                    for at in range(starts[ceiling], starts[ceiling + 1]):
                        item = items[at]
                        gain, gains[item] = gains[item] / costs[item], 0
                        is_tabu = is_chosen[item] or moved_at[item] + _TENURE + clock % 3 > clock
                        wins_tie = gain == merit and gain > 0 and moved_at[item] < moved_at[best]
                        if not is_tabu and (gain > merit or wins_tie):
                            best, merit = item, gain
            work += 2 * count + 50
            if best < 0:
                continue
            moved_at[best] = clock
        chosen[length], is_chosen[best] = best, 1
        length, left = length + 1, left - costs[best]
        for at in range(ends[best], ends[best + 1]):
            lacks[rows[at]] -= by_column[at]
        while left < 0:
            worst, least = 0, np.inf
            for place in range(length - 1):
                item, loss = chosen[place], 0.0
                for at in range(ends[item], ends[item + 1]):
                    lack = lacks[rows[at]]
                    loss += weights[rows[at]] * (_shortfall(lack + by_column[at]) - _shortfall(lack))
                work += ends[item + 1] - ends[item]
                loss /= min(costs[item], -left)
                if loss < least or (loss == least and moved_at[item] < moved_at[chosen[worst]]):
                    worst, least = place, loss
            item = chosen[worst]
            for at in range(ends[item], ends[item + 1]):
                lacks[rows[at]] += by_column[at]
            for place in range(worst, length - 1):
                chosen[place] = chosen[place + 1]
            length, left, is_chosen[item], moved_at[item] = length - 1, left + costs[item], 0, clock
