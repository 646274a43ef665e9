"""The operator. It repairs a dispatch where that is beyond doubt, and solves the program elsewhere."""

from __future__ import annotations

import functools
import math

import attrs
import numpy as np

from interdiction import Limits, Members, NetworkProblem, Response, SingleLosses
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction_plugins._losses import RatingGroups
from interdiction_plugins.power_flow._grid import Grid
from interdiction_plugins.power_flow._program import Program
from interdiction_plugins.power_flow._redispatch import Redispatcher

_TIE_BREAKER = 1e-6


@attrs.frozen(eq=False)
class Dispatch(Response):
    """A response whose `dispatcher` can say more of it, without starting afresh."""

    dispatcher: Dispatcher = attrs.field(kw_only=True)


@attrs.frozen(eq=False)
class _Start:
    """The best dispatch of the intact grid, what it serves, and the decimal places that count."""

    dispatch: FloatArray
    served: float
    places: int
    redispatcher: Redispatcher | None


class Dispatcher(RatingGroups):
    """The first items of the grid are those of `transport`, which is the same without the voltage law."""

    monotone = False
    relative_tolerance = 1e-8

    def __init__(self, transport: NetworkProblem, grid: Grid) -> None:
        self._transport, self.grid, self.edge_count = transport, grid, len(transport.costs)
        self._items = np.arange(self.edge_count)
        # The last removal that was described, with its dispatches before and after.
        self.compared: tuple[bytes, tuple[FloatArray, FloatArray]] | None = None

    @property
    def places(self) -> int:
        """The decimal places to which power is told apart."""
        return self._start.places

    @property
    def utmost_value(self) -> float:
        """With no flow on any line, each vertex still serves itself, unless it can be lost too."""
        grid = self.grid
        if self.edge_count > grid.lines.stop:
            return 0.0
        return float(self._rounded(np.minimum(grid.most[grid.supplies], grid.most[grid.demands]).sum()))

    @functools.cached_property
    def program(self) -> Program:
        return Program(self.grid)

    def respond(self, removed: IntArray) -> Response:
        dispatch = self.best(removed)
        served = self._rounded(dispatch[self.grid.demands].sum())
        return Dispatch(served, self._items, worths=np.abs(dispatch[self._items]), dispatcher=self)

    def best(self, removed: IntArray, near: FloatArray | None = None) -> FloatArray:
        """A dispatch that serves most. If it can, it moves little from the one that is `near`."""
        start = self._start
        if not len(removed) and near is None:
            return start.dispatch
        found = None if start.redispatcher is None else start.redispatcher.best(removed, near)
        return self.program.best(removed) if found is None else found

    def refute(
        self, members: Members, removed: IntArray, wanted: IntArray, value: float, limits: Limits
    ) -> BoolArray | None:
        if (redispatcher := self._start.redispatcher) is None:
            return None
        # Whatever serves this much is rounded to the value or more.
        needed = (math.ceil(value * 10.0**self.places) - 0.4) / 10.0**self.places
        if needed <= 0:
            return np.ones(len(wanted), dtype=np.bool_)
        return redispatcher.refute(members, removed, wanted, needed, limits)

    def group_losses(
        self, members: Members, removed: IntArray, wanted: IntArray, limits: Limits
    ) -> SingleLosses | None:
        if (redispatcher := self._start.redispatcher) is None:
            return None
        damage = np.full(members.count, math.nan)
        if len(wanted):
            before, values = (
                self.respond(removed).value,
                redispatcher.values(members, removed, wanted, limits),
            )
            for at in np.flatnonzero(np.isnan(values)):
                if not limits.expired:
                    gone = np.union1d(removed, members.union(wanted[at : at + 1]))
                    values[at] = self.program.best(gone)[self.grid.demands].sum()
            is_known = np.isfinite(values)
            damage[wanted[is_known]] = np.round(before - self._rounded(values[is_known]), self.places) + 0.0
        return SingleLosses(damage, np.full(members.count, -1))

    def likely_losses(self, removed: IntArray, response: Response) -> FloatArray | None:
        """What the loss does even under transport, as where it cuts demand off. Flows break the ties.

        Before all those come the lines that have turned out hard to refute.
        """
        losses = self._transport.oracle().single_losses(removed)
        assert losses is not None
        assert response.worths is not None
        likely = losses.damage + _TIE_BREAKER * np.bincount(response.edges, response.worths, self.edge_count)
        if (redispatcher := self._start.redispatcher) is not None:
            likely[redispatcher.without_remedy] += likely.max()
        return likely

    @functools.cached_property
    def _start(self) -> _Start:
        grid, nothing = self.grid, self._items[:0]
        places = grid.places(min(grid.most[grid.supplies].sum(), grid.most[grid.demands].sum()))
        redispatcher = Redispatcher.of(grid, 10.0**-places)
        dispatch = None if redispatcher is None else redispatcher.best(nothing)
        # Where the lines carry far less than is asked for, more places count than were thought to.
        if dispatch is None or grid.places(dispatch[grid.demands].sum()) > places + 1:
            dispatch = self.program.best(nothing)
        served = float(dispatch[grid.demands].sum())
        places = grid.places(served)
        if redispatcher is not None:
            redispatcher.settle(dispatch, 10.0**-places)
        return _Start(dispatch, served, places, redispatcher)

    def _rounded(self, served: FloatArray) -> FloatArray:
        """The last digits must not pass for damage."""
        start = self._start
        is_intact = np.abs(served - start.served) < 10.0**-start.places
        rounded: FloatArray = np.where(is_intact, start.served, served).round(start.places)
        return rounded
