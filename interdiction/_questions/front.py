"""Damage against budget."""

import math

import attrs
import numpy as np

from interdiction._engine.last_resort import last_resort
from interdiction._engine.naming import catalogue_for, noun_of
from interdiction._engine.postsolve import cost_of, without_idle
from interdiction._groups.problem import network_under
from interdiction._questions.cheapest_removal import cheapest_within
from interdiction._questions.front_by_solving import by_solving, by_trying_all
from interdiction._questions.parametric import ParametricSearch
from interdiction._questions.solve import clock_for
from interdiction._reports.text import flag_of
from interdiction.curves import Front, FrontPoint
from interdiction.errors import InputError
from interdiction.numeric import amount, on_grid, plain, resolution_of
from interdiction.problem import InterdictionProblem, removes_edges, wording_of
from interdiction.search import Search, state_of
from interdiction.strategies import Auto, Lagrangian
from interdiction.strategies._hull.corners import Candidate, Hull, candidate_of, corners_of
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
    with clock_for(problem, time_limit) as clock:
        return _trace(ParametricSearch(problem, clock), up_to)


def _trace(parametric: ParametricSearch, up_to: float) -> Front:
    cut_cost: float | None
    if parametric.whole.oracle.monotone:
        cut_cost, below_cut, proved = _cheapest_cut(parametric)
        search = parametric.search(below_cut)
        hull = Hull([candidate_of(search, search.budget.free)], [], proved=False)
        with parametric.clock.dispensable():
            hull = _hull_below_cut(parametric, search, hull, up_to)
    else:
        search, proved = parametric.search(up_to), True
        hull, cut_cost = by_trying_all(parametric, search)
    if not hull.proved:
        hull = _with_last_resort(parametric, search, hull, up_to)
    with parametric.clock.overtime():
        return _front_of(search, hull, cut_cost, up_to, proved=proved)


def _hull_below_cut(parametric: ParametricSearch, search: Search, start: Hull, up_to: float) -> Hull:
    """The hull of the removals that the search can afford. `start` has its first corner."""
    below_cut, budget = search.problem.budget, search.budget
    views = (stage.search for stage in search.stage.chain(exact=True))
    relaxable = next((view for view in views if not Lagrangian().objection(view)), None)
    if relaxable is None:
        start = attrs.evolve(start, proved=True)
        return by_solving(parametric, search, start, min(below_cut, up_to), doubling=True)
    end = min(up_to / budget.unit, budget.limit)
    if below_cut == math.inf:
        return hull_of(relaxable, 0, end)
    # The relaxation's last segment may lead to a removal that costs as much as a cut, or more.
    with search.limits.share(0.5):
        relaxed = hull_of(relaxable, 0, end)
    corners = [corner for corner in relaxed.corners if corner.cost <= budget.limit]
    hull = attrs.evolve(relaxed, corners=corners)
    if corners[-1].cost * budget.unit >= up_to:
        return hull
    with parametric.clock.dispensable():
        return by_solving(parametric, search, hull, below_cut, doubling=False)
    return attrs.evolve(hull, proved=False)


def _with_last_resort(parametric: ParametricSearch, search: Search, hull: Hull, up_to: float) -> Hull:
    """A hull that was stopped early still gets a corner that does damage, and a bound."""
    if hull.corners[-1].damage and hull.tangents:
        return hull
    corners, stopped = hull.corners, parametric.search(min(search.problem.budget, up_to))
    stopped.offer(corners[-1].removed if corners[-1].cost * search.budget.unit <= up_to else ())
    last_resort(stopped.stage)
    if stopped.damage < math.inf:
        corners = corners_of([*corners, candidate_of(search, stopped.best)], search)
    utmost = search.oracle.utmost_value
    tangents = hull.tangents or ([] if utmost is None else [(0.0, search.damage_at(utmost))])
    return Hull(corners, tangents, proved=False)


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
    if whole.oracle.utmost_value is not None or math.isfinite(whole.respond(whole.budget.removable).value):
        return None, math.inf, True
    if math.isinf(whole.respond(np.flatnonzero(np.asarray(whole.problem.costs) == 0)).value):
        field = wording_of(whole.problem).cut_price
        remedy = f"Give a {flag_of(field)} ({field}=)" if field else "Give them a cost"
        raise InputError(f"Free removals already cut the network, so there is no front. {remedy}.")
    with whole.limits.share(0.5):
        cut = cheapest_within(ParametricSearch(whole.problem, parametric.clock), math.inf, Auto(), 0)
    return cut.cost, max(parametric.below(cut.bound), 0), cut.gap == 0


def _without_idle(search: Search, corners: list[Candidate]) -> list[Candidate]:
    """At a true corner, only an edge that costs nothing can be idle."""
    if not len(search.budget.free) or not search.oracle.monotone:
        return corners
    trimmed = []
    for corner in corners:
        removed = corner.removed
        if not search.limits.expired:
            removed = without_idle(search.stage, np.sort(removed))
        trimmed.append(Candidate(removed, float(search.budget.costs[removed].sum()), corner.damage))
    return corners_of(trimmed, search)


def _front_point(search: Search, corner: Candidate) -> FrontPoint:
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
    """The corners of the least of the hull's tangents, from cost 0 to `end`."""
    if not hull.tangents:
        return ()
    slopes, heights = np.array(hull.tangents).T
    costs, tangent = [0.0], int(np.lexsort((slopes, heights))[0])
    while len(flatter := np.flatnonzero(slopes < slopes[tangent])) and costs[-1] < end:
        crossings = (heights[flatter] - heights[tangent]) / (slopes[tangent] - slopes[flatter])
        tangent = int(flatter[crossings.argmin()])
        costs.append(min(max(float(crossings.min()), costs[-1]), end))
    return tuple(
        (cost * search.budget.unit, search.baseline + state_of(search).responses.sign * hull.bound_at(cost))
        for cost in sorted({*costs, end})
    )
