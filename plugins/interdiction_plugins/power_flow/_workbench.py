"""Between the grid's items and the kernels, in which each has a place among the lines or the controls."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from interdiction import Limits, Members
from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins.power_flow._circuit import Circuit, Wiring, drawn_by, flows_for
from interdiction_plugins.power_flow._grid import Grid
from interdiction_plugins.power_flow._outages import ERROR, WORK, Controls, State, branch, lose
from interdiction_plugins.power_flow._repair import Table
from interdiction_plugins.power_flow._trials import Bench, Candidates

# More lost lines than the first, or more lines at their ratings than the second, are left to the program.
_MOST_LOST, _MOST_HELD = 200, 500


class _Groups(NamedTuple):
    """The `places` of the members' edges. A group that is left to the program has an infinite size."""

    members: Members
    starts: IntArray
    places: IntArray
    sizes: FloatArray
    lines: IntArray


class Workbench:
    """`bench` is what the kernels work on.

    Attributes:
        controlled: The items that are controls.
        places: Each item's, or -1 if it can carry nothing.
        least: The intact grid's limits, by place. So are `most`.
    """

    def __init__(self, grid: Grid, wiring: Wiring, circuit: Circuit) -> None:
        self.controlled, controls = _controls_of(grid, wiring, circuit)
        self.bench = _bench_for(circuit, controls)
        self.places = np.full(len(grid.most), -1)
        self.places[grid.lines] = np.arange(grid.lines.stop)
        self.places[self.controlled] = circuit.line_count + np.arange(len(self.controlled))
        self.least, self.most = self._by_place(grid.least), self._by_place(grid.most)
        # A free line is a control. Its place among the lines never has any flow.
        unused = np.flatnonzero(wiring.is_free)
        self.least[unused], self.most[unused] = -math.inf, math.inf
        self._sizes = np.ones(len(grid.most))
        self._sizes[np.flatnonzero(wiring.short_loops)] = math.inf
        self._groups: _Groups | None = None

    def intact(self, levels: FloatArray, more: FloatArray | float = 0.0) -> State:
        """The state with the controls at these levels. `more` are further phase shifts and amounts drawn."""
        circuit, controls = self.bench.circuit, self.bench.controls
        flows = flows_for(circuit, drawn_by(circuit, controls.takes, controls.gives, levels) + more)
        tally = np.zeros(WORK + 1)
        tally[ERROR] = circuit.blur * np.abs(flows).max()
        amounts = np.append(flows, levels)
        return self.bench.base._replace(amounts=amounts, least=self.least, most=self.most, tally=tally)

    def by_item(self, by_place: FloatArray) -> FloatArray:
        return np.where(self.places >= 0, by_place[self.places], 0)

    def start(self, state: State, removed: IntArray) -> bool:
        """Make that state, without these items, the base of the trials. False leaves it to the program."""
        if self._sizes[removed].sum() > _MOST_LOST:
            return False
        bench = self.bench
        branch(bench.base, state)
        lose(bench.circuit, bench.controls, bench.base, self.places[removed])
        return True

    def single_lines(self, members: Members) -> IntArray:
        """For each group, its line, if that is all of it and obeys the voltage law. Otherwise -1."""
        return self._listed(members).lines

    def run(
        self, trials: Callable[..., int], members: Members, wanted: IntArray, limits: Limits, *more: object
    ) -> FloatArray:
        """What the trials find for each wanted group: NaN if it is in doubt, and inf if the time ran out."""
        groups, found = self._listed(members), np.empty(members.count)
        is_sound = groups.sizes[wanted] <= _MOST_LOST
        found[wanted] = np.where(is_sound, math.inf, math.nan)
        done, candidates = 0, Candidates(wanted[is_sound], groups.starts, groups.places)
        while done < len(candidates.groups) and not limits.expired:
            done = trials(self.bench, candidates, done, found, *more)
        return found[wanted]

    def _listed(self, members: Members) -> _Groups:
        if self._groups is None or self._groups.members is not members:
            places, sizes = self.places[members.edges], members.by_group(self._sizes)
            lines = np.full(members.count, -1)
            lines[sizes == 1] = places[members.starts[:-1][sizes == 1]]
            lines[lines >= self.bench.circuit.line_count] = -1
            self._groups = _Groups(members, members.starts.copy(), places, sizes, lines)
        return self._groups

    def _by_place(self, by_item: FloatArray) -> FloatArray:
        """The lines from the ground get 0."""
        found = np.zeros(len(self.bench.base.amounts))
        found[self.places[self.places >= 0]] = by_item[self.places >= 0]
        return found


def _controls_of(grid: Grid, wiring: Wiring, circuit: Circuit) -> tuple[IntArray, Controls]:
    """The items that are controls, ascending, and what they do."""
    network = grid.network
    each, ground = np.arange(network.vertex_count), np.full(network.vertex_count, network.vertex_count)
    takes = circuit.line_count + np.concatenate([network.tails, ground, each])
    gives = circuit.line_count + np.concatenate([network.heads, each, ground])
    items = np.flatnonzero(np.append(wiring.is_free, grid.most[grid.lines.stop :] > 0))
    # Large controls move first, since one move is then often enough.
    ranks = np.argsort(np.argsort(-grid.most[items], kind="stable"))
    first_demand = int(np.searchsorted(items, grid.demands.start))
    return items, Controls(takes[items], gives[items], 1 + ranks / len(items), first_demand)


def _bench_for(circuit: Circuit, controls: Controls) -> Bench:
    count, line_count = len(controls.takes), circuit.line_count
    # The base and a candidate may each lose the most. One more ripple is for a line that turns out a bridge.
    depth = min(2 * _MOST_LOST, line_count) + 1
    shared = np.zeros(depth, dtype=np.int64), np.empty(depth * circuit.width), np.zeros(depth)
    places = line_count + count
    base, trial = (
        State(np.zeros(places), np.zeros(places), np.zeros(places), *shared, np.zeros(WORK + 1))
        for _ in range(2)
    )
    columns, rows = count + controls.first_demand, min(_MOST_HELD, line_count + 1)
    table = Table(
        places=np.zeros(columns + rows, dtype=np.int64),
        values=np.zeros(columns + rows),
        least=np.zeros(columns + rows),
        most=np.zeros(columns + rows),
        applied=np.zeros(columns + rows),
        prices=np.zeros(columns),
        entries=np.empty(columns * rows),
        shape=np.zeros(2, dtype=np.int64),
        changes=np.zeros(count),
        found=np.zeros(circuit.width),
    )
    return Bench(circuit, controls, base, trial, table, np.zeros(count))
