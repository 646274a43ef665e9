"""A dispatch on a grid that loses one item after another, without factoring the grid again.

A lost line stays in the circuit, with a rating of 0 and a phase shift that stops its flow. Its `ripple` is
its influence while the lines that were lost before it carry nothing. If its loss parts the grid, no shift
moves its flow, and it is simply overloaded until the island is balanced.
"""

from typing import NamedTuple

from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import inlined, light_kernel
from interdiction_plugins.power_flow._circuit import (
    Circuit,
    add_multiple,
    copy_into,
    influence,
    largest,
    solve_in_place,
)

# The entries of a state's `tally`.
DEPTH, ERROR, NARROWED, WORK = range(4)
# A shift is trusted to stop a flow if it moves it by so many times the error.
_CLEARLY = 1e3
# A solve takes about as long as adding up so many influences.
_SOLVE = 40


class Controls(NamedTuple):
    """What the operator sets: each takes power from one vertex's unknown and gives it to another's.

    A supply takes from the ground and a demand gives to it. A free line has a vertex at each end. The demands
    come last, from `first_demand` on. Their `weights` are from 1 to 2, and the lighter move first.
    """

    takes: IntArray
    gives: IntArray
    weights: FloatArray
    first_demand: int


class State(NamedTuple):
    """The `amounts` of the circuit's lines and then of the controls, and their ranges.

    Attributes:
        lost: The lines that have `ripples`, whose flows are at most their `sizes`.
        tally: How many those are; a bound on the error of any flow; whether a line on a loop may have been
            taken for a bridge, which narrows the operator's choice; and the entries that were worked through.
    """

    amounts: FloatArray
    least: FloatArray
    most: FloatArray
    lost: IntArray
    ripples: FloatArray
    sizes: FloatArray
    tally: FloatArray


@light_kernel
def branch(trial: State, base: State) -> None:
    """Make `trial` a copy of `base`. They share the ripples, of which it only adds more."""
    copy_into(trial.amounts, base.amounts)
    copy_into(trial.least, base.least)
    copy_into(trial.most, base.most)
    copy_into(trial.tally[:WORK], base.tally)


@inlined
def ripple(circuit: Circuit, state: State, depth: int) -> FloatArray:
    return state.ripples[depth * circuit.width : (depth + 1) * circuit.width]


@light_kernel
def influence_now(circuit: Circuit, state: State, line: int, found: FloatArray) -> float:
    """Put the line's influence after the losses into `found`, and return a bound on its flows."""
    copy_into(found, influence(circuit, line))
    size = float(circuit.sizes[line])
    for depth in range(int(state.tally[DEPTH])):
        earlier = ripple(circuit, state, depth)
        share = earlier[line] / earlier[state.lost[depth]]
        add_multiple(found, -share, earlier)
        size += abs(share) * state.sizes[depth]
    state.tally[WORK] += circuit.width * (1 + state.tally[DEPTH])
    return size


@inlined
def is_on_loop(circuit: Circuit, own_flow: float, size: float) -> bool:
    """Whether a shift that drives this flow on its own line, and this `size` of flows, can stop the line."""
    return abs(own_flow) > max(_CLEARLY * circuit.blur * size, circuit.faintest / _CLEARLY)


@light_kernel
def lose(circuit: Circuit, controls: Controls, state: State, places: IntArray) -> None:
    """Take out the lines and controls at these places. A place of -1 has no effect."""
    line_count = circuit.line_count
    for place in places:
        if place < 0:
            continue
        state.least[place] = state.most[place] = 0
        if place >= line_count:
            _send(circuit, controls, state, place - line_count, -state.amounts[place])
            state.amounts[place] = 0
            continue
        depth = int(state.tally[DEPTH])
        found = ripple(circuit, state, depth)
        size = influence_now(circuit, state, place, found)
        if is_on_loop(circuit, found[place], size):
            state.lost[depth], state.sizes[depth] = place, size
            state.tally[DEPTH] += 1
        elif largest(found[:line_count]) + circuit.blur * size > circuit.faintest / 2:
            state.tally[NARROWED] = 1
    _stop_lost_lines(circuit, state)


@light_kernel
def move(circuit: Circuit, controls: Controls, state: State, changes: FloatArray, room: FloatArray) -> None:
    """Add the `changes` to the controls, and let the flows follow. `room` is as long as an influence."""
    line_count, count = circuit.line_count, 0
    for control in range(len(changes)):
        state.amounts[line_count + control] += changes[control]
        count += changes[control] != 0
    if count <= _SOLVE:
        for control in range(len(changes)):
            if changes[control] != 0:
                _send(circuit, controls, state, control, changes[control])
    else:
        room[:] = 0
        moved = 0.0
        for control in range(len(changes)):
            room[controls.takes[control]] += changes[control]
            room[controls.gives[control]] -= changes[control]
            moved += abs(changes[control])
        solve_in_place(circuit.factors, room)
        add_multiple(state.amounts[:line_count], 1.0, room)
        state.tally[ERROR] += circuit.blur * max(moved, largest(room[:line_count]))
    state.tally[WORK] += line_count * min(count, _SOLVE)
    _stop_lost_lines(circuit, state)


@light_kernel
def _send(circuit: Circuit, controls: Controls, state: State, control: int, change: float) -> None:
    for unknown, drawn in ((controls.takes[control], change), (controls.gives[control], -change)):
        if unknown < circuit.width - 1 and drawn != 0:
            add_multiple(state.amounts[: circuit.line_count], drawn, influence(circuit, unknown))
            state.tally[ERROR] += circuit.blur * circuit.sizes[unknown] * abs(drawn)


@light_kernel
def _stop_lost_lines(circuit: Circuit, state: State) -> None:
    flows = state.amounts[: circuit.line_count]
    for depth in range(int(state.tally[DEPTH])):
        found, line = ripple(circuit, state, depth), state.lost[depth]
        shift = flows[line] / found[line]
        add_multiple(flows, -shift, found)
        state.tally[ERROR] += circuit.blur * state.sizes[depth] * abs(shift)


@light_kernel
def served(circuit: Circuit, controls: Controls, state: State) -> float:
    total = 0.0
    for amount in state.amounts[circuit.line_count + controls.first_demand :]:
        total += amount
    return total
