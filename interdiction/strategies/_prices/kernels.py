"""The compiled steps of a pass over the prices. Every rounding errs towards a higher bound."""

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.compiled import kernel

_EPSILON = 2.0**-52


@kernel
def prefixes(order: IntArray, added: FloatArray, costs: FloatArray, left: float) -> tuple[int, float, float]:
    """The length and damage of the longest affordable prefix, and a high chord of prefixes at the budget.

    No prices can bring the bound below that chord.
    """
    spent, damage, count = 0.0, 0.0, 0
    while count < len(order) and spent + costs[order[count]] <= left:
        spent += costs[order[count]]
        damage += added[count]
        count += 1

    # By turns, the steepest chord from its left end, and the flattest to its right end.
    chord, low_cost, low_damage = damage, spent, damage
    for _ in range(2 if count < len(order) else 0):
        slope, high_cost, high_damage, cost, total = -1.0, 0.0, 0.0, spent, damage
        for at in range(count, len(order)):
            cost += costs[order[at]]
            total += added[at]
            if total - low_damage > slope * (cost - low_cost):
                slope, high_cost, high_damage = (total - low_damage) / (cost - low_cost), cost, total
        cost, total = spent, damage
        for at in range(count - 1, -1, -1):
            cost -= costs[order[at]]
            total -= added[at]
            if high_damage - total < slope * (high_cost - cost):
                slope, low_cost, low_damage = (high_damage - total) / (high_cost - cost), cost, total
        chord = low_damage + slope * (left - low_cost)
    return count, damage, chord


@kernel
def conditional_gradient_step(
    order: IntArray,
    added: FloatArray,
    costs: FloatArray,
    left: float,
    step: float,
    boldness: float,
    prices: FloatArray,
    shares: FloatArray,
) -> tuple[float, FloatArray]:
    """Move the prices a step towards `added`, and the shares towards what the budget buys along `order`.

    With a `boldness`, the step is at most that multiple of the prices' squared length over their squared
    distance from `added`. Returns the step taken, and the keys by which to sort for the next pass.
    """
    if boldness:
        length, distance = 0.0, 0.0
        for at in range(len(order)):
            length += prices[order[at]] ** 2 / costs[order[at]]
            distance += (prices[order[at]] - added[at]) ** 2 / costs[order[at]]
        if 0 < boldness * length < step * distance:
            step = boldness * length / distance
    # With few digits in the step, the two weights of the average add up to 1 exactly.
    step = (int(step * 2.0**30) + (step < 1)) / 2.0**30

    keys = np.empty(len(order))
    for at in range(len(order)):
        edge = order[at]
        prices[edge] = ((1 - step) * prices[edge] + step * added[at]) * (1 + 2 * _EPSILON)
        keys[edge] = -prices[edge] / costs[edge]
        bought = 1.0 if left >= costs[edge] else max(left, 0.0) / costs[edge]
        shares[edge] += step * (bought - shares[edge])
        left -= costs[edge]
    return step, keys


@kernel
def knapsack(order: IntArray, prices: FloatArray, costs: FloatArray, left: float) -> tuple[float, float]:
    """A bound on the prices that the budget can buy, and the price for a unit of cost at which it runs out.

    It is computed from the dual, so it holds even if `order` is not quite by falling price for cost.
    """
    rate, spent = 0.0, 0.0
    for edge in order:
        spent += costs[edge]
        if spent > left:
            rate = prices[edge] / costs[edge]
            break
    bound = rate * left
    for edge in range(len(prices)):
        bound += max(prices[edge] - rate * costs[edge], 0.0)
    return bound * (1 + (len(prices) + 8) * _EPSILON), rate


@kernel
def fix_by_reduced_cost(
    prices: FloatArray, costs: FloatArray, rate: float, slack: float
) -> tuple[BoolArray, BoolArray, int]:
    """The edges to keep, those to remove, and how many: the other choice takes `slack` off the bound."""
    kept = np.empty(len(prices), dtype=np.bool_)
    removed = np.empty(len(prices), dtype=np.bool_)
    count = 0
    for edge in range(len(prices)):
        surplus = prices[edge] - rate * costs[edge]
        margin = slack + 4 * _EPSILON * (prices[edge] + rate * costs[edge])
        kept[edge] = -surplus > margin
        removed[edge] = surplus > margin
        count += abs(surplus) > margin
    return kept, removed, count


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
