"""What worths, a hedge and a linear program promise. Each check yields a sentence for each fault it finds."""

import math
import random
from collections.abc import Iterator

import numpy as np

from interdiction.linear import LinearOracle, Model
from interdiction.oracle import Response, worst_value, worths_of
from interdiction.testing._truth import Truth, listed

_HEDGES = 6
# HiGHS solves to this share of the value, however exact the oracle's own method is.
_PROGRAM_TOLERANCE = 1e-6


def worths(truth: Truth) -> Iterator[str]:
    """The line of a response holds for every further removal."""
    for mask, response in enumerate(truth.responses):
        if response.worths is not None:
            yield from _line(truth, f"The response to removing {listed(mask)}", response, mask)


def hedge(truth: Truth) -> Iterator[str]:
    """The line of a hedge holds for every removal."""
    rng, count = random.Random(0), len(truth.costs)
    drawn = [[rng.choice([0, 0.25, 0.5, 0.75, 1.0]) for _ in range(count)] for _ in range(_HEDGES)]
    for chances in [[0.0] * count, [1.0] * count, *drawn]:
        response, said = truth.oracle.hedge(np.array(chances, dtype=np.float64)), f"hedge({chances})"
        if response is None:
            continue
        if not isinstance(response, Response) or math.isnan(response.value):
            yield f"{said} gives {response!r}. Return None, or a Response whose value is a number."
        elif not all(0 <= edge < count for edge in response.edges.tolist()):
            yield f"{said} lists the edges {response.edges.tolist()}, but the edges are 0 to {count - 1}."
        else:
            for fault in _line(truth, said, response, 0):
                yield f"{fault} A hedge's value is that of its solution with nothing removed."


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


def _line(truth: Truth, said: str, response: Response, gone: int) -> Iterator[str]:
    edges, given = response.edges, worths_of(response)
    said = f"{said} has the value {response.value:.15g} and the worths {given.tolist()} of {edges.tolist()}"
    if given.shape != edges.shape or not (given >= 0).all():
        yield f"{said}. Give a number of 0 or more for each edge that it lists."
        return
    left = np.array(listed((1 << truth.count) - 1 - gone), dtype=np.int64)
    removals = gone | truth.totals((1 << left).astype(np.float64)).astype(np.int64)
    start = truth.sign * (worst_value(response) - truth.values[0])
    most = start + truth.totals(np.bincount(edges, given, len(truth.costs))[left].astype(np.float64))
    for at in np.flatnonzero(truth.damage[removals] > most + truth.tolerance):
        allowed = truth.values[0] + truth.sign * most[at]
        yield f"{said}. That allows {allowed:.15g} at worst, but {truth.says(removals[at])}."
