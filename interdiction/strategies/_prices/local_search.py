"""Improving a removal by single edges: a tabu search that swings back and forth across the budget."""

import numpy as np

from interdiction.arrays import BoolArray
from interdiction.search import Search
from interdiction.strategies._prices.kernels import tabu_step
from interdiction.strategies._prices.subproblem import Subproblem

_PATIENCE = 12


def improve_locally(search: Search, within: Subproblem, chosen: BoolArray) -> None:
    """Start from the chosen edges, affordable or not. Stop when no better removal turns up for a while."""
    minor, costs = within.minor, within.costs
    chosen = chosen.copy()
    frozen_until = np.zeros(len(costs), dtype=np.int64)
    best, step, last_step = -1.0, 0, _PATIENCE
    value, left = _damage(within, chosen), within.left - costs[chosen].sum()
    while len(costs) and step < last_step and not search.finished:
        step += 1
        before, changes = chosen.copy(), np.ascontiguousarray(minor.changes(chosen), dtype=np.float64)
        nearest, gain, moved, added, left = tabu_step(
            changes, costs, within.prices, left, step, chosen, frozen_until
        )
        if value + gain > best * (1 + 1e-9):
            best, last_step = value + gain, step + _PATIENCE
            if within.damage + best > search.damage:
                before[nearest] ^= True
                within.offer(search, before, _damage(within, before))
        if moved > 1:
            value, last_step = _damage(within, chosen), last_step + 1
        else:
            value += added


def _damage(within: Subproblem, chosen: BoolArray) -> float:
    # Computed afresh, since a running sum loses the small digits.
    edges = chosen.nonzero()[0]
    return within.minor.restrict(edges, edges[:0])[0]
