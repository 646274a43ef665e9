"""The part of a front that no relaxation gives: one exact solve for each optimum that could be a corner."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from interdiction._engine.postsolve import cost_of
from interdiction._questions.parametric import ParametricSearch
from interdiction.arrays import as_removal
from interdiction.errors import InputError
from interdiction.search import Search, state_of
from interdiction.strategies._auto import Auto
from interdiction.strategies._every_removal import affordable_removals
from interdiction.strategies._hull.corners import Hull, candidate_of, corners_of
from interdiction.strategies._plans import UNPROVED


def by_solving(
    parametric: ParametricSearch, search: Search, start: Hull, end: float, *, doubling: bool
) -> Hull:
    """Extend a hull from its last corner to the cost `end`, stepping down through the optima from there.

    With `doubling`, that is done for ever larger budgets, so that the cheap end is known first.
    """
    budget, limits = search.budget, search.limits
    corners, proved = start.corners, start.proved
    covered = cost_of(search.problem, corners[-1].removed)
    end = min(end, cost_of(search.problem, budget.removable))
    most = state_of(search).utmost_damage()
    cheapest = float(budget.costs[budget.priced].min(initial=math.inf)) * budget.unit
    while covered < end and corners[-1].damage < most:
        tried = reach = min(max(2 * covered, cheapest), end) if doubling else end
        while tried > covered:
            if limits.expired:
                proved, reach = False, end
                break
            with limits.share(0.5):
                solved = parametric.run(Auto(), tried)
            with parametric.clock.essential():
                removed, cost = parametric.needed(solved)
                point = candidate_of(search, removed)
            corners = corners_of([*corners, point], search)
            proved &= state_of(solved).incumbent.closed
            # Nothing cheaper does more damage, so a new corner must lie where the hull is still below that.
            level_at = np.interp(
                point.damage, [each.damage for each in corners], [each.cost for each in corners]
            )
            tried = min(parametric.below(cost), float(level_at) * budget.unit * (1 + 1e-9))
        covered = reach
    proved = proved and all(search.respond(corner.removed).at_worst is None for corner in corners)
    return Hull(corners, start.tangents or ([(0.0, most)] if most < math.inf else []), proved)


def by_trying_all(parametric: ParametricSearch, search: Search) -> tuple[Hull, float | None]:
    """The hull of an oracle that is not monotone, and the cost of the cheapest cut."""
    best = {0.0: candidate_of(search, as_removal(()))}
    likely, is_exact = _likely_corners(parametric, search.problem.budget), True
    with parametric.clock.dispensable():
        for removed in itertools.chain(likely, affordable_removals(search.budget)):
            point = candidate_of(search, as_removal(removed))
            is_exact &= search.respond(removed).at_worst is None
            if point.damage > best.setdefault(point.cost, point).damage:
                best[point.cost] = point
            if search.limits.expired:
                break
    cut = min((cost for cost, point in best.items() if point.damage == math.inf), default=math.inf)
    if cut == 0:
        raise InputError(
            "Free edges already leave the operator no solution, so there is no front. Give them costs."
        )
    corners = corners_of((point for cost, point in best.items() if cost < cut), search)
    hull = Hull(corners, [], proved=is_exact and not search.limits.expired)
    return hull, None if cut == math.inf else cost_of(search.problem, best[cut].removed)


def _likely_corners(parametric: ParametricSearch, up_to: float) -> Iterator[list[int]]:
    """Good removals at ever larger budgets, since enumeration may never get beyond the cheap end."""
    for budget in parametric.doubling(up_to):
        with parametric.clock.essential(), parametric.clock.share(0.15):
            removed, _ = parametric.needed(parametric.run(UNPROVED, budget))
        yield removed.tolist()
