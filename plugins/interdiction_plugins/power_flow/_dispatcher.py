"""The operator: one linear program, in which a lost line carries nothing and ties no angles together."""

import math

import numpy as np
from scipy import sparse

from interdiction import Network, Oracle, Response, StrategyError
from interdiction.arrays import FloatArray, IntArray
from interdiction.strategies.highs import WarmProgram

# Power is told apart to so many digits of the whole demand. A line within this share of its rating is at it.
_DIGITS, _NEARLY = 10, 1e-6


class Dispatcher(Oracle):
    """The variables are each line's flow, and then each vertex's supply, demand served and angle.

    `limits` bound all but the angles. The first `count` of them are the items that can be lost.
    """

    monotone = False
    relative_tolerance = 1e-8

    def __init__(self, network: Network, limits: FloatArray, reactance: FloatArray, count: int) -> None:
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
        self._program = WarmProgram(
            np.repeat([0.0, -1.0, 0.0], [lines + vertices, vertices, vertices]),
            sparse.block_array(rows),  # type: ignore[arg-type]
            lower=self._lower,
            upper=self._upper,
            row_lower=-self._slack,
            row_upper=self._slack,
            name="The power flow",
        )
        self._intact = float(self._best(self._items[:0])[self._served].sum())

    def respond(self, removed: IntArray) -> Response:
        values = self._best(removed)
        served = float(values[self._served].sum())
        # The solver's last digits must not pass for damage.
        served = self._intact if abs(served - self._intact) < 10.0**-self._places else served
        return Response(round(served, self._places), self._items, worths=np.abs(values[self._items]))

    def shortfalls(self, removed: IntArray) -> FloatArray:
        """How much less each vertex is served. If it can, it compares dispatches in which no vertex gains."""
        before, after = (self._best(each)[self._served] for each in (removed[:0], removed))
        if (after > before + 10.0**-self._places).any():
            lower, upper = self._lower.copy(), self._upper.copy()
            lower[self._served], upper[self._served] = after, before
            if (found := self._solve(removed[:0], before.sum(), lower=lower)) is not None:
                before = found[self._served]
            elif (found := self._solve(removed, after.sum(), upper=upper)) is not None:
                after = found[self._served]
        return np.round(before - after, self._places - 1)

    def bottlenecks(self, removed: IntArray) -> IntArray:
        """The lines that are at their rating in every best dispatch, not just by chance in one."""
        values = self._best(removed)
        most, signs, count = values[self._served].sum(), np.sign(values), -1
        signs[self._lines :] = 0
        while True:
            signs[signs * values < (1 - _NEARLY) * self._upper] = 0
            if count == (count := int(np.count_nonzero(signs))):
                return np.flatnonzero(signs)
            relieved = self._solve(removed, most, objective=signs)
            values = values if relieved is None else relieved

    def _best(self, removed: IntArray) -> FloatArray:
        if (values := self._solve(removed, -math.inf)) is None:
            raise StrategyError(
                f"HiGHS could not solve the power flow without {removed.tolist()}. Check for reactances or "
                "ratings that are many powers of ten from the rest."
            )
        return values

    def _solve(self, removed: IntArray, least_served: float, **changes: FloatArray) -> FloatArray | None:
        lower, upper = changes.get("lower", self._lower).copy(), changes.get("upper", self._upper).copy()
        lower[removed] = upper[removed] = 0
        slack = self._slack.copy()
        slack[removed[removed < self._lines]] = math.inf
        solution = self._program.solve(
            objective=changes.get("objective"),
            lower=lower,
            upper=upper,
            row_lower=np.append(-slack[:-1], least_served),
            row_upper=slack,
            onward=True,
        )
        return solution.values if solution.status == "optimal" else None
