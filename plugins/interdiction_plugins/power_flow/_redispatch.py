"""The operator without a program: it repairs one good dispatch of the intact grid, and may decline."""

from __future__ import annotations

import math

import numpy as np

from interdiction import Limits, Members
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction_plugins.power_flow._central import central_levels
from interdiction_plugins.power_flow._circuit import circuit_of, wiring_of
from interdiction_plugins.power_flow._grid import Grid
from interdiction_plugins.power_flow._outages import State, branch
from interdiction_plugins.power_flow._remedies import (
    FOR_REMEDY,
    Remedies,
    no_remedies,
    refute_by_remedies,
    watch_for,
)
from interdiction_plugins.power_flow._repair import Aim
from interdiction_plugins.power_flow._trials import (
    QUICK,
    exact_value,
    rate_some,
    refute_some,
    remedy_some,
    survives,
)
from interdiction_plugins.power_flow._workbench import Workbench

# A line with less headroom than this share of its flow is always watched, and no remedy needs to spare it.
_LITTLE_HEADROOM = 0.1
_NOTHING = np.zeros(0, dtype=np.int64)


class Redispatcher:
    """It tells amounts apart to the `precision`. A dispatch has an amount for each item of the grid."""

    def __init__(self, grid: Grid, workbench: Workbench, precision: float) -> None:
        self._grid, self._workbench, self._bench = grid, workbench, workbench.bench
        self._watch = watch_for(self._bench.circuit, self._bench.base)
        levels = central_levels(self._bench.circuit, self._bench.controls, workbench.least, workbench.most)
        self._home = self._serving_all = workbench.intact(levels)
        self._aim = Aim(-math.inf, precision, False)
        self._remedies: Remedies | None = None
        self._remedied = 0

    @classmethod
    def of(cls, grid: Grid, precision: float) -> Redispatcher | None:
        """None if the grid's flows do not follow from its dispatch."""
        wiring = wiring_of(grid)
        circuit = circuit_of(grid, wiring)
        return None if circuit is None else cls(grid, Workbench(grid, wiring, circuit), precision)

    def settle(self, intact: FloatArray, precision: float) -> None:
        """From now on, stay as near to this best dispatch of the intact grid as the losses allow."""
        self._home, self._serving_all = self._state_of(intact), self._state_of(self._in_full(intact))
        self._aim = Aim(-math.inf, precision, False)

    def best(self, removed: IntArray, near: FloatArray | None = None) -> FloatArray | None:
        """A dispatch that is proved to serve most, or None. Of `near`, the flows need not be right."""
        start = self._serving_all if near is None else self._state_of(self._in_full(near))
        if self._workbench.start(start, removed) and not math.isnan(
            exact_value(self._bench, _NOTHING, self._aim)
        ):
            return self._workbench.by_item(self._bench.trial.amounts)
        return None

    def values(self, members: Members, removed: IntArray, wanted: IntArray, limits: Limits) -> FloatArray:
        """The most that is served if each wanted group is lost too. NaN is in doubt, and inf not reached."""
        if not self._workbench.start(self._serving_all, removed):
            return np.full(len(wanted), math.nan)
        return self._workbench.run(rate_some, members, wanted, limits, self._aim)

    def refute(
        self, members: Members, removed: IntArray, wanted: IntArray, needed: float, limits: Limits
    ) -> BoolArray:
        """The wanted groups after whose loss some dispatch is found that serves what is `needed`."""
        bench, lines = self._bench, self._workbench.single_lines(members)[wanted]
        refuted, is_line = np.zeros(len(wanted), dtype=np.bool_), lines >= 0
        remedies = self._found_remedies(limits) if is_line.any() else None
        if not self._workbench.start(self._home, removed):
            return refuted
        # One repair of the base spares one for each candidate.
        if survives(bench, _NOTHING, Aim(needed, self._aim.precision, False), QUICK):
            branch(bench.base, bench.trial)
        aim = Aim(needed, self._aim.precision, True)
        if remedies is not None:
            lines = lines[is_line]
            refute_by_remedies(bench.circuit, bench.controls, remedies, bench.base, self._watch, aim, lines)
            refuted[is_line] = lines < 0
        refuted[~refuted] = self._workbench.run(refute_some, members, wanted[~refuted], limits, aim) == 1
        return refuted

    @property
    def without_remedy(self) -> IntArray:
        """The lines that are known to need a repair in every removal."""
        if self._remedies is None:
            return _NOTHING
        return np.flatnonzero(np.isinf(self._remedies.usage[: self._remedied]))

    def _found_remedies(self, limits: Limits) -> Remedies:
        """As many as the limits allow. A later call goes on with the rest."""
        bench, home, count = self._bench, self._home, self._bench.circuit.line_count
        if self._remedies is not None and self._remedied == self._grid.lines.stop:
            return self._remedies
        flows, least, most = home.amounts[:count], home.least[:count], home.most[:count]
        headroom = np.minimum(most - flows, flows - least)
        has_enough = headroom > _LITTLE_HEADROOM * np.abs(flows) + self._aim.precision
        if self._remedies is None:
            self._remedies = no_remedies(np.divide(1, headroom, out=np.zeros(count), where=has_enough))
        branch(bench.base, home)
        bench.base.least[:count] = np.where(has_enough, flows - FOR_REMEDY * headroom, least)
        bench.base.most[:count] = np.where(has_enough, flows + FOR_REMEDY * headroom, most)
        lines = np.arange(self._grid.lines.stop)
        while self._remedied < len(lines) and not limits.expired:
            self._remedied = remedy_some(bench, lines, self._remedied, self._aim, self._remedies)
        return self._remedies

    def _in_full(self, dispatch: FloatArray) -> FloatArray:
        """With all demand served. A repair only sheds, so it finds the best from there."""
        demands = self._grid.demands
        return np.append(dispatch[: demands.start], self._grid.most[demands])

    def _state_of(self, dispatch: FloatArray) -> State:
        levels = np.clip(dispatch, self._grid.least, self._grid.most)[self._workbench.controlled]
        return self._workbench.intact(levels)
