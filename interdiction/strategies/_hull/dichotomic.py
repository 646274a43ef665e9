"""The hull from a Lagrangian oracle, by dichotomic search.

The best trade-off at a chord's slope lies above the chord, or proves it.
"""

from collections import deque

import numpy as np

from interdiction.arrays import IntArray
from interdiction.errors import StrategyError
from interdiction.numeric import EPSILON
from interdiction.oracle import LagrangianOracle
from interdiction.search import Search
from interdiction.strategies._hull.corners import (
    Candidate,
    Hull,
    candidate_of,
    corners_of,
    exact_step,
    is_corner,
)

# The oracle sees charges that are rounded, so its best trade-off may fall short by a few last digits.
_MARGIN = 1e-14


def dichotomic_search(search: Search, oracle: LagrangianOracle, low: float, high: float) -> Hull:
    """The hull, proved between these two costs if time allows."""
    budget, step = search.budget, exact_step(search)
    removable = np.isfinite(budget.costs)

    def point(removed: IntArray) -> Candidate:
        return candidate_of(search, np.union1d(removed, budget.free))

    points = [point(budget.free), point(budget.removable)]
    most = points[1].damage
    if np.isinf(most):
        raise StrategyError(
            f"{type(oracle).__name__} gave an infinite value, which a LagrangianOracle must not. "
            "Cap the value with a penalty, or subclass Oracle."
        )
    tangents = [(0.0, most)]
    chords = deque([(points[0], points[1])] if most > points[0].damage else [])
    rounding, sharp = 4 * EPSILON * (most + abs(search.baseline)), True
    is_complete = False
    with search.stage.state.clock.dispensable():
        while chords and not search.finished:
            left, right = chords.popleft()
            if right.damage <= left.damage or right.cost <= low or left.cost > high:
                continue
            slope = (right.damage - left.damage) / (right.cost - left.cost)
            found = point(oracle.best_tradeoff(np.where(removable, slope * budget.costs, np.inf)))
            height = max(each.damage - slope * each.cost for each in (found, left, right))
            tangents.append((slope, height + _MARGIN * most))
            if is_corner(step, left, found, right):
                points.append(found)
                chords += [(left, found), (found, right)]
            elif step and right.cost - left.cost > 1:
                # A corner lies at least this far above the chord. Any nearer, and rounding could hide it.
                sharp &= step / (right.cost - left.cost) > rounding
        is_complete = not chords
    return Hull(corners_of(points, search), tangents, proved=sharp and is_complete)
