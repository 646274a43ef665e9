"""From a stopped search to a result: idle edges go back, and the user's oracle has the last word."""

import math
from collections.abc import Callable

import attrs
import numpy as np

from interdiction._engine.clock import Clock
from interdiction._engine.naming import checked_findings, naming_of
from interdiction._engine.reductions import Stage
from interdiction.arrays import FloatArray, IntArray
from interdiction.findings import Measure
from interdiction.numeric import EPSILON, exact_sum, plain
from interdiction.oracle import Response
from interdiction.problem import InterdictionProblem, wording_of
from interdiction.result import Json, Result, relative_gap, status_of
from interdiction.strategy import Strategy

_LEAST_PRECISION = 1e-6
# Putting idle edges back gets this share of the time that is left, and the findings get the rest.
_FOR_IDLE_EDGES = 0.6
_NO_TIME = "The run was stopped before all the details of this answer were worked out. Give it more time."


def without_idle(stage: Stage, removed: IntArray) -> IntArray:
    """A minimal part of the removal that does no less damage, as far as the clock allows."""
    if not len(removed):
        return removed
    for each in reversed(list(stage.chain(exact=True))):
        if each.state.oracle.monotone and (needed := each.state.oracle.without_idle(removed)) is not None:
            return np.sort(needed)
    state = stage.state

    def damage_of(edges: IntArray) -> float:
        return state.damage_at(state.respond(edges).value)

    damage = damage_of(removed)
    enough = damage - state.incumbent.noise(damage) if damage < math.inf else damage
    return minimal_part(removed, state.budget.costs, lambda rest: damage_of(rest) >= enough, state.clock)


def minimal_part(
    edges: IntArray, costs: FloatArray, will_do: Callable[[IntArray], bool], clock: Clock
) -> IntArray:
    """Drop edges for as long as the rest still passes the test, which may take a response."""
    # Dear edges go first. Whole groups are tried before their halves, since free edges may be many.
    groups = [edges[np.argsort(-costs[edges], kind="stable")]] if len(edges) else []
    with clock.dispensable():
        while groups and clock.fits_a_response:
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
    clock = stage.state.clock
    with stage.recording("postsolve"), clock.overtime():
        with clock.share(_FOR_IDLE_EDGES):
            removed = without_idle(stage, stage.state.incumbent.removed)
        result = _result_for(stage, strategy, removed)
    return attrs.evolve(result, steps=tuple(stage.steps), seconds=stage.state.limits.elapsed)


def _result_for(stage: Stage, strategy: Strategy, removed: IntArray) -> Result:
    state = stage.state
    problem, incumbent = state.problem, state.incumbent
    before, after = state.responses.intact, state.respond(removed)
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
    details, findings = _described(problem, removed, before, after, state.clock)
    return Result(
        problem=problem.name,
        strategy=strategy.name,
        status=status_of(value, proved=proved),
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
        findings=findings,
        wording=wording_of(problem, details),
        seconds=0,
        **attrs.asdict(naming_of(problem, removed), recurse=False),
    )


def _described(
    problem: InterdictionProblem, removed: IntArray, before: Response, after: Response, clock: Clock
) -> tuple[dict[str, Json], tuple[Measure | str, ...]]:
    """The problem's details and findings, as far as it gets with them."""
    details: dict[str, Json] = {}
    found: list[Measure | str] = []
    with clock.dispensable():
        details = dict(problem.describe(removed, before, after))
        for finding in problem.findings(removed, before, after, details):
            found.append(finding)
        return details, checked_findings(problem, found)
    return details, (*checked_findings(problem, found), _NO_TIME)


def _guarantee(ratio: float | None, proved: bool, strategy: Strategy) -> float | None:
    # An approximation that happens to be optimal still reports the ratio of its own theorem.
    if proved and (ratio is None or strategy.exact):
        return 1
    return None if ratio is None else plain(ratio)
