"""From a stopped search to a result: idle edges go back, and the user's oracle has the last word."""

import math
from collections.abc import Callable

import attrs
import numpy as np

from interdiction._engine.clock import for_postsolve
from interdiction._engine.naming import findings_of, naming_of
from interdiction._engine.reductions import Stage
from interdiction._released import wording_of
from interdiction.arrays import FloatArray, IntArray
from interdiction.limits import Limits
from interdiction.numeric import EPSILON, exact_sum, plain
from interdiction.problem import InterdictionProblem
from interdiction.result import Result, Status, relative_gap
from interdiction.strategy import Strategy

_LEAST_PRECISION = 1e-6


def without_idle(stage: Stage, removed: IntArray, limits: Limits) -> IntArray:
    """A minimal part of the removal that does no less damage, as far as the limits allow."""
    if not len(removed):
        return removed
    for each in reversed(list(stage.chain(exact=True))):
        if each.state.oracle.monotone and (needed := each.state.oracle.without_idle(removed)) is not None:
            return np.sort(needed)
    state = stage.state

    def damage_of(edges: IntArray) -> float:
        return state.damage_at(state.responses.to(edges, limits).value)

    damage = damage_of(removed)
    enough = damage - state.incumbent.noise(damage) if damage < math.inf else damage
    return minimal_part(removed, state.budget.costs, lambda rest: damage_of(rest) >= enough, limits)


def minimal_part(
    edges: IntArray, costs: FloatArray, will_do: Callable[[IntArray], bool], limits: Limits
) -> IntArray:
    """Drop edges for as long as the rest still passes the test."""
    # Dear edges go first. Whole groups are tried before their halves, since free edges may be many.
    groups = [edges[np.argsort(-costs[edges], kind="stable")]] if len(edges) else []
    while groups and not limits.expired:
        group = groups.pop()
        if will_do(rest := np.setdiff1d(edges, group)):
            edges = rest
        elif len(group) > 1:
            groups += reversed(np.array_split(group, len(group) if len(group) <= 8 else 2))
    return edges


def cost_of(problem: InterdictionProblem, removed: IntArray) -> float:
    """What the removal costs, in the user's unit."""
    return exact_sum(np.asarray(problem.costs, dtype=np.float64)[removed])


def result_of(stage: Stage, strategy: Strategy) -> Result:
    """The result of a run that has stopped."""
    state = stage.state
    problem, incumbent, limits = state.problem, state.incumbent, for_postsolve(state.limits)
    removed = without_idle(stage, incumbent.removed, limits)
    before, after = state.responses.intact(limits), state.responses.to(removed, limits)
    damage = state.damage_at(after.value)
    noise = 2 * incumbent.noise(damage) if damage < math.inf else 0.0
    state.check_against_bound(removed, damage)
    # An operator that gives ranges may prove less after a removal than it did before.
    value = after.value if damage else before.value
    proved, bound = damage >= incumbent.bound - noise, incumbent.bound
    blur = 16 * EPSILON * incumbent.baseline
    if proved and not incumbent.resolution and 0 < _LEAST_PRECISION * abs(value) < blur:
        # The value has fallen so far that the baseline's last digits could hide a better removal.
        proved, bound = False, damage + noise
    status = Status.OPTIMAL if proved else Status.FEASIBLE
    details = dict(problem.describe(removed, before, after))
    return Result(
        problem=problem.name,
        strategy=strategy.name,
        status=Status.DISCONNECTED if math.isinf(value) else status,
        removed=tuple(removed.tolist()),
        cost=plain(cost_of(problem, removed)),
        budget=plain(problem.budget),
        baseline=plain(before.value),
        value=plain(value),
        bound=plain(value if proved else state.value_at(bound)),
        gap=0.0 if proved else relative_gap(damage, bound),
        guarantee=_guarantee(state.ratio, proved, strategy),
        tried_up_to=None if proved or state.oracle.monotone else state.tried_up_to,
        details=details,
        findings=findings_of(problem, removed, before, after, details),
        wording=wording_of(problem, details),
        seconds=state.limits.elapsed,
        **attrs.asdict(naming_of(problem, removed), recurse=False),
    )


def _guarantee(ratio: float | None, proved: bool, strategy: Strategy) -> float | None:
    # An approximation that happens to be optimal still reports the ratio of its own theorem.
    if proved and (ratio is None or strategy.exact):
        return 1
    return None if ratio is None else plain(ratio)
