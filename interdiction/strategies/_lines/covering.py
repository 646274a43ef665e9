"""The compiled relaxation of a node: what does it cost, at least, to lift every line to the target?

A line is live while it lacks something of the target. Its worths are capped at what it lacks and scaled to a
lack of 1, which makes a covering row. A dual simplex method finds the cheapest fractional cover, and takes
rows in only as it violates them. Nothing rests on its accuracy: the bound and the fixing are worked out
afresh from its multipliers, and hold for any that are not negative.
"""

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import inlined, kernel

FREE, TAKEN, KEPT = 0, 1, 2
MOST_ROWS = 120
# The rows taken in after each look at the whole pool.
_BATCH = 6
_MOST_PIVOTS = 1500
_SLACK = 1e-6


@inlined
def _scaled(worth: float, lack: float) -> float:
    return 1.0 if worth >= lack else worth / lack


@kernel
def lacks_of(
    starts: IntArray,
    items: IntArray,
    worths: FloatArray,
    constants: FloatArray,
    used_at: IntArray,
    status: IntArray,
    costs: FloatArray,
    left: float,
    target: float,
    clock: int,
) -> tuple[bool, FloatArray]:
    """Whether every line can still reach the target, and what each lacks of it."""
    lacks = np.empty(len(constants))
    for line in range(len(constants)):
        taken, open_ = 0.0, 0.0
        for at in range(starts[line], starts[line + 1]):
            state = status[items[at]]
            taken += worths[at] if state == TAKEN else 0.0
            open_ += worths[at] if (state == FREE) & (costs[items[at]] <= left) else 0.0
        is_dead = taken == np.inf or constants[line] + taken >= target
        lacks[line] = 0.0 if is_dead else target - (constants[line] + taken)
        if open_ * (1 + 1e-12) < lacks[line]:
            used_at[line] = clock
            return False, lacks
    return True, lacks


@kernel
def most_violated(
    starts: IntArray,
    items: IntArray,
    worths: FloatArray,
    lacks: FloatArray,
    lines: IntArray,
    shares: FloatArray,
) -> IntArray:
    """The few of these lines that the shares cover least."""
    found, covers = np.empty(_BATCH, dtype=np.int64), np.empty(_BATCH)
    count, enough = 0, 1 - 10 * _SLACK
    for line in lines:
        lack, covered = lacks[line], 0.0
        if lack < np.inf:
            for at in range(starts[line], starts[line + 1]):
                covered += shares[items[at]] * min(worths[at], lack)
            covered /= lack
        else:
            for at in range(starts[line], starts[line + 1]):
                covered += shares[items[at]] * (worths[at] == np.inf)
        if covered < enough:
            count = min(count + 1, _BATCH)
            place = count - 1
            while place and covers[place - 1] > covered:
                found[place], covers[place] = found[place - 1], covers[place - 1]
                place -= 1
            found[place], covers[place] = line, covered
            if count == _BATCH:
                enough = covers[_BATCH - 1]
    return found[:count]


@kernel
def dual_simplex(
    table: FloatArray,
    stride: int,
    height: int,
    width: int,
    basic: IntArray,
    nonbasic: IntArray,
    values: FloatArray,
    reduced: FloatArray,
    at_one: FloatArray,
    room: float,
) -> tuple[float, int]:
    """Pivot until the rows hold or the cost has risen by `room`. Returns the rise, and the pivots.

    Row i of the table gives `basic[i]` in terms of the `nonbasic`. A variable is an item, or the surplus of
    line -1 - variable.
    """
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


@kernel
def cheapest_cover(
    starts: IntArray,
    items: IntArray,
    worths: FloatArray,
    lacks: FloatArray,
    status: IntArray,
    costs: FloatArray,
    left: float,
    first_lines: IntArray,
    table: FloatArray,
    places: IntArray,
    shares: FloatArray,
) -> tuple[IntArray, FloatArray, IntArray, FloatArray, int]:
    """The items in play with their shares, the binding lines with their multipliers, and the work done.

    `table`, `places` and `shares` are scratch space. The last two must be zeros, and are left so.
    """
    stride = len(table) // MOST_ROWS
    basic, nonbasic = np.empty(MOST_ROWS, dtype=np.int64), np.empty(stride, dtype=np.int64)
    values, reduced, at_one = np.empty(MOST_ROWS), np.empty(stride), np.empty(stride)
    in_play, live = np.empty(stride, dtype=np.int64), np.empty(len(lacks), dtype=np.int64)
    height, width, spent, work, count, entries = 0, 0, 0.0, 0, 0, 0
    for line in range(len(lacks)):
        live[count] = line
        count += lacks[line] > 0
        entries += (starts[line + 1] - starts[line]) * (lacks[line] > 0)
    lines, pivots, is_first = first_lines, 0, True
    while (is_first or len(lines)) and pivots < _MOST_PIVOTS and spent <= 1 + 1e-4:
        for line in lines:
            if line >= len(lacks) or lacks[line] <= 0:
                continue
            row = height
            if height == MOST_ROWS:
                for at in range(height):
                    if basic[at] < 0 and values[at] > (_SLACK if row == height else values[row]):
                        row = at
            if row == MOST_ROWS:
                pivots = _MOST_PIVOTS
                break
            height = max(height, row + 1)
            new = table[row * stride : (row + 1) * stride]
            for at in range(width):
                new[at] = 0
            basic[row], values[row] = -1 - line, -1.0
            for at in range(starts[line], starts[line + 1]):
                item, share = items[at], _scaled(worths[at], lacks[line])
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
        rise, made = dual_simplex(
            table, stride, height, width, basic, nonbasic, values, reduced, at_one, 1 + 1e-4 - spent
        )
        spent, pivots, is_first = spent + rise, pivots + made + 1, False
        for at in range(width):
            if nonbasic[at] >= 0:
                places[nonbasic[at]], shares[nonbasic[at]] = at + 1, at_one[at]
        for at in range(height):
            if basic[at] >= 0:
                places[basic[at]], shares[basic[at]] = -1 - at, values[at]
        work += (made + len(lines)) * (height + 8) * width // 6
        if spent <= 1 + 1e-4:
            lines = most_violated(starts, items, worths, lacks, live[:count], shares)
            work += entries

    chosen, multipliers, count = np.empty(width), np.empty(width), 0
    for at in range(width):
        item = in_play[at]
        chosen[at] = min(max(shares[item], 0.0), 1.0)
        places[item], shares[item] = 0, 0
        if nonbasic[at] < 0 and reduced[at] > 0:
            nonbasic[count], multipliers[count] = -1 - nonbasic[at], reduced[at] * left
            count += 1
    return in_play[:width], chosen, nonbasic[:count], multipliers[:count], work


@kernel
def reduced_costs(
    starts: IntArray,
    items: IntArray,
    worths: FloatArray,
    lacks: FloatArray,
    costs: FloatArray,
    in_play: IntArray,
    lines: IntArray,
    multipliers: FloatArray,
    prices: FloatArray,
) -> tuple[float, FloatArray]:
    """A lower bound on the cost of a cover, and each item's reduced cost.

    Taking an item raises the bound by a positive reduced cost, and keeping it by the size of a negative one.
    `prices` is scratch space, which must be zeros and is left so.
    """
    least, scale = 0.0, 0.0
    for row in range(len(lines)):
        least += multipliers[row]
        for at in range(starts[lines[row]], starts[lines[row] + 1]):
            prices[items[at]] += multipliers[row] * _scaled(worths[at], lacks[lines[row]])
    reduced = np.empty(len(in_play))
    for at in range(len(in_play)):
        reduced[at] = costs[in_play[at]] - prices[in_play[at]]
        least += min(reduced[at], 0.0)
        scale += costs[in_play[at]] + prices[in_play[at]]
    for line in lines:
        for at in range(starts[line], starts[line + 1]):
            prices[items[at]] = 0
    return least - 1e-12 * (scale + abs(least)), reduced
