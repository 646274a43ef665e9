"""Improving a removal by single edges: a tabu search that swings back and forth across the budget."""

import numpy as np

from interdiction.arrays import BoolArray
from interdiction.search import Search
from interdiction.strategies._prices.subproblem import Subproblem

_PATIENCE = 12
_TENURE = 4
# Far from the budget, this share of the way is covered in one step.
_STRIDE = 0.2


def improve_locally(search: Search, within: Subproblem, chosen: BoolArray) -> None:
    """Start from the chosen edges, affordable or not. Stop when no better removal turns up for a while."""
    minor, costs = within.minor, within.costs
    chosen = chosen.copy()
    frozen_until = np.zeros(len(costs), dtype=np.int64)
    best, step, last_step = -1.0, 0, _PATIENCE
    value = _damage(within, chosen)
    while len(costs) and step < last_step and not search.finished:
        step += 1
        changes = minor.changes(chosen)
        left = within.left - costs[chosen].sum()

        # The best affordable removal that is one edge away, or none.
        reached = np.where(chosen, value - changes, value + changes)
        reached[np.where(chosen, -costs, costs) > left] = -np.inf
        nearest = reached.argmax()
        if reached[nearest] > best * (1 + 1e-9):
            best, last_step = reached[nearest], step + _PATIENCE
            if within.damage + best > search.damage:
                neighbour = chosen.copy()
                neighbour[nearest] ^= True
                within.offer(search, neighbour, _damage(within, neighbour))

        movable = np.flatnonzero((chosen == (left < 0)) & (frozen_until <= step))
        if not len(movable):
            continue
        merit = changes[movable] / costs[movable]
        # Prices break the ties, which are many where it takes several edges to do any damage.
        merit += 1e-6 * within.prices[movable] / costs[movable]
        ranked = movable[np.argsort(merit if left < 0 else -merit, kind="stable")]
        moved = ranked[: max(np.searchsorted(costs[ranked].cumsum(), _STRIDE * abs(left)), 1)]
        chosen[moved] ^= True
        frozen_until[moved] = step + _TENURE + step % 3
        if len(moved) == 1:
            value += changes[moved[0]] * (-1 if left < 0 else 1)
        else:
            value, last_step = _damage(within, chosen), last_step + 1


def _damage(within: Subproblem, chosen: BoolArray) -> float:
    # Computed afresh, since a running sum loses the small digits.
    edges = np.flatnonzero(chosen)
    return within.minor.restrict(edges, edges[:0])[0]
