"""What worths, hedges, a planner and a linear program promise. Each check yields a sentence a fault."""

import math
import random
from collections.abc import Iterator

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.budget import in_whole_units
from interdiction.limits import Limits
from interdiction.linear import LinearOracle, Model
from interdiction.members import Members
from interdiction.oracle import Oracle, Response, worst_value, worths_of
from interdiction.planner import Planner, Threat
from interdiction.testing._truth import Truth, listed, mask_of, positions

_HEDGES, _GROUPS = 6, 5
# HiGHS solves to this share of the value, however exact the oracle's own method is.
_PROGRAM_TOLERANCE = 1e-6


def worths(truth: Truth) -> Iterator[str]:
    """The ceiling of a response holds for every further removal."""
    for mask, response in enumerate(truth.responses):
        if response.worths is not None:
            further = truth.masks[truth.masks & mask == mask]
            yield from _ceiling(truth, f"The response to removing {listed(mask)}", response, mask, further)


def hedge(truth: Truth) -> Iterator[str]:
    """The ceiling of a hedge holds for every removal."""
    yield from _hedges(truth, "", truth.oracle, truth.masks)


def planner(truth: Truth) -> Iterator[str]:
    """A planner's ceilings hold for every removal that its threat can afford, by edges and by groups."""
    for groups, costs, budget in _threats(truth):
        owners = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
        edges = np.array([edge for group in groups for edge in group], dtype=np.int64)
        members = Members.of(owners, edges, len(groups), len(truth.costs))
        units = in_whole_units(costs, budget)
        plans = truth.oracle.planner(members.threat_to_edges(Threat.of(units)), Limits())
        if plans is None:
            continue
        lost = truth.masks[:1]
        for group in groups:
            lost = np.append(lost, lost | mask_of(group))
        affordable = np.unique(lost[truth.totals(units.costs) <= units.limit])
        under = (
            f"With a budget of {budget:g} for the groups of edges {groups} at the costs {costs.tolist()}, "
        )
        for mask in truth.samples():
            said = f"{under}with_worths({listed(mask)}, ...)"
            response = plans.with_worths(positions(mask), given := truth.responses[mask])
            if fault := _malformed(truth, response):
                yield f"{said} {fault}"
            elif (response.value, response.at_worst) != (given.value, given.at_worst):
                yield f"{said} has the value {response.value:.15g}. Keep the response's value and at_worst."
            else:
                yield from _ceiling(truth, said, response, mask, affordable)
        yield from _hedges(truth, under, plans, affordable)


def program(truth: Truth) -> Iterator[str]:
    """The program is that of the problem, and has the values of an overridden `respond`."""
    oracle, lowers = truth.oracle, truth.problem.lowers_value
    assert isinstance(oracle, LinearOracle)
    model = Model(oracle.program(), f"{type(oracle).__name__}.program")
    if model.sign != truth.sign:
        yield f"The program has maximise={not lowers}, but lowers_value is {lowers}. Make them the same."
    if (last := model.edges.max(initial=-1)) >= len(truth.costs):
        yield f"The program has an edge {last}, but the edges are 0 to {len(truth.costs) - 1}. Give it hits."
    if type(oracle).respond is LinearOracle.respond:
        return
    for mask in dict.fromkeys([0, *(1 << edge for edge in range(truth.count)), *truth.samples()]):
        value = model.solve(model.attacked_by(listed(mask)))[1]
        low, high = sorted([truth.values[mask], worst_value(truth.responses[mask])])
        slack = max(truth.tolerance, _PROGRAM_TOLERANCE * abs(value) if math.isfinite(value) else 0)
        if not low - slack <= value <= high + slack:
            yield (
                f"By respond, {truth.says(mask)}, but the program gives {value:.15g}. Both must state the "
                "same operator: check the rows, the charges and the hits."
            )


def _threats(truth: Truth) -> Iterator[tuple[list[list[int]], FloatArray, float]]:
    """Groups, their costs and a budget: the problem's own, other budgets, and groups that overlap."""
    rng, costs = random.Random(0), truth.costs[: truth.count]
    removable = np.flatnonzero(costs < math.inf).tolist()
    drawn = (costs[rng.sample(removable, min(size, len(removable)))].sum() for size in (1, 2, 3))
    for budget in sorted({truth.problem.budget, *map(float, drawn)}):
        yield [[edge] for edge in range(truth.count)], costs, budget
    for budget in (1, 2) if removable else ():
        groups = [sorted(set(rng.choices(removable, k=rng.randint(1, 3)))) for _ in range(_GROUPS)]
        yield groups, np.array(rng.choices([0.0, 1.0, 2.0], [1, 8, 3], k=_GROUPS)), budget


def _hedges(truth: Truth, under: str, hedger: Oracle | Planner, removals: IntArray) -> Iterator[str]:
    rng, count = random.Random(0), len(truth.costs)
    drawn = [[rng.choice([0, 0.25, 0.5, 0.75, 1.0]) for _ in range(count)] for _ in range(_HEDGES)]
    for chances in [[0.0] * count, [1.0] * count, *drawn]:
        response, said = hedger.hedge(np.array(chances, dtype=np.float64)), f"{under}hedge({chances})"
        if response is None:
            continue
        if fault := _malformed(truth, response, "None, or a Response"):
            yield f"{said} {fault}"
            continue
        for fault in _ceiling(truth, said, response, 0, removals):
            yield f"{fault} A hedge's value is that of its solution with nothing removed."


def _malformed(truth: Truth, response: object, expected: str = "a Response") -> str | None:
    count = len(truth.costs)
    if not isinstance(response, Response) or math.isnan(response.value):
        return f"gives {response!r}. Return {expected} whose value is a number."
    if not all(0 <= edge < count for edge in response.edges.tolist()):
        return f"lists the edges {response.edges.tolist()}, but the edges are 0 to {count - 1}."
    return None


def _ceiling(truth: Truth, said: str, response: Response, gone: int, removals: IntArray) -> Iterator[str]:
    """The edges that are `gone` have done their damage already."""
    edges, given = response.edges, worths_of(response)
    said = f"{said} has the value {response.value:.15g} and the worths {given.tolist()} of {edges.tolist()}"
    if given.shape != edges.shape or not (given >= 0).all():
        yield f"{said}. Give a number of 0 or more for each edge that it lists."
        return
    by_edge = np.bincount(edges, given, len(truth.costs))[: truth.count].astype(np.float64)
    start = truth.sign * (worst_value(response) - truth.values[0])
    most = start + truth.totals(by_edge)[removals & ~gone]
    for at in np.flatnonzero(truth.damage[removals] > most + truth.tolerance):
        allowed = truth.values[0] + truth.sign * most[at]
        yield f"{said}. That allows {allowed:.15g} at worst, but {truth.says(removals[at])}."
