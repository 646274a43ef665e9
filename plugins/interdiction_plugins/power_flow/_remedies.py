"""Refuting one more lost line without a pass over the grid.

Each line has a remedy: a few moves of the controls, after which its loss from the intact grid uses little of
any other line's headroom. Flows add up. So the remedy still works after other losses, if the lines that those
have left short of headroom hold, and if what the losses do to each other fits into the headroom that is left.
The short lines are few, and are checked one by one. For all the others, one sum is enough.
"""

import math
from typing import NamedTuple

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import inlined, light_kernel
from interdiction_plugins.power_flow._circuit import Circuit, influence
from interdiction_plugins.power_flow._outages import (
    DEPTH,
    ERROR,
    Controls,
    State,
    influence_now,
    is_on_loop,
    ripple,
    served,
)
from interdiction_plugins.power_flow._repair import Aim

# A line whose remedy has more moves goes without. With more short lines, none is tried.
_MOST_MOVES, _MOST_SHORT = 12, 150
# A remedy uses at most the first share of a line's headroom. A line is short with less than the second left.
FOR_REMEDY, _AMPLE = 0.6, 0.75


class Remedies(NamedTuple):
    """`scales` is 1 over each line's headroom, or 0 if it has too little and so always counts as short.

    Attributes:
        moved: For each line, `_MOST_MOVES` controls, or -1 after the last. They move by the `changes`.
        usage: The greatest share of another line's headroom that the loss and its remedy use, or infinity.
        shifts: The phase shift that stops the line after the remedy, which has added `added` to its flow.
        own_flows: What a phase shift of 1 on the line drives through it. `reach` is its greatest share of
            another line's headroom.
        errors: What the remedy adds to the error of the flows.
    """

    scales: FloatArray
    moved: IntArray
    changes: FloatArray
    usage: FloatArray
    shifts: FloatArray
    added: FloatArray
    own_flows: FloatArray
    reach: FloatArray
    errors: FloatArray


class Watch(NamedTuple):
    """The short `lines` of one dispatch, with their `influences`, and the `reach` of each of its ripples."""

    lines: IntArray
    influences: FloatArray
    reach: FloatArray


def no_remedies(scales: FloatArray) -> Remedies:
    count = len(scales)
    moves = np.full(count * _MOST_MOVES, -1), np.zeros(count * _MOST_MOVES)
    return Remedies(scales, *moves, np.full(count, math.inf), *np.zeros((5, count)))


def watch_for(circuit: Circuit, state: State) -> Watch:
    count = min(_MOST_SHORT, circuit.line_count)
    return Watch(np.zeros(count, dtype=np.int64), np.empty(count * circuit.width), np.zeros(len(state.lost)))


@light_kernel
def note_remedy(
    circuit: Circuit, controls: Controls, remedies: Remedies, line: int, home: State, repaired: State
) -> None:
    """Keep the moves that lead from the intact dispatch to one without this line, if they are few."""
    line_count, own, count, added = circuit.line_count, influence(circuit, line), 0, 0.0
    for control in range(len(controls.takes)):
        change = repaired.amounts[line_count + control] - home.amounts[line_count + control]
        if change != 0:
            if count == _MOST_MOVES:
                return
            at, count = line * _MOST_MOVES + count, count + 1
            remedies.moved[at], remedies.changes[at] = control, change
            added += change * (own[controls.takes[control]] - own[controls.gives[control]])
    usage = reach = 0.0
    for other in range(line_count):
        if other != line:
            usage = max(usage, abs(repaired.amounts[other] - home.amounts[other]) * remedies.scales[other])
            reach = max(reach, abs(own[other]) * remedies.scales[other])
    remedies.usage[line], remedies.reach[line] = usage, reach
    remedies.added[line], remedies.own_flows[line] = added, own[line]
    remedies.shifts[line] = (home.amounts[line] + added) / own[line] if repaired.tally[DEPTH] else 0.0
    remedies.errors[line] = repaired.tally[ERROR]


@light_kernel
def watch_short_lines(circuit: Circuit, remedies: Remedies, state: State, watch: Watch) -> int:
    """Fill the watch for this dispatch. Returns how many lines are short, or -1 if they are too many."""
    count, width, scales = 0, circuit.width, remedies.scales
    for line in range(circuit.line_count):
        headroom = min(state.most[line] - state.amounts[line], state.amounts[line] - state.least[line])
        if headroom < math.inf and not headroom * scales[line] >= _AMPLE:
            if count == len(watch.lines):
                return -1
            watch.lines[count] = line
            influence_now(circuit, state, line, watch.influences[count * width : (count + 1) * width])
            count += 1
    for depth in range(int(state.tally[DEPTH])):
        found, watch.reach[depth] = ripple(circuit, state, depth), 0
        for line in range(circuit.line_count):
            if line != state.lost[depth]:
                watch.reach[depth] = max(watch.reach[depth], abs(found[line]) * scales[line])
    return count


@inlined
def _added_by(controls: Controls, remedies: Remedies, line: int, influences: FloatArray, start: int) -> float:
    """What the line's remedy adds to the flow whose influence begins at `start`."""
    added = 0.0
    for at in range(line * _MOST_MOVES, (line + 1) * _MOST_MOVES):
        control = remedies.moved[at]
        if control < 0:
            break
        effect = influences[start + controls.takes[control]] - influences[start + controls.gives[control]]
        added += remedies.changes[at] * effect
    return added


@light_kernel
def refute_by_remedies(
    circuit: Circuit,
    controls: Controls,
    remedies: Remedies,
    state: State,
    watch: Watch,
    aim: Aim,
    lines: IntArray,
) -> None:
    """Replace each of these lines by -1 if the aim is met after its loss and its remedy."""
    short, width = watch_short_lines(circuit, remedies, state, watch), circuit.width
    slack, serving_before = circuit.slack * aim.precision, served(circuit, controls, state)
    for position in range(len(lines) if short >= 0 else 0):
        line = lines[position]
        if not remedies.usage[line] <= _AMPLE:
            continue
        serving = serving_before
        for at in range(line * _MOST_MOVES, (line + 1) * _MOST_MOVES):
            if remedies.moved[at] < 0:
                break
            place, change = circuit.line_count + remedies.moved[at], remedies.changes[at]
            if not state.least[place] - slack <= state.amounts[place] + change <= state.most[place] + slack:
                serving = -math.inf
            elif remedies.moved[at] >= controls.first_demand:
                serving += change
        if serving < aim.needed:
            continue
        flow, own_flow = state.amounts[line] + remedies.added[line], remedies.own_flows[line]
        size = circuit.sizes[line]
        for depth in range(int(state.tally[DEPTH])):
            start = depth * width
            share = state.ripples[start + line] / state.ripples[start + state.lost[depth]]
            flow -= share * _added_by(controls, remedies, line, state.ripples, start)
            own_flow -= share * state.ripples[start + line]
            size += abs(share) * state.sizes[depth]
        shift = flow / own_flow if is_on_loop(circuit, own_flow, size) else 0.0
        fits = abs(flow - shift * own_flow) <= slack
        usage = remedies.usage[line] + abs(shift - remedies.shifts[line]) * remedies.reach[line]
        error = state.tally[ERROR] + remedies.errors[line] + circuit.blur * size * abs(shift)
        for depth in range(int(state.tally[DEPTH])):
            start = depth * width
            stopped = _added_by(controls, remedies, line, state.ripples, start)
            stopped -= shift * state.ripples[start + line]
            further_shift = abs(stopped / state.ripples[start + state.lost[depth]])
            usage += further_shift * watch.reach[depth]
            error += further_shift * circuit.blur * state.sizes[depth]
        fits &= usage <= _AMPLE and error <= aim.precision
        stretch = serving / aim.needed
        for at in range(short if fits else 0):
            other, start = watch.lines[at], at * width
            flow = state.amounts[other] + _added_by(controls, remedies, line, watch.influences, start)
            flow -= shift * watch.influences[start + line]
            fits &= stretch * state.least[other] - slack <= flow <= stretch * state.most[other] + slack
        if fits:
            lines[position] = -1
