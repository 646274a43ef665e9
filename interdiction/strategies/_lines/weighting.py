"""The compiled local search: swap items until every line reaches the target (row weighting).

A line that stays short gains weight at each step, which drives the search out of a local optimum.
"""

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import inlined, kernel

_TENURE = 3


@inlined
def _shortfall(lack: float) -> float:
    return lack if lack > 1e-13 else 0.0


@kernel
def seek_cover(
    starts: IntArray,
    items: IntArray,
    worths: FloatArray,
    constants: FloatArray,
    costs: FloatArray,
    limit: float,
    target: float,
    start: IntArray,
    weights: FloatArray,
    moved_at: IntArray,
    clock: int,
    allowed: int,
) -> tuple[bool, IntArray, int, int]:
    """Whether the choice that it ends with is a cover, that choice, the clock, and the work done."""
    count, size = len(constants), starts[len(constants)]
    # The pool by columns, and scaled so that each line lacks 1.
    ends = np.zeros(len(costs) + 2, dtype=np.int64)
    for at in range(size):
        ends[items[at] + 2] += 1
    for item in range(len(costs)):
        ends[item + 2] += ends[item + 1]
    rows, by_column, scaled = np.empty(size, dtype=np.int64), np.empty(size), np.empty(size)
    lacks = np.empty(count)
    for line in range(count):
        lack = target - constants[line] if constants[line] < target else 0.0
        lacks[line] = lack > 0
        for at in range(starts[line], starts[line + 1]):
            place = ends[items[at] + 1]
            ends[items[at] + 1] += 1
            scaled[at] = 1.0 if worths[at] >= lack else worths[at] / lack
            rows[place], by_column[place] = line, scaled[at]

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
            for line in range(count):
                if _shortfall(lacks[line]):
                    short += 1
                    weights[line] += 1
                    for at in range(starts[line], starts[line + 1]):
                        gains[items[at]] += weights[line] * min(scaled[at], lacks[line])
                    work += 2 * (starts[line + 1] - starts[line])
            if not short or work > allowed:
                return not short, chosen[:length], clock, work
            clock += 1
            for line in range(count):
                if _shortfall(lacks[line]):
                    for at in range(starts[line], starts[line + 1]):
                        item = items[at]
                        gain, gains[item] = gains[item] / costs[item], 0
                        is_tabu = is_chosen[item] or moved_at[item] + _TENURE + clock % 3 > clock
                        if (
                            gain
                            and not is_tabu
                            and (gain > merit or (gain == merit and moved_at[item] < moved_at[best]))
                        ):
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
