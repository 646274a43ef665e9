"""Trying many further losses on one dispatch. Each call takes the next few, and says where it stopped."""

import math
from typing import NamedTuple

from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import inlined, light_kernel
from interdiction_plugins.power_flow._circuit import Circuit
from interdiction_plugins.power_flow._outages import DEPTH, WORK, Controls, State, branch, lose, served
from interdiction_plugins.power_flow._remedies import Remedies, note_remedy
from interdiction_plugins.power_flow._repair import Aim, Table, most_served, repair

# A call returns after about a twentieth of a second.
_BATCH = 20_000_000
# The price of moving a control, where shedding costs 1. A quick repair sheds rather than make weak moves,
# which overload other lines. For a thorough one, the price only breaks ties.
QUICK, THOROUGH = 0.05, 1e-9


class Bench(NamedTuple):
    """Each `trial` starts from the `base`. `gains` is room for a number for each control."""

    circuit: Circuit
    controls: Controls
    base: State
    trial: State
    table: Table
    gains: FloatArray


class Candidates(NamedTuple):
    """Each of the `groups` takes out what is at `places[starts[group] : starts[group + 1]]`."""

    groups: IntArray
    starts: IntArray
    places: IntArray


@inlined
def _places_of(candidates: Candidates, group: int) -> IntArray:
    return candidates.places[candidates.starts[group] : candidates.starts[group + 1]]


@light_kernel
def survives(bench: Bench, places: IntArray, aim: Aim, reluctance: float) -> bool:
    """Whether the base can be repaired without these places. The trial is then that repair."""
    branch(bench.trial, bench.base)
    lose(bench.circuit, bench.controls, bench.trial, places)
    return repair(bench.circuit, bench.controls, bench.trial, bench.table, aim, reluctance)


@light_kernel
def exact_value(bench: Bench, places: IntArray, aim: Aim) -> float:
    """The most demand that is served without these places, or NaN unless a dispatch and a bound meet."""
    for reluctance in (QUICK, THOROUGH):
        if survives(bench, places, aim, reluctance):
            serving = served(bench.circuit, bench.controls, bench.trial)
            bound = most_served(bench.circuit, bench.controls, bench.trial, bench.table, bench.gains)
            if abs(bound - serving) <= aim.precision / 4:
                return serving
    return math.nan


@light_kernel
def refute_some(bench: Bench, candidates: Candidates, first: int, found: FloatArray, aim: Aim) -> int:
    """Write 1 for each group after whose loss the aim is met, and else 0."""
    bench.trial.tally[WORK], at = 0, first
    while at < len(candidates.groups) and bench.trial.tally[WORK] < _BATCH:
        group, at = candidates.groups[at], at + 1
        places = _places_of(candidates, group)
        found[group] = survives(bench, places, aim, QUICK) or survives(bench, places, aim, THOROUGH)
    return at


@light_kernel
def rate_some(bench: Bench, candidates: Candidates, first: int, found: FloatArray, aim: Aim) -> int:
    """Write each group's exact value."""
    bench.trial.tally[WORK], at = 0, first
    while at < len(candidates.groups) and bench.trial.tally[WORK] < _BATCH:
        group, at = candidates.groups[at], at + 1
        found[group] = exact_value(bench, _places_of(candidates, group), aim)
    return at


@light_kernel
def find_most_loaded(
    bench: Bench, candidates: Candidates, first: int, found: FloatArray, weights: FloatArray, loaded: IntArray
) -> int:
    """Write the highest weighted amount after each group's loss, and its place. NaN if the grid parts."""
    trial, at = bench.trial, first
    trial.tally[WORK] = 0
    while at < len(candidates.groups) and trial.tally[WORK] < _BATCH:
        group, at = candidates.groups[at], at + 1
        places, highest = _places_of(candidates, group), 0.0
        branch(trial, bench.base)
        lose(bench.circuit, bench.controls, trial, places)
        for place in range(len(weights)):
            if abs(trial.amounts[place]) * weights[place] > highest:
                highest, loaded[group] = abs(trial.amounts[place]) * weights[place], place
        lost_lines = 0
        for place in places:
            lost_lines += place < bench.circuit.line_count
        found[group] = highest if trial.tally[DEPTH] == lost_lines else math.nan
    return at


@light_kernel
def remedy_some(bench: Bench, lines: IntArray, first: int, aim: Aim, remedies: Remedies) -> int:
    """Find these lines' remedies. The base is intact, with the limits that a remedy must keep."""
    bench.trial.tally[WORK], at = 0, first
    while at < len(lines) and bench.trial.tally[WORK] < _BATCH:
        if survives(bench, lines[at : at + 1], aim, QUICK):
            note_remedy(bench.circuit, bench.controls, remedies, lines[at], bench.base, bench.trial)
        at += 1
    return at
