"""The operator: one linear program, in which a lost line carries nothing and ties no angles together."""

from __future__ import annotations

import functools
import math
from typing import Any

import attrs
import numpy as np

from interdiction import Limits, NetworkProblem, Oracle, Response, StrategyError
from interdiction.arrays import FloatArray, IntArray
from interdiction.strategies.highs import WarmProgram

# Power is told apart to so many digits of the whole demand. A line within this share of its rating is at it.
_DIGITS, _NEARLY = 10, 1e-6
# After more losses than this, a fresh start is quicker than one from the last dispatch.
_MANY_LOSSES = 500


@attrs.frozen(eq=False)
class Dispatch(Response):
    """A response whose `dispatcher` can say more of it, without solving the program from the start."""

    dispatcher: Dispatcher = attrs.field(kw_only=True)


class Dispatcher(Oracle):
    """The variables are each line's flow, and then each vertex's supply, demand served and angle.

    `limits` bound all but the angles. The first of them are the items of `transport`, which is the same grid
    without the voltage law.
    """

    monotone = False
    relative_tolerance = 1e-8

    def __init__(self, transport: NetworkProblem, limits: FloatArray, reactance: FloatArray) -> None:
        from scipy import sparse

        self._transport, network, count = transport, transport.network, len(transport.costs)
        lines, vertices = network.edge_count, network.vertex_count
        self._lines, self._items, self._served = lines, np.arange(count), slice(-2 * vertices, -vertices)
        self._upper = np.append(limits, np.full(vertices, math.inf))
        self._lower = -self._upper
        self._lower[lines:-vertices] = 0
        self._places = _DIGITS - math.ceil(math.log10(self._upper[self._served].sum()))
        # Only the ratios of the reactances matter, so their unit must not.
        sizes = np.abs(reactance[np.abs(reactance) > 0])
        drops = sparse.diags_array(np.nan_to_num(reactance) / (np.median(sizes) if len(sizes) else 1))
        each = sparse.eye_array(vertices, format="csr")
        ends, total = each[network.heads] - each[network.tails], sparse.csr_array(np.ones((1, vertices)))
        # The rows are each line's voltage law, each vertex's balance, and the demand served.
        rows = [[drops, None, None, ends], [ends.T, each, -each, None], [None, None, total, None]]
        self._slack = np.concatenate([np.where(np.isnan(reactance), math.inf, 0), [0] * vertices, [math.inf]])
        self._objective = np.repeat([0.0, -1.0, 0.0], [lines + vertices, vertices, vertices])
        self._pose = functools.partial(
            WarmProgram,
            matrix=sparse.block_array(rows),  # type: ignore[arg-type]
            name="The power flow",
        )
        self._program = self._pose(
            self._objective,
            lower=self._lower,
            upper=self._upper,
            row_lower=-self._slack,
            row_upper=self._slack,
        )
        self._last: tuple[IntArray, FloatArray] | None = None

    @property
    def utmost_value(self) -> float:
        """With no flow on any line, each vertex still serves itself, unless it can be lost too."""
        if len(self._items) > self._lines:
            return 0.0
        supply, demand = np.split(self._upper[self._lines : self._served.stop], 2)
        return round(float(np.minimum(supply, demand).sum()), self._places)

    def respond(self, removed: IntArray) -> Response:
        values = self._best(removed)
        served, intact = float(values[self._served].sum()), float(self._intact[self._served].sum())
        # The solver's last digits must not pass for damage.
        if abs(served - intact) < 10.0**-self._places:
            served = intact
        worths = np.abs(values[self._items])
        return Dispatch(round(served, self._places), self._items, worths=worths, dispatcher=self)

    def likely_losses(self, removed: IntArray, response: Response) -> FloatArray | None:
        """What the loss does even under transport, as where it cuts demand off. Flows break the ties."""
        losses = self._transport.oracle().single_losses(removed)
        assert losses is not None
        assert response.worths is not None
        return losses.damage + _NEARLY * np.bincount(response.edges, response.worths, len(self._items))

    def shortfalls(self, removed: IntArray) -> FloatArray:
        """How much less each vertex is served. If it can, it compares dispatches in which no vertex gains."""
        before, after = self._intact[self._served], self._best(removed)[self._served]
        if (after > before + 10.0**-self._places).any():
            lower, upper = self._lower.copy(), self._upper.copy()
            lower[self._served], upper[self._served] = after, before
            if (found := self._solve_in_time(removed[:0], before.sum(), lower=lower)) is not None:
                before = found[self._served]
            elif (found := self._solve_in_time(removed, after.sum(), upper=upper)) is not None:
                after = found[self._served]
        return np.round(before - after, self._places - 1)

    def bottlenecks(self, removed: IntArray) -> IntArray | None:
        """The lines that are at their rating in every best dispatch, or None if the limits expire first."""
        values = self._best(removed)
        most = values[self._served].sum()
        # Each full line has the sign of its flow. A dispatch that relieves them shows which need not be full.
        signs = np.where(np.abs(values) >= (1 - _NEARLY) * self._upper, np.sign(values), 0)
        signs[self._lines :] = 0
        while signs.any():
            relieved = self._solve_in_time(removed, most, objective=signs)
            if relieved is None and Limits.current().expired:
                return None
            if relieved is None:
                break
            is_relieved = (signs != 0) & (signs * relieved < (1 - _NEARLY) * self._upper)
            if not is_relieved.any():
                break
            signs[is_relieved] = 0
        return np.flatnonzero(signs)

    @functools.cached_property
    def _intact(self) -> FloatArray:
        return self._dispatch(self._items[:0])

    def _best(self, removed: IntArray) -> FloatArray:
        # The intact dispatch comes first, since the others start from it. The findings ask twice for theirs.
        intact = self._intact
        if not len(removed):
            return intact
        if self._last is None or not np.array_equal(self._last[0], removed):
            self._last = removed, self._dispatch(removed)
        return self._last[1]

    def _dispatch(self, removed: IntArray) -> FloatArray:
        if (values := self._solve(removed, -math.inf, math.inf)) is None:
            raise StrategyError(
                f"HiGHS could not solve the power flow without {removed.tolist()}. Check for reactances or "
                "ratings that are many powers of ten from the rest."
            )
        return values

    def _solve_in_time(
        self, removed: IntArray, least_served: float, **changes: FloatArray
    ) -> FloatArray | None:
        seconds = Limits.current().seconds_left
        return self._solve(removed, least_served, seconds, **changes) if seconds else None

    def _solve(
        self, removed: IntArray, least_served: float, seconds: float, **changes: FloatArray
    ) -> FloatArray | None:
        lower, upper = changes.get("lower", self._lower).copy(), changes.get("upper", self._upper).copy()
        lower[removed] = upper[removed] = 0
        slack = self._slack.copy()
        slack[removed[removed < self._lines]] = math.inf
        objective = changes.get("objective", self._objective)
        bounds: dict[str, Any] = {
            "lower": lower,
            "upper": upper,
            "row_lower": np.append(-slack[:-1], least_served),
            "row_upper": slack,
        }
        if len(removed) > _MANY_LOSSES:
            solution = self._pose(objective, **bounds).solve(seconds=seconds, onward=True)
        else:
            solution = self._program.solve(objective=objective, seconds=seconds, onward=True, **bounds)
        return solution.values if solution.status == "optimal" else None
