"""The compiled steps of a pass over the prices. Every rounding errs towards a higher bound."""

from typing import NamedTuple

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.compiled import inlined, kernel

FREE, KEPT, REMOVED = 0, 1, 2
_EPSILON = 2.0**-52
_TENURE, _STRIDE, _MOST_MOVED = 4, 0.2, 200


@inlined
def _sort(keys: FloatArray, order: IntArray, sorted_order: IntArray) -> None:
    """By falling key, which is not negative. A radix sort on the leading bits leaves little to insert."""
    count = len(order)
    source = order
    if count > 40:
        bits, spare = keys.view(np.int64), np.empty(count, dtype=np.int64)
        starts = np.zeros(4 * 256, dtype=np.int64)
        for edge in range(count):
            for digit in range(4):
                starts[256 * digit + (~bits[edge] >> (31 + 8 * digit) & 255)] += 1
        for digit in range(4):
            total, target = 0, sorted_order if digit & 1 else spare
            for at in range(256 * digit, 256 * digit + 256):
                starts[at], total = total, total + starts[at]
            for edge in source:
                at = 256 * digit + (~bits[edge] >> (31 + 8 * digit) & 255)
                target[starts[at]] = edge
                starts[at] += 1
            source = target
    effort = 40 * count
    for at in range(count):
        edge, place = source[at], at
        while place and keys[sorted_order[place - 1]] < keys[edge] and effort:
            sorted_order[place] = sorted_order[place - 1]
            place, effort = place - 1, effort - 1
        sorted_order[place] = edge


@inlined
def _chord(
    order: IntArray, added: FloatArray, costs: FloatArray, left: float
) -> tuple[float, int, int, float]:
    """A high chord of two prefixes: its height at the budget, their lengths, and the longer one's share."""
    spent, damage, count = 0.0, 0.0, 0
    while count < len(order) and spent + costs[order[count]] <= left:
        spent, damage, count = spent + costs[order[count]], damage + added[count], count + 1
    if count == len(order):
        return damage, count, count, 0.0
    # The steepest chord from the longest affordable prefix, and then the flattest to where that ends.
    rise, run, cost, total, low, high = -1.0, 1.0, 0.0, 0.0, count, count
    for at in range(count, len(order)):
        cost, total = cost + costs[order[at]], total + added[at]
        if total * run > rise * cost:
            rise, run, high = total, cost, at + 1
    beyond, top, cost, total = spent + run - left, damage + rise, run, rise
    for at in range(count - 1, -1, -1):
        cost, total = cost + costs[order[at]], total + added[at]
        if total * run < rise * cost:
            rise, run, low = total, cost, at
    return top - rise / run * beyond, low, high, 1 - beyond / run


@kernel
def capped_ceiling(
    order: IntArray, added: FloatArray, counts: FloatArray, multiplier: float, costs: FloatArray, left: float
) -> tuple[FloatArray, float, float]:
    """The damage less a multiple of the counts, the height of its chord, and the count on that chord."""
    ceiling, count = np.empty(len(order)), 0.0
    for at in range(len(order)):
        ceiling[at] = (max(added[at] - multiplier * counts[at], 0.0) + 2 * _EPSILON * added[at]) * (
            1 + _EPSILON
        )
    height, low, high, share = _chord(order, ceiling, costs, left)
    for at in range(high):
        count += counts[at] * (1.0 if at < low else share)
    return ceiling, height, count


@inlined
def _is_fixed(price: float, charge: float, slack: float) -> bool:
    return abs(price - charge) > slack + 4 * _EPSILON * (price + charge)


class Pass(NamedTuple):
    """Each edge of an `order` has `added` some damage. A ceiling is `height` plus the edges' `worths`."""

    order: IntArray
    added: FloatArray
    worths: FloatArray
    height: float


class Relaxation(NamedTuple):
    """The fields of a `Subproblem` that a pass reads and writes. `order` is room for the next order."""

    costs: FloatArray
    left: float
    constant: float
    prices: FloatArray
    shares: FloatArray
    order: IntArray


@kernel
def conditional_gradient_step(
    taken: Pass, relaxation: Relaxation, step: float, boldness: float, cutoff: float
) -> tuple[int, float, float, float, float, float, int]:
    """Move the prices a step towards the pass's worths, and the shares towards what its order buys.

    With a `boldness`, the step is at most that multiple of the prices' squared length over their squared
    distance from the worths.

    Returns the length and damage of the longest affordable prefix, a chord that no prices can bring the bound
    below, the new constant, the bound, the price at which the budget runs out, and how many edges it fixes.
    """
    order, added, worths, height = taken
    costs, left, constant, prices, shares, next_order = relaxation
    spent, damage, count = 0.0, 0.0, 0
    while count < len(order) and spent + costs[order[count]] <= left:
        spent, damage, count = spent + costs[order[count]], damage + added[count], count + 1
    if count == len(order):
        return count, damage, 0.0, constant, -np.inf, 0.0, 0
    if boldness:
        length, distance = 0.0, 0.0
        for at in range(len(order)):
            price, weight = prices[order[at]], 1 / costs[order[at]]
            length, distance = length + price * price * weight, distance + (price - worths[at]) ** 2 * weight
        if 0 < boldness * length < step * distance:
            step = boldness * length / distance
    # With few digits in the step, the two weights of the average add up to 1 exactly.
    step = (int(step * 2.0**30) + (step < 1)) / 2.0**30
    constant = (1 - step) * constant + step * height + 2 * _EPSILON * (abs(constant) + abs(height))

    keys = np.empty(len(order))
    for at in range(len(order)):
        prices[order[at]] = ((1 - step) * prices[order[at]] + step * worths[at]) * (1 + 2 * _EPSILON)
    for edge in range(len(order)):
        keys[edge] = prices[edge] / costs[edge] + 0.0
        shares[edge] *= 1 - step
    for at in range(count):
        shares[order[at]] += step
    shares[order[count]] += step * (left - spent) / costs[order[count]]
    _sort(keys, order, next_order)

    # The knapsack's bound comes from its dual, so it holds even if the order is not quite right.
    rate, spent = 0.0, 0.0
    for edge in next_order:
        spent += costs[edge]
        if spent > left:
            rate = keys[edge]
            break
    bought = rate * left
    for edge in range(len(prices)):
        bought += max(prices[edge] - rate * costs[edge], 0.0)
    bound = constant + bought + (len(prices) + 10) * _EPSILON * (bought + abs(constant))
    fixed = 0
    for edge in range(len(prices)):
        fixed += _is_fixed(prices[edge], rate * costs[edge], bound - cutoff)
    return count, damage, height + _chord(order, worths, costs, left)[0], constant, bound, rate, fixed


@kernel
def fix_by_reduced_cost(prices: FloatArray, costs: FloatArray, rate: float, slack: float) -> IntArray:
    """Each edge's state: it is fixed if the other choice takes `slack` off the bound."""
    states = np.zeros(len(prices), dtype=np.int64)
    for edge in range(len(prices)):
        if _is_fixed(prices[edge], rate * costs[edge], slack):
            states[edge] = REMOVED if prices[edge] > rate * costs[edge] else KEPT
    return states


@kernel
def after_fixing(
    states: IntArray, costs: FloatArray, prices: FloatArray, order: IntArray, left: float
) -> tuple[IntArray, IntArray, IntArray, float, float]:
    """The edges that go, those still free, their order, the budget left, and the prices of those that go."""
    gone, free = np.empty(len(states), dtype=np.int64), np.empty(len(states), dtype=np.int64)
    numbers, count, paid = np.empty(len(states), dtype=np.int64), 0, 0.0
    for edge in range(len(states)):
        if states[edge] == REMOVED:
            gone[count] = edge
            count += 1
            left -= costs[edge]
            paid += prices[edge]
    gone, count = gone[:count], 0
    for edge in range(len(states)):
        is_free = states[edge] == FREE and costs[edge] <= left
        free[count], numbers[edge] = edge, count if is_free else -1
        count += is_free
    new_order, place = np.empty(count + 1, dtype=np.int64), 0
    for edge in order:
        new_order[place] = numbers[edge]
        place += numbers[edge] >= 0
    return gone, free[:count], new_order[:count], left, paid * (1 + (len(gone) + 2) * _EPSILON)


@kernel
def tighter_budget(
    order: IntArray, prices: FloatArray, costs: FloatArray, left: float, rate: float, above: float
) -> tuple[FloatArray, float]:
    """Other costs and a tighter budget. Every removal whose prices add up to `above` or more fits them.

    Such a removal can forgo only a little of the surplus of prices over costs, so most of the budget is
    spoken for. Adding a multiple of that constraint to the budget's makes the best edges free, and leaves
    little for the rest.
    """
    bought, count = rate * left, 0
    for edge in range(len(costs)):
        bought += max(prices[edge] - rate * costs[edge], 0.0)
        count += prices[edge] > rate * costs[edge]
    slack = bought - above + 2 * (len(costs) + 8) * _EPSILON * (bought + abs(above))
    forgone, multiple = 0.0, 0.0
    for at in range(count - 1 if slack > 0 and rate else -1, -1, -1):
        surplus = prices[order[at]] - rate * costs[order[at]]
        forgone += surplus
        if forgone >= slack and surplus > 0:
            multiple = costs[order[at]] / surplus
            break
    if not multiple:
        return costs, left
    # Whole numbers again, on a scale where the margin is far above any rounding.
    tighter, scale, rest = np.empty(len(costs)), 2**24 / left, left + multiple * slack
    for edge in range(len(costs)):
        surplus = multiple * (prices[edge] - rate * costs[edge])
        rest -= min(max(surplus, 0.0), costs[edge])
        tighter[edge] = np.floor(max(costs[edge] - surplus, 0.0) * scale)
    return tighter, np.ceil(max(rest, 0.0) * scale) + 1


@kernel
def tabu_step(
    changes: FloatArray,
    costs: FloatArray,
    prices: FloatArray,
    left: float,
    clock: int,
    chosen: BoolArray,
    frozen_until: IntArray,
) -> tuple[int, float, int, float, float]:
    """Move edges towards the budget: back if `left` is negative, and otherwise away.

    Returns the edge that gives the best affordable neighbour before the move, or -1, and what it adds; then
    how many edges moved, what the first added, and the budget left.
    """
    nearest, most, is_over = -1, -np.inf, left < 0
    for edge in range(len(costs)):
        gain, price = (-changes[edge], -costs[edge]) if chosen[edge] else (changes[edge], costs[edge])
        if price <= left and gain > most:
            nearest, most = edge, gain
    # Far from the budget, a share of the way is covered in one step.
    stride, moved, added = _STRIDE * abs(left), 0, 0.0
    while moved < _MOST_MOVED:
        best, merit = -1, -np.inf
        for edge in range(len(costs)):
            if chosen[edge] == is_over and frozen_until[edge] <= clock:
                # Prices break the ties, which are many where it takes several edges to do any damage.
                own = (changes[edge] + 1e-6 * prices[edge]) / (-costs[edge] if is_over else costs[edge])
                if own > merit:
                    best, merit = edge, own
        if best < 0 or (moved and costs[best] > stride):
            break
        stride, left = stride - costs[best], left + (costs[best] if is_over else -costs[best])
        chosen[best], frozen_until[best] = not is_over, clock + _TENURE + clock % 3
        moved, added = moved + 1, -changes[best] if is_over else changes[best]
    return nearest, most, moved, added, left


@kernel
def concave_corners(costs: FloatArray, added: FloatArray) -> IntArray:
    """The lengths of the prefixes that are corners of the concave hull of all prefixes' costs and damages."""
    counts = np.empty(len(costs) + 1, dtype=np.int64)
    runs, rises = np.empty(len(costs) + 1), np.empty(len(costs) + 1)
    counts[0] = top = 0
    for at in range(len(costs)):
        run, rise = costs[at], added[at]
        while top and rise * runs[top] >= rises[top] * run:
            run += runs[top]
            rise += rises[top]
            top -= 1
        top += 1
        counts[top], runs[top], rises[top] = at + 1, run, rise
    return counts[: top + 1]
