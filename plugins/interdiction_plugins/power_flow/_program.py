"""The operator as one linear program, in which a lost line carries nothing and ties no angles together."""

import functools
import math
from typing import Any

import numpy as np

from interdiction import Limits, StrategyError
from interdiction.arrays import FloatArray, IntArray
from interdiction.strategies.highs import WarmProgram
from interdiction_plugins.power_flow._grid import Grid

# After more losses than this, a fresh start is quicker than one from the last dispatch.
_MANY_LOSSES = 500


class Program:
    """The variables are the amounts of the grid's items, and then each vertex's angle."""

    def __init__(self, grid: Grid) -> None:
        from scipy import sparse

        self._grid, network = grid, grid.network
        vertices = network.vertex_count
        each = sparse.eye_array(vertices, format="csr")
        drops = sparse.diags_array(np.nan_to_num(grid.reactance))
        ends, total = each[network.heads] - each[network.tails], sparse.csr_array(np.ones((1, vertices)))
        # The rows are each line's voltage law, each vertex's balance, and the demand served.
        rows = [[drops, None, None, ends], [ends.T, each, -each, None], [None, None, total, None]]
        self._slack = np.append(np.where(np.isnan(grid.reactance), math.inf, 0), np.zeros(vertices))
        self._objective = np.zeros(len(grid.most))
        self._objective[grid.demands] = -1
        self._pose = functools.partial(
            WarmProgram,
            matrix=sparse.block_array(rows),  # type: ignore[arg-type]
            name="The power flow",
        )
        self._warm = self._pose(**self._numbers(np.zeros(0, dtype=np.int64), -math.inf, {}))

    def best(self, removed: IntArray) -> FloatArray:
        """A dispatch that serves most."""
        if (dispatch := self._solve(removed, -math.inf, math.inf, {})) is None:
            raise StrategyError(
                f"HiGHS could not solve the power flow without {removed.tolist()}. Check for reactances or "
                "ratings that are many powers of ten from the rest."
            )
        return dispatch

    def serving(self, least_served: float, removed: IntArray, **changes: FloatArray) -> FloatArray | None:
        """One that serves this much under another `least`, `most` or `objective`, if it is found in time."""
        seconds = Limits.current().seconds_left
        return self._solve(removed, least_served, seconds, changes) if seconds else None

    def _solve(
        self, removed: IntArray, least_served: float, seconds: float, changes: dict[str, FloatArray]
    ) -> FloatArray | None:
        numbers = self._numbers(removed, least_served, changes)
        if len(removed) > _MANY_LOSSES:
            solution = self._pose(**numbers).solve(seconds=seconds, onward=True)
        else:
            solution = self._warm.solve(seconds=seconds, onward=True, **numbers)
        return solution.values[: len(self._objective)] if solution.status == "optimal" else None

    def _numbers(
        self, removed: IntArray, least_served: float, changes: dict[str, FloatArray]
    ) -> dict[str, Any]:
        grid, slack = self._grid, self._slack.copy()
        free = np.full(grid.network.vertex_count, math.inf)
        lower = np.append(changes.get("least", grid.least), -free)
        upper = np.append(changes.get("most", grid.most), free)
        lower[removed] = upper[removed] = 0
        slack[removed[removed < grid.lines.stop]] = math.inf
        return {
            "objective": np.append(changes.get("objective", self._objective), np.zeros(len(free))),
            "lower": lower,
            "upper": upper,
            "row_lower": np.append(-slack, least_served),
            "row_upper": np.append(slack, math.inf),
        }
