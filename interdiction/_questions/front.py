"""Damage against budget."""

import math

import attrs
import numpy as np

from interdiction._engine.clock import for_postsolve, interruptible
from interdiction._engine.naming import catalogue_for, noun_of
from interdiction._engine.postsolve import cost_of, without_idle
from interdiction._groups.problem import network_under
from interdiction._questions.cheapest_removal import cheapest_within
from interdiction._questions.front_by_solving import by_solving, by_trying_all
from interdiction._questions.parametric import ParametricSearch
from interdiction._questions.solve import clock
from interdiction._released import wording_of
from interdiction._reports.text import flag_of
from interdiction.curves import Front, FrontPoint
from interdiction.errors import InputError
from interdiction.numeric import amount, on_grid, plain, resolution_of
from interdiction.problem import InterdictionProblem, removes_edges
from interdiction.search import Search, stage_of, state_of
from interdiction.strategies import Auto, Lagrangian
from interdiction.strategies._hull.corners import Hull, Point, corners_of, point_of
from interdiction.strategies._lagrangian import hull_of


def front(problem: InterdictionProblem, *, up_to: float = math.inf, time_limit: float | None = 60) -> Front:
    """Trace damage against budget, from cost 0 until the cost `up_to` is covered or no more can be damaged.

    The problem's own budget plays no part. A time limit or Ctrl-C returns the points so far, unproved.
    With only a plain oracle, as for paths and tours, it is the hull of the removals within `up_to`.

    >>> from interdiction import Network
    >>> from interdiction_plugins.mst import MSTInterdiction
    >>> path = Network.from_edges([("a", "b", 1), ("b", "c", 6)])
    >>> [(point.cost, point.value) for point in front(MSTInterdiction(path, penalty=10)).points]
    [(0, 7), (1, 16), (2, 20)]
    """
    up_to = amount(up_to, "The cost up to which to trace", infinite=True)
    with clock(problem, time_limit) as limits:
        return _trace(ParametricSearch(problem, limits), up_to)


def _trace(parametric: ParametricSearch, up_to: float) -> Front:
    limits = parametric.whole.limits
    if not parametric.whole.oracle.monotone:
        search = parametric.search(up_to)
        return _front_of(search, *by_trying_all(parametric, search), up_to, proved=True)
    cut_cost, limit, proved = _cheapest_cut(parametric)
    search = parametric.search(limit)
    unit = search.budget.unit
    hull = Hull([point_of(search, search.budget.free)], [], proved=False)
    with interruptible(limits):
        views = (stage.search for stage in stage_of(search).chain(exact=True))
        stage = next((view for view in views if not Lagrangian().objection(view)), None)
        if stage is None:
            hull = by_solving(
                parametric, search, attrs.evolve(hull, proved=True), min(limit, up_to), doubling=True
            )
        elif limit == math.inf:
            hull = hull_of(stage, 0, min(up_to / unit, search.budget.limit))
        else:
            # The relaxation's last segment may lead to a removal that costs as much as a cut, or more.
            with limits.share(0.5):
                relaxed = hull_of(stage, 0, min(up_to / unit, search.budget.limit))
            corners = [corner for corner in relaxed.corners if corner.cost <= search.budget.limit]
            hull = attrs.evolve(relaxed, corners=corners)
            if corners[-1].cost * unit < up_to:
                start, hull = hull, attrs.evolve(hull, proved=False)
                hull = by_solving(parametric, search, start, limit, doubling=False)
    return _front_of(search, hull, cut_cost, up_to, proved=proved)


def _front_of(search: Search, hull: Hull, cut_cost: float | None, up_to: float, *, proved: bool) -> Front:
    problem, limits, unit = search.problem, search.limits, search.budget.unit
    corners = hull.corners[: 1 + sum(corner.cost * unit < up_to * (1 - 1e-15) for corner in hull.corners)]
    points = tuple(_front_point(search, corner) for corner in _without_idle(search, corners))
    through_points = tuple((point.cost, point.value) for point in points)
    within = min(search.budget.limit, float(search.budget.costs[search.budget.removable].sum()))
    end = max(corners[-1].cost, min(up_to / unit, within))
    envelope = through_points if hull.proved else _envelope(search, hull, end)
    if envelope and not proved and cut_cost is not None and problem.budget < up_to:
        # Any further cost may buy a cut that was not found.
        envelope += ((min(up_to, cut_cost), state_of(search).responses.sign * math.inf),)
    return Front(
        problem=problem.name,
        baseline=plain(search.baseline),
        points=points,
        # An edge whose cost rounds to 0 beside the others counts as free.
        proved=proved and hull.proved and not cost_of(problem, search.budget.free),
        envelope=envelope,
        cut_cost=cut_cost,
        seconds=limits.elapsed,
        item_noun=noun_of(problem) or ("edge" if removes_edges(problem) else "item"),
        network=network_under(problem),
        wording=wording_of(problem),
        catalogue=catalogue_for(problem, (corner.removed for corner in corners)),
        cost_step=resolution_of(np.asarray(problem.costs, dtype=np.float64)),
    )


def _cheapest_cut(parametric: ParametricSearch) -> tuple[float | None, float, bool]:
    """Its cost, the largest budget that is known not to buy one, and whether the two are neighbours."""
    whole = parametric.whole
    if math.isfinite(whole.respond(whole.budget.removable).value):
        return None, math.inf, True
    if math.isinf(whole.respond(np.flatnonzero(np.asarray(whole.problem.costs) == 0)).value):
        field = wording_of(whole.problem).cut_price
        remedy = f"Give a {flag_of(field)} ({field}=)" if field else "Give them a cost"
        raise InputError(f"Free removals already cut the network, so there is no front. {remedy}.")
    with whole.limits.share(0.5):
        cut = cheapest_within(ParametricSearch(whole.problem, whole.limits), math.inf, Auto(), 0)
    return cut.cost, max(parametric.below(cut.bound), 0), cut.gap == 0


def _without_idle(search: Search, corners: list[Point]) -> list[Point]:
    """At a true corner, only an edge that costs nothing can be idle."""
    if not len(search.budget.free) or not search.oracle.monotone:
        return corners
    limits, trimmed = for_postsolve(search.limits), []
    for corner in corners:
        removed = (
            corner.removed
            if limits.expired
            else without_idle(stage_of(search), np.sort(corner.removed), limits)
        )
        trimmed.append(Point(removed, float(search.budget.costs[removed].sum()), corner.damage))
    return corners_of(trimmed, search)


def _front_point(search: Search, corner: Point) -> FrontPoint:
    budget, value = search.budget, state_of(search).value_at(corner.damage)
    if search.problem.lowers_value and not search.oracle.resolution:
        # Taking the damage from a far larger baseline would lose digits.
        value = search.respond(corner.removed).value
    cost = (
        cost_of(search.problem, corner.removed)
        if budget.rounded
        else on_grid(corner.cost * budget.unit, budget.unit)
    )
    return FrontPoint(plain(cost), plain(value), corner.removed)


def _envelope(search: Search, hull: Hull, end: float) -> tuple[tuple[float, float], ...]:
    """The corners of the least of the hull's lines, from cost 0 to `end`."""
    if not hull.lines:
        return ()
    slopes, heights = np.array(hull.lines).T
    costs, line = [0.0], int(np.lexsort((slopes, heights))[0])
    while len(flatter := np.flatnonzero(slopes < slopes[line])) and costs[-1] < end:
        crossings = (heights[flatter] - heights[line]) / (slopes[line] - slopes[flatter])
        line = int(flatter[crossings.argmin()])
        costs.append(min(max(float(crossings.min()), costs[-1]), end))
    return tuple(
        (cost * search.budget.unit, search.baseline + state_of(search).responses.sign * hull.bound_at(cost))
        for cost in sorted({*costs, end})
    )
