"""From a search that has stopped to a result: idle edges go back, and the user's oracle has the last word."""

import math

import numpy as np

from interdiction.arrays import IntArray
from interdiction.limits import Limits
from interdiction.network import Edge
from interdiction.numeric import exact_sum, on_grid, plain
from interdiction.problem import InterdictionProblem, NetworkProblem
from interdiction.result import Result, Status, relative_gap
from interdiction.search import Search
from interdiction.strategy import Strategy

_LEAST_PRECISION = 1e-6


def without_idle(search: Search, removed: IntArray, limits: Limits) -> IntArray:
    """A minimal part of the removal that does the same damage, as far as the limits allow."""
    if not len(removed):
        return removed
    for stage in reversed(list(search._stages(exact=True))):
        if (needed := stage.oracle.without_idle(removed)) is not None:
            return np.sort(needed)

    def damage_of(edges: IntArray) -> float:
        return search.damage_at(search._responses.to(edges, limits).value)

    damage = damage_of(removed)
    enough = damage - search._standing.noise(damage) if damage < math.inf else damage
    # Dear edges go back first. Whole groups are tried before their halves, since free edges may be many.
    groups = [removed[np.argsort(-search.budget.costs[removed], kind="stable")]]
    while groups and not limits.expired:
        group = groups.pop()
        rest = np.setdiff1d(removed, group)
        if damage_of(rest) >= enough:
            removed = rest
        elif len(group) > 1:
            groups += reversed(np.array_split(group, len(group) if len(group) <= 8 else 2))
    return removed


def cost_of(problem: InterdictionProblem, removed: IntArray) -> float:
    """What the removal costs, in the user's unit."""
    return exact_sum(np.asarray(problem.costs, dtype=np.float64)[removed])


def edges_of(problem: InterdictionProblem, removed: IntArray) -> tuple[Edge, ...]:
    """The edges by name and at the problem's own costs, if the problem has a network."""
    if not isinstance(problem, NetworkProblem):
        return ()
    # By columns: `Network.edge` for each takes many seconds when a removal has a million.
    network, positions = problem.network, removed.tolist()
    tails, heads = (
        [network.vertices[end] for end in ends[removed].tolist()] for ends in (network.tails, network.heads)
    )
    costs = np.asarray(problem.costs, dtype=np.float64)[removed].tolist()
    ids = [None if network.edge_ids is None else network.edge_ids[edge] for edge in positions]
    return tuple(map(Edge, positions, tails, heads, network.weights[removed].tolist(), costs, ids))


def value_at(search: Search, damage: float) -> float:
    """The operator's value after this damage."""
    return on_grid(search.baseline + search._responses.sign * damage, search.oracle.resolution)


def result_of(search: Search, strategy: Strategy) -> Result:
    """Close the search."""
    problem, standing, limits = search.problem, search._standing, search.limits._for_closing()
    removed = without_idle(search, search.best, limits)
    before, after = search._responses.intact(limits), search._responses.to(removed, limits)
    damage = search.damage_at(after.value)
    noise = 2 * standing.noise(damage) if damage < math.inf else 0.0
    search._check_against_bound(removed, damage)
    # An operator that gives ranges may prove less after a removal than it did before.
    value = after.value if damage else before.value
    proved, bound = damage >= standing.bound - noise, standing.bound
    if proved and not standing.resolution and 0 < _LEAST_PRECISION * abs(value) < noise:
        # The value has fallen so far that the baseline's last digits could hide a better removal.
        proved, bound = False, damage + noise
    status = Status.OPTIMAL if proved else Status.FEASIBLE
    return Result(
        problem=problem.name,
        strategy=strategy.name,
        status=Status.DISCONNECTED if math.isinf(value) else status,
        removed=tuple(removed.tolist()),
        edges=edges_of(problem, removed),
        cost=plain(cost_of(problem, removed)),
        budget=plain(problem.budget),
        baseline=plain(before.value),
        value=plain(value),
        bound=plain(value if proved else value_at(search, bound)),
        gap=0.0 if proved else relative_gap(damage, bound),
        guarantee=_guarantee(search._ratio, proved, strategy),
        details=dict(problem.describe(removed, before, after)),
        seconds=search.limits.elapsed,
    )


def _guarantee(ratio: float | None, proved: bool, strategy: Strategy) -> float | None:
    # An approximation that happens to be optimal still has its own theorem.
    if proved and (ratio is None or strategy.exact):
        return 1
    return None if ratio is None else plain(ratio)
