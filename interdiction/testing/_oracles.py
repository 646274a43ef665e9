"""What any oracle promises, and a Lagrangian one. Each check yields a sentence for each fault it finds."""

import itertools
import math
import random
from collections.abc import Iterator

import numpy as np

from interdiction.arrays import are_marks
from interdiction.limits import Limits
from interdiction.members import Members
from interdiction.oracle import UNSTATED, LagrangianOracle, Response, SupermodularOracle
from interdiction.testing._truth import Truth, listed, mask_of, positions

_TRADEOFFS = 12


def responses(truth: Truth) -> Iterator[str]:
    """Responses are well formed, and do not depend on what was asked before."""
    for mask, response in enumerate(truth.responses):
        if not isinstance(response, Response) or math.isnan(response.value):
            yield f"respond({listed(mask)}) gives {response!r}. Return a Response whose value is a number."
    if math.isinf(truth.values[0]):
        yield "The operator has no solution even before any removal, so there is nothing to damage."
    for mask in [*reversed(truth.samples()), *(1 << edge for edge in range(truth.count))]:
        again = truth.oracle.respond(positions(mask)).value
        if truth.is_exact and not truth.same(again, truth.values[mask]):
            yield f"At first {truth.says(mask)}, and later {again:.15g}. Does respond change what it keeps?"
    for mask in truth.masks[truth.at_worst < truth.damage - truth.tolerance]:
        worst = truth.responses[mask].at_worst
        yield f"Here {truth.says(mask)}, but at_worst is {worst}, which is better for the operator."
    if isinstance(truth.oracle, SupermodularOracle | LagrangianOracle):
        for mask in truth.masks[np.isinf(truth.damage)]:
            yield f"This kind of oracle must give finite values, but {truth.says(mask)}. Add a penalty."


def monotonicity(truth: Truth) -> Iterator[str]:
    """Removing more never helps the operator."""
    for edge in range(truth.count):
        helped = truth.at_worst[truth.masks | 1 << edge] < truth.damage - truth.tolerance
        for mask in truth.masks[helped]:
            yield (
                f"Losing edge {edge} helps the operator: {truth.says(mask)}, but "
                f"{truth.says(mask | 1 << edge)}. Is lowers_value = {truth.problem.lowers_value} right? "
                "If a loss can help, set monotone = False on the oracle."
            )


def edges(truth: Truth) -> Iterator[str]:
    """A solution needs no edges but those that it lists. It may list some that are gone."""
    everything = (1 << truth.count) - 1
    for mask, response in enumerate(truth.responses):
        if response.edges is UNSTATED:
            continue
        used = response.edges.tolist()
        said = f"The response to removing {listed(mask)} lists the edges {used}"
        if response.edges.ndim != 1 or not all(0 <= edge < len(truth.costs) for edge in used):
            yield f"{said}, but the edges are 0 to {len(truth.costs) - 1}."
            continue
        others = everything & ~mask_of(used) | mask
        if truth.damage[others] > truth.at_worst[mask] + truth.tolerance:
            yield f"{said}, but relies on more: {truth.says(mask)}, and {truth.says(others)}."


def resolution(truth: Truth) -> Iterator[str]:
    """Every damage is a multiple of the resolution."""
    step = truth.oracle.resolution
    if not 0 < step < math.inf:
        yield f"The resolution is {step}. Give a positive step, or 0."
    for mask in truth.masks[np.isfinite(truth.damage) & (truth.damage == truth.at_worst)]:
        if not truth.same(round(truth.damage[mask] / step) * step, truth.damage[mask]):
            yield f"The resolution is {step:.15g}, but {truth.says(0)} and {truth.says(mask)}."


def utmost_value(truth: Truth) -> Iterator[str]:
    """No removal goes beyond it."""
    utmost = truth.oracle.utmost_value
    if utmost is None or not math.isfinite(utmost):
        yield f"The utmost_value is {utmost}. Give a finite number, or None."
        return
    for mask in truth.masks[truth.damage > truth.sign * (utmost - truth.values[0]) + truth.tolerance]:
        yield f"The utmost_value is {utmost:.15g}, but {truth.says(mask)}."


def likely_losses(truth: Truth) -> Iterator[str]:
    """The guesses need not be right, but there is one for each edge."""
    for mask in truth.samples():
        if math.isinf(truth.damage[mask]):
            continue
        guessed = truth.oracle.likely_losses(positions(mask), truth.responses[mask])
        if guessed is not None and (np.shape(guessed) != truth.costs.shape or np.isnan(guessed).any()):
            yield f"likely_losses({listed(mask)}, ...) gives {guessed}. Give a number for each of the edges."


def single_losses(truth: Truth) -> Iterator[str]:
    """The shortcut agrees with one response an edge."""
    for mask in truth.samples():
        losses = None if math.isinf(truth.damage[mask]) else truth.oracle.single_losses(positions(mask))
        if losses is None:
            continue
        said = f"single_losses({listed(mask)}) gives"
        if not len(losses.damage) == len(losses.replacement) == len(truth.costs):
            yield f"{said} {losses}. Give an entry for each of the {len(truth.costs)} edges."
        for edge in listed((1 << truth.count) - 1 - mask):
            more, instead = mask | 1 << edge, int(losses.replacement[edge])
            if not truth.same(losses.damage[edge], truth.damage[more] - truth.damage[mask]):
                yield (
                    f"{said} edge {edge} a damage of {losses.damage[edge]:.15g}, but {truth.says(mask)} "
                    f"and {truth.says(more)}."
                )
            if not -1 <= instead < len(truth.costs) or instead in listed(more):
                yield f"{said} edge {edge} the replacement {instead}, which is not there."


def refute(truth: Truth) -> Iterator[str]:
    """No removal is refuted by a value that is better than its own, whether its last edges are one or two."""
    count, each = len(truth.costs), np.arange(truth.count)
    pairs = Members.of(np.tile(each, 2), np.append(each, np.roll(each, 1)), truth.count, count)
    for mask, members in itertools.product(truth.samples(), (Members.alone(count), pairs)):
        whole = np.array([mask | mask_of(members.union(each[at : at + 1])) for at in each], dtype=np.int64)
        wanted, damages = each[whole != mask], truth.damage[whole[whole != mask]]
        # Each removal is tried with a value that it just fails to leave.
        for damage in np.unique(np.minimum(damages, truth.damage[np.isfinite(truth.damage)].max() + 1)):
            damage -= 4 * truth.tolerance
            value = float(truth.values[0] + truth.sign * damage)
            refuted = truth.oracle.refute(members, positions(mask), wanted, value, Limits())
            said = f"refute(..., {listed(mask)}, {wanted.tolist()}, {value:.15g})"
            if refuted is not None and not are_marks(refuted, len(wanted)):
                yield f"{said} gives {refuted!r}. Give True or False for each group that is wanted."
            elif refuted is not None:
                for group in wanted[
                    np.asarray(refuted, dtype=np.bool_) & (damages > damage + truth.tolerance)
                ]:
                    edges = members.union(each[group : group + 1]).tolist()
                    yield f"{said} refutes the group of the edges {edges}, but {truth.says(whole[group])}."


def without_idle(truth: Truth) -> Iterator[str]:
    """The shortcut keeps the value, and nothing that the value does not need."""
    for mask in truth.samples():
        needed = truth.oracle.without_idle(positions(mask)) if mask else None
        if needed is None:
            continue
        said = f"without_idle({listed(mask)}) gives {needed.tolist()}"
        if not set(needed.tolist()) <= set(listed(mask)):
            yield f"{said}, which is not part of it."
        elif not truth.same(truth.damage[mask_of(needed)], truth.damage[mask]):
            yield f"{said}, but {truth.says(mask)} and {truth.says(mask_of(needed))}."
        elif idle := truth.idle_edges(mask_of(needed)):
            yield f"{said}, of which edge {idle[0]} is still idle."


def best_tradeoff(truth: Truth) -> Iterator[str]:
    """No removal has more damage left after its charges."""
    assert isinstance(truth.oracle, LagrangianOracle)
    rng, most = random.Random(0), float(truth.damage.max()) or 1.0
    for _ in range(_TRADEOFFS):
        charges, dearest = np.full(len(truth.costs), math.inf), most * rng.choice([0.1, 0.4, 1.2])
        for edge in range(truth.count):
            charges[edge] = rng.choices([0, math.inf, float(f"{rng.uniform(0, dearest):.3g}")], [1, 1, 8])[0]
        profits = truth.damage - truth.totals(charges[: truth.count])
        chosen, best = truth.oracle.best_tradeoff(charges.copy()).tolist(), int(profits.argmax())
        said = f"best_tradeoff({charges.tolist()}) gives {chosen}"
        if not all(0 <= edge < truth.count for edge in chosen):
            yield f"{said}, but the edges are 0 to {truth.count - 1}."
        elif not truth.same(profits[mask_of(chosen)], profits[best]):
            yield (
                f"{said}, whose damage less its charges is {profits[mask_of(chosen)]:.15g}. "
                f"For {listed(best)} it is {profits[best]:.15g}."
            )
