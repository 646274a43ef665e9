"""Clearing overloads with the least loss of demand: the dual simplex method, on the overloaded lines alone.

It starts from a dispatch that would be best if no line had a rating. The variables are the moves of the
controls away from it. An overloaded line gets a row, and a pivot holds it at its rating. A line that is no
longer held loses its row again. So the table has a few rows, however large the grid.

Nothing rests on the table. A dispatch counts once all its flows are checked, and a bound is worked out afresh
from the prices of the lines.
"""

import math
from typing import NamedTuple

from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import inlined, light_kernel
from interdiction_plugins.power_flow._circuit import Circuit, add_multiple, copy_into
from interdiction_plugins.power_flow._outages import (
    ERROR,
    NARROWED,
    WORK,
    Controls,
    State,
    influence_now,
    move,
    served,
)

# An entry of the table up to the first is noise, and so is a gain for each unit up to the second.
_LEAST_PIVOT, _LEAST_GAIN = 1e-9, 1e-11
# A repair gives up after about a quarter of a second.
_MOST_WORK = 500_000_000
_MOST_ROUNDS = 2000
_COLUMNS, _ROWS = 0, 1


class Table(NamedTuple):
    """Its variables are those of the columns, and then those of the rows. `shape` has how many there are.

    Attributes:
        places: For each variable, its line or control in the state.
        values: A line's flow, or how far a control has moved. Each lies from `least` to `most`.
        applied: The part of a move that the state has already.
        prices: For each column, the cost of one more unit.
        entries: By rows, what one more unit of each column's variable adds to the row's.
        changes: Room for a number for each control.
        found: Room for an influence.
    """

    places: IntArray
    values: FloatArray
    least: FloatArray
    most: FloatArray
    applied: FloatArray
    prices: FloatArray
    entries: FloatArray
    shape: IntArray
    changes: FloatArray
    found: FloatArray


class Aim(NamedTuple):
    """Serve what is `needed`, to this `precision`. With `scales`, the dispatch may be scaled down to fit."""

    needed: float
    precision: float
    scales: bool


@light_kernel
def repair(
    circuit: Circuit, controls: Controls, state: State, table: Table, aim: Aim, reluctance: float
) -> bool:
    """Move the controls until no line is overloaded, and say whether that met the aim beyond doubt.

    Shedding a unit of demand costs 1, and moving any control by a unit about the `reluctance`.
    """
    table.shape[_COLUMNS] = table.shape[_ROWS] = 0
    most_work, slack = state.tally[WORK] + _MOST_WORK, circuit.slack * aim.precision
    for _ in range(_MOST_ROUNDS):
        serving = served(circuit, controls, state)
        if not (serving >= aim.needed and state.tally[ERROR] <= aim.precision):
            return False
        line = _most_overloaded(state, circuit.line_count, serving / aim.needed if aim.scales else 1.0, slack)
        if line < 0:
            return True
        if not table.shape[_COLUMNS]:
            _list_moves(circuit.line_count, controls, state, table, reluctance)
        if not _add_row(circuit, controls, state, table, line):
            return False
        row = table.shape[_ROWS] - 1
        while row >= 0:
            if state.tally[WORK] > most_work or not _bring_into_range(table, row, circuit, state, slack / 2):
                return False
            row = _most_out_of_range(table, slack / 2)
        _apply(circuit, controls, state, table)
    return False


@light_kernel
def _most_overloaded(state: State, line_count: int, stretch: float, slack: float) -> int:
    """The line, or -1. It counts them first, since the processor does that for several at a time."""
    flows, least, most, count = state.amounts, state.least, state.most, 0
    for line in range(line_count):
        count += (flows[line] > stretch * most[line] + slack) | (flows[line] < stretch * least[line] - slack)
    worst, excess = -1, slack
    for line in range(line_count if count else 0):
        beyond = max(flows[line] - stretch * most[line], stretch * least[line] - flows[line])
        if beyond > excess:
            worst, excess = line, beyond
    state.tally[WORK] += line_count
    return worst


@light_kernel
def _list_moves(line_count: int, controls: Controls, state: State, table: Table, reluctance: float) -> None:
    """A demand only falls. Any other control has a move each way."""
    count = 0
    for control in range(len(controls.takes)):
        place, price = line_count + control, reluctance * controls.weights[control]
        down, up = state.least[place] - state.amounts[place], state.most[place] - state.amounts[place]
        is_demand = control >= controls.first_demand
        if down < 0:
            _set(table, count, place, 0.0, down, 0.0)
            table.prices[count] = -price - is_demand
            count += 1
        if up > 0 and not is_demand:
            _set(table, count, place, 0.0, 0.0, up)
            table.prices[count] = price
            count += 1
    table.shape[_COLUMNS] = count


@inlined
def _set(table: Table, at: int, place: int, value: float, least: float, most: float) -> None:
    table.places[at], table.values[at], table.applied[at] = place, value, 0
    table.least[at], table.most[at] = least, most


@inlined
def _row(table: Table, row: int) -> FloatArray:
    columns = table.shape[_COLUMNS]
    return table.entries[row * columns : (row + 1) * columns]


@light_kernel
def _add_row(circuit: Circuit, controls: Controls, state: State, table: Table, line: int) -> bool:
    columns, rows = table.shape[_COLUMNS], table.shape[_ROWS]
    if columns + rows == len(table.places) or (rows + 1) * columns > len(table.entries):
        return False
    _effects_on(circuit, controls, state, table, line)
    _express(table, circuit.line_count, _row(table, rows))
    _set(table, columns + rows, line, state.amounts[line], state.least[line], state.most[line])
    table.shape[_ROWS] += 1
    return True


@light_kernel
def _effects_on(circuit: Circuit, controls: Controls, state: State, table: Table, line: int) -> None:
    """Put what each control adds to the line's flow into `changes`."""
    found, effects = table.found, table.changes
    influence_now(circuit, state, line, found)
    for control in range(len(effects)):
        effects[control] = found[controls.takes[control]] - found[controls.gives[control]]


@light_kernel
def _express(table: Table, line_count: int, found: FloatArray) -> None:
    """Write the sum of the controls times `changes` in terms of the columns."""
    places, effects, columns = table.places, table.changes, table.shape[_COLUMNS]
    for column in range(columns):
        found[column] = effects[places[column] - line_count] if places[column] >= line_count else 0.0
    for row in range(table.shape[_ROWS]):
        add_multiple(found, effects[places[columns + row] - line_count], _row(table, row))


@light_kernel
def _most_out_of_range(table: Table, slack: float) -> int:
    columns, worst, excess = table.shape[_COLUMNS], -1, slack
    for at in range(columns, columns + table.shape[_ROWS]):
        beyond = max(table.values[at] - table.most[at], table.least[at] - table.values[at])
        if beyond > excess:
            worst, excess = at - columns, beyond
    return worst


@light_kernel
def _bring_into_range(table: Table, row: int, circuit: Circuit, state: State, slack: float) -> bool:
    """Use up the cheapest columns until one is enough, and pivot on that."""
    columns, rows, values = table.shape[_COLUMNS], table.shape[_ROWS], table.values
    at, entries = columns + row, _row(table, row)
    target = min(max(values[at], table.least[at]), table.most[at])
    sign = 1.0 if target > values[at] else -1.0
    while True:
        state.tally[WORK] += columns
        column = _cheapest(table, entries, sign)
        if column < 0:
            return False
        wanted = values[column] + (target - values[at]) / entries[column]
        reached = min(max(wanted, table.least[column]), table.most[column])
        for other in range(rows):
            values[columns + other] += table.entries[other * columns + column] * (reached - values[column])
        values[column] = reached
        if reached == wanted or sign * (target - values[at]) <= slack:
            break
    values[at] = target
    _pivot(table, row, column)
    state.tally[WORK] += rows * columns
    if table.places[at] < circuit.line_count:
        copy_into(entries, _row(table, rows - 1))
        _swap(table, at, columns + rows - 1)
        table.shape[_ROWS] -= 1
    return True


@light_kernel
def _cheapest(table: Table, entries: FloatArray, sign: float) -> int:
    """The column that moves the row this way at the least price, or -1. Ties go to the larger entry."""
    best, best_price, best_size = -1, 1.0, 0.0
    prices, values, least, most = table.prices, table.values, table.least, table.most
    for column in range(len(entries)):
        size, price = abs(entries[column]), abs(prices[column]) + 1e-15
        if price * best_size < best_price * size and size > _LEAST_PIVOT:
            end = most[column] if sign * entries[column] > 0 else least[column]
            if values[column] != end:
                best, best_price, best_size = column, price, size
    return best


@light_kernel
def _pivot(table: Table, row: int, column: int) -> None:
    """The variables of the row and the column change places."""
    entries = _row(table, row)
    factor = -1 / entries[column]
    entries[column] = -1
    for at in range(len(entries)):
        entries[at] *= factor
    for other in range(-1, table.shape[_ROWS]):
        changed = _row(table, other) if other >= 0 else table.prices[: len(entries)]
        if other != row and changed[column] != 0:
            times, changed[column] = changed[column], 0
            add_multiple(changed, times, entries)
    _swap(table, column, len(entries) + row)


@light_kernel
def _swap(table: Table, one: int, other: int) -> None:
    table.places[one], table.places[other] = table.places[other], table.places[one]
    for numbers in (table.values, table.least, table.most, table.applied):
        numbers[one], numbers[other] = numbers[other], numbers[one]


@light_kernel
def _apply(circuit: Circuit, controls: Controls, state: State, table: Table) -> None:
    changes, places, values, applied = table.changes, table.places, table.values, table.applied
    changes[:] = 0
    for at in range(table.shape[_COLUMNS] + table.shape[_ROWS]):
        if values[at] != applied[at] and places[at] >= circuit.line_count:
            changes[places[at] - circuit.line_count] += values[at] - applied[at]
            applied[at] = values[at]
    move(circuit, controls, state, changes, table.found)


@light_kernel
def most_served(circuit: Circuit, controls: Controls, state: State, table: Table, gains: FloatArray) -> float:
    """A bound on what any dispatch serves, after a repair. `gains` is room for a number for each control.

    Any prices on the lines give one: the lines are worth their ratings at those prices, and each control does
    what then pays best.
    """
    if state.tally[NARROWED]:
        return math.inf
    line_count, total, prices = circuit.line_count, 0.0, table.prices[: table.shape[_COLUMNS]]
    gains[: controls.first_demand] = 0
    gains[controls.first_demand :] = 1
    copy_into(table.changes, gains)
    _express(table, line_count, prices)
    for column in range(len(prices)):
        line, price = table.places[column], prices[column]
        if line < line_count and price != 0:
            _effects_on(circuit, controls, state, table, line)
            add_multiple(gains, -price, table.changes)
            total += _best_of(price, state.least[line], state.most[line])
    for control in range(len(gains)):
        total += _best_of(gains[control], state.least[line_count + control], state.most[line_count + control])
    return total


@inlined
def _best_of(gain: float, least: float, most: float) -> float:
    end = most if gain > 0 else least
    return 0.0 if math.isinf(end) and abs(gain) <= _LEAST_GAIN else gain * end
