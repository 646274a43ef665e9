"""The compiled relaxation of a node: what does it cost, at least, to lift every ceiling to the target?

A ceiling is live while it lacks something of the target. Its worths are capped at what it lacks and scaled to
a lack of 1, which makes a covering row. A dual simplex method finds the cheapest fractional cover, and takes
rows in only as it violates them. Nothing rests on its accuracy: the bound and the fixing are worked out
afresh from its multipliers, and hold for any that are not negative.
"""

from typing import NamedTuple

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import inlined, light_kernel
from interdiction.strategies._ceilings.pool import Rows

FREE, TAKEN, KEPT = 0, 1, 2
MOST_ROWS = 120
# The rows taken in after each look at the whole pool.
_BATCH = 6
_MOST_PIVOTS = 1500
_SLACK = 1e-6
# A cover that costs more than this share of the budget that is left settles the node.
_TOO_DEAR = 1 + 1e-4


class Node(NamedTuple):
    """Each item's `status` and cost, the budget `left`, and what each ceiling `lacks` of the target."""

    status: IntArray
    costs: FloatArray
    left: float
    lacks: FloatArray


class Scratch(NamedTuple):
    """Room for the simplex table, and for two numbers an item. Those must be zeros, and are left so.

    An item's place is its column plus 1, or minus its row less 1.
    """

    table: FloatArray
    places: IntArray
    shares: FloatArray


class _Simplex(NamedTuple):
    """Row i of the table, from `i * stride` on, gives `basic[i]` in terms of the `nonbasic`.

    A variable is an item, or the surplus of ceiling -1 - variable. The basic ones have `values`. The others
    have `reduced` costs, and are `at_one` or at 0.
    """

    table: FloatArray
    stride: int
    basic: IntArray
    nonbasic: IntArray
    values: FloatArray
    reduced: FloatArray
    at_one: FloatArray


@inlined
def _scaled(worth: float, lack: float) -> float:
    return 1.0 if worth >= lack else worth / lack


@light_kernel
def fill_lacks(rows: Rows, node: Node, target: float) -> int:
    """Fill in what the ceilings lack. Returns one that can no longer reach the target, or -1."""
    starts, items, worths, constants = rows
    status, costs, left, lacks = node
    for ceiling in range(len(constants)):
        taken, affordable = 0.0, 0.0
        for at in range(starts[ceiling], starts[ceiling + 1]):
            state = status[items[at]]
            taken += worths[at] if state == TAKEN else 0.0
            affordable += worths[at] if (state == FREE) & (costs[items[at]] <= left) else 0.0
        is_reached = taken == np.inf or constants[ceiling] + taken >= target
        lacks[ceiling] = 0.0 if is_reached else target - (constants[ceiling] + taken)
        if affordable * (1 + 1e-12) < lacks[ceiling]:
            return ceiling
    return -1


@light_kernel
def _most_violated(rows: Rows, lacks: FloatArray, ceilings: IntArray, shares: FloatArray) -> IntArray:
    """The few of these ceilings that the shares cover least."""
    starts, items, worths, _ = rows
    found, covers = np.empty(_BATCH, dtype=np.int64), np.empty(_BATCH)
    count, enough = 0, 1 - 10 * _SLACK
    for ceiling in ceilings:
        lack, covered = lacks[ceiling], 0.0
        if lack < np.inf:
            for at in range(starts[ceiling], starts[ceiling + 1]):
                covered += shares[items[at]] * min(worths[at], lack)
            covered /= lack
        else:
            for at in range(starts[ceiling], starts[ceiling + 1]):
                if worths[at] == np.inf:
                    covered += shares[items[at]]
        if covered < enough:
            count = min(count + 1, _BATCH)
            place = count - 1
            while place and covers[place - 1] > covered:
                found[place], covers[place] = found[place - 1], covers[place - 1]
                place -= 1
            found[place], covers[place] = ceiling, covered
            if count == _BATCH:
                enough = covers[_BATCH - 1]
    return found[:count]


@light_kernel
def _dual_simplex(simplex: _Simplex, height: int, width: int, room: float) -> tuple[float, int]:
    """Pivot until the rows hold or the cost has risen by `room`. Returns the rise, and the pivots."""
    table, stride, basic, nonbasic, values, reduced, at_one = simplex
    rise = 0.0
    for pivots in range(_MOST_PIVOTS):
        row, excess = -1, _SLACK
        for at in range(height):
            beyond = max(-values[at], values[at] - 1 if basic[at] >= 0 else 0.0)
            if beyond > excess:
                row, excess = at, beyond
        if row < 0 or rise > room:
            return rise, pivots
        sign = 1.0 if values[row] < 0 else -1.0
        pivot_row = table[row * stride : row * stride + width]
        # The long step: columns that only go from one bound to the other do so without a pivot.
        column, ratio, passed = -1, np.inf, 0.0
        while True:
            column, ratio, pull = -1, np.inf, 0.0
            for at in range(width):
                rate = sign * pivot_row[at] * (1 - 2 * at_one[at])
                if rate > 1e-9 and abs(reduced[at]) < ratio * rate:
                    column, ratio, pull = at, abs(reduced[at]) / rate, rate
            if column < 0:
                return rise, _MOST_PIVOTS
            rise += excess * (ratio - passed)
            passed = ratio
            if nonbasic[column] < 0 or pull >= excess - _SLACK:
                break
            for at in range(height):
                values[at] += table[at * stride + column] * (1 - 2 * at_one[column])
            at_one[column] = 1 - at_one[column]
            excess -= pull
        pivot, goal = pivot_row[column], 0.0 if sign > 0 else 1.0
        step = (goal - values[row]) / pivot
        for at in range(width):
            pivot_row[at] /= -pivot
        pivot_row[column] = 1 / pivot
        for other in range(height + 1):
            changed = table[other * stride : other * stride + width] if other < height else reduced[:width]
            factor = changed[column]
            if other != row and factor != 0:
                changed[column] = 0
                for at in range(width):
                    changed[at] += factor * pivot_row[at]
                if other < height:
                    values[other] += factor * step
        values[row], at_one[column] = at_one[column] + step, goal
        basic[row], nonbasic[column] = nonbasic[column], basic[row]
    return rise, _MOST_PIVOTS


@light_kernel
def cheapest_cover(
    rows: Rows, node: Node, first_ceilings: IntArray, scratch: Scratch
) -> tuple[IntArray, FloatArray, IntArray, FloatArray, int]:
    """The items in play with their shares, the binding ceilings with their multipliers, and the work done."""
    starts, items, worths, _ = rows
    status, costs, left, lacks = node
    table, places, shares = scratch
    stride = len(table) // MOST_ROWS
    basic, nonbasic = np.empty(MOST_ROWS, dtype=np.int64), np.empty(stride, dtype=np.int64)
    values, reduced, at_one = np.empty(MOST_ROWS), np.empty(stride), np.empty(stride)
    simplex = _Simplex(table, stride, basic, nonbasic, values, reduced, at_one)
    in_play, live = np.empty(stride, dtype=np.int64), np.empty(len(lacks), dtype=np.int64)
    live_count = live_entries = 0
    for ceiling in range(len(lacks)):
        if lacks[ceiling] > 0:
            live[live_count] = ceiling
            live_count += 1
            live_entries += starts[ceiling + 1] - starts[ceiling]

    height = width = work = pivots = 0
    ceilings, spent = first_ceilings, 0.0
    while pivots < _MOST_PIVOTS:
        for ceiling in ceilings:
            if ceiling >= len(lacks) or lacks[ceiling] <= 0:
                continue
            row = height
            if height == MOST_ROWS:
                # The table is full, so the row with the most surplus makes way.
                surplus = _SLACK
                for at in range(height):
                    if basic[at] < 0 and values[at] > surplus:
                        row, surplus = at, values[at]
            if row == MOST_ROWS:
                pivots = _MOST_PIVOTS
                break
            height = max(height, row + 1)
            new = table[row * stride : (row + 1) * stride]
            for at in range(width):
                new[at] = 0
            basic[row], values[row] = -1 - ceiling, -1.0
            for at in range(starts[ceiling], starts[ceiling + 1]):
                item, share = items[at], _scaled(worths[at], lacks[ceiling])
                if status[item] != FREE or costs[item] > left:
                    continue
                if not places[item]:
                    for other in range(height):
                        table[other * stride + width] = 0
                    # Unequal costs keep the method from stalling.
                    reduced[width] = costs[item] / left * (1 + 1e-7 * (item * 61 % 97))
                    in_play[width], nonbasic[width], at_one[width] = item, item, 0
                    width += 1
                    places[item] = width
                values[row] += share * shares[item]
                if places[item] > 0:
                    new[places[item] - 1] += share
                else:
                    source = table[(-1 - places[item]) * stride :]
                    for column in range(width):
                        new[column] += share * source[column]
        rise, made = _dual_simplex(simplex, height, width, _TOO_DEAR - spent)
        spent += rise
        pivots += made + 1
        for at in range(width):
            if nonbasic[at] >= 0:
                places[nonbasic[at]], shares[nonbasic[at]] = at + 1, at_one[at]
        for at in range(height):
            if basic[at] >= 0:
                places[basic[at]], shares[basic[at]] = -1 - at, values[at]
        work += (made + len(ceilings)) * (height + 8) * width // 6
        if not spent <= _TOO_DEAR:
            break
        ceilings = _most_violated(rows, lacks, live[:live_count], shares)
        work += live_entries
        if not len(ceilings):
            break

    chosen, multipliers, count = np.empty(width), np.empty(width), 0
    for at in range(width):
        item = in_play[at]
        chosen[at] = min(max(shares[item], 0.0), 1.0)
        places[item], shares[item] = 0, 0
        if nonbasic[at] < 0 and reduced[at] > 0:
            nonbasic[count], multipliers[count] = -1 - nonbasic[at], reduced[at] * left
            count += 1
    return in_play[:width], chosen, nonbasic[:count], multipliers[:count], work


@light_kernel
def reduced_costs(
    rows: Rows,
    node: Node,
    in_play: IntArray,
    ceilings: IntArray,
    multipliers: FloatArray,
    credits: FloatArray,
) -> tuple[float, FloatArray]:
    """A lower bound on the cost of a cover, and each item's reduced cost.

    Taking an item raises the bound by a positive reduced cost, and keeping it by the size of a negative one.
    `credits` is scratch space, which must be zeros and is left so.
    """
    starts, items, worths, _ = rows
    least, scale = 0.0, 0.0
    for row in range(len(ceilings)):
        least += multipliers[row]
        for at in range(starts[ceilings[row]], starts[ceilings[row] + 1]):
            credits[items[at]] += multipliers[row] * _scaled(worths[at], node.lacks[ceilings[row]])
    reduced = np.empty(len(in_play))
    for at in range(len(in_play)):
        reduced[at] = node.costs[in_play[at]] - credits[in_play[at]]
        least += min(reduced[at], 0.0)
        scale += node.costs[in_play[at]] + credits[in_play[at]]
    for ceiling in ceilings:
        for at in range(starts[ceiling], starts[ceiling + 1]):
            credits[items[at]] = 0
    return least - 1e-12 * (scale + abs(least)), reduced
