"""A linear program that stays loaded in HiGHS, in this process."""

from __future__ import annotations

import math
import threading
from typing import TYPE_CHECKING, Literal

import attrs
import numpy as np

from interdiction._highs.scaled import (
    Matrix,
    Numbers,
    Rows,
    Vectors,
    loaded,
    lowering,
    magnifier,
    require_accepted,
)
from interdiction.arrays import FloatArray
from interdiction.errors import StrategyError
from interdiction.limits import Limits

if TYPE_CHECKING:
    import highspy

_Status = Literal["optimal", "infeasible", "unbounded", "unsolved"]
_STATUSES: dict[str, _Status] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
}
_BOUNDS = ("lower", "upper", "row_lower", "row_upper")
# Values of HiGHS's options.
_DUAL, _PRIMAL, _DEVEX = 1, 4, 1
# From so many rows on, steepest-edge pricing takes longer to set up than a warm solve does.
_MANY_ROWS = 2000


@attrs.frozen(eq=False)
class Solution:
    """Only if the `status` is "optimal" does it have the variables' `values` and the `row_prices`.

    The others are "infeasible", "unbounded" and "unsolved". The last proves nothing: HiGHS ran out of time,
    or failed. A row's price is what the objective gains as its bounds rise by one.
    """

    status: _Status
    values: FloatArray = attrs.field(factory=lambda: np.empty(0))
    row_prices: FloatArray = attrs.field(factory=lambda: np.empty(0))


class WarmProgram:
    """Minimises `objective @ x` with `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`, often.

    The matrix is dense or scipy's. A bound is one number for all, or one for each. Any units will do: they
    are chosen by these numbers, and by the `charges` that later objectives may add. Errors use the `name`.

    >>> program = WarmProgram([1, 3], [[1, 1]], row_lower=2)
    >>> program.solve().values.tolist(), program.solve(upper=[0.5, 9]).values.tolist()
    ([2.0, 0.0], [0.5, 1.5])
    """

    def __init__(
        self,
        objective: Numbers,
        matrix: Matrix,
        *,
        lower: Numbers | float = 0,
        upper: Numbers | float = math.inf,
        row_lower: Numbers | float = -math.inf,
        row_upper: Numbers | float = math.inf,
        charges: Numbers = (),
        name: str = "The linear program",
    ) -> None:
        self._name, count = name, len(objective)
        self._blocks = [Rows.of(matrix, count, name)]
        self._on_rows = times = self._blocks[0].times
        self._own = given = Vectors(
            *(self._spread(each, count) for each in (objective, lower, upper)),
            *(self._spread(each, len(times)) for each in (row_lower, row_upper)),
        )
        self._on_objective = magnifier(given.objective, np.asarray(charges, dtype=np.float64))
        self._on_quantities = magnifier(
            given.row_lower * times, given.row_upper * times, given.lower, given.upper
        )
        self._load()

    def _load(self) -> None:
        self._held, self._lock = self._scaled(self._own), threading.Lock()
        self._highs = loaded(self._blocks, self._held, self._name)
        self._highs.cbSimplexInterrupt.subscribe(_at_checkpoint)
        self._uses_devex = False
        self._basis: highspy.HighsBasis | None = None

    def solve(
        self,
        *,
        objective: Numbers | None = None,
        lower: Numbers | float | None = None,
        upper: Numbers | float | None = None,
        row_lower: Numbers | float | None = None,
        row_upper: Numbers | float | None = None,
        seconds: float = math.inf,
        onward: bool = False,
    ) -> Solution:
        """Solve it with these numbers in place of its own, which count again in the next call.

        It starts from the optimum for its own numbers, so the answer does not depend on earlier calls.
        With `onward` it starts where the last call ended, which is quicker if little has changed since.
        It is "unsolved" after so many `seconds`. Within a run, it keeps calling the limits' `checkpoint`.
        """
        changes = (objective, lower, upper, row_lower, row_upper)
        pairs = zip(changes, attrs.astuple(self._own, recurse=False), strict=True)
        wanted = Vectors(*(own if new is None else self._spread(new, len(own)) for new, own in pairs))
        Limits.current().checkpoint()
        with self._lock:
            highs = self._highs
            highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
            if not onward:
                self._rewind()
            elif highs.getNumRow() >= _MANY_ROWS and not self._uses_devex and highs.getBasis().valid:
                self._start_from(highs.getBasis())
            status = self._run(wanted, is_warm=onward or self._basis is not None)
            lowered = 1.0
            if status == "unsolved" and (lowered := lowering(self._held.objective)) < 1:
                # A coefficient that HiGHS takes for infinite cannot be avoided, and then dwarfs the others.
                status = self._run(attrs.evolve(wanted, objective=wanted.objective * lowered), is_warm=False)
            if status != "optimal":
                return Solution(status)
            found = highs.getSolution()
        values = np.clip(np.array(found.col_value) / self._on_quantities, wanted.lower, wanted.upper)
        return Solution(
            status, values, np.array(found.row_dual) * self._on_rows / self._on_objective / lowered
        )

    def add_rows(
        self, matrix: Matrix, lower: Numbers | float = -math.inf, upper: Numbers | float = math.inf
    ) -> None:
        """Make these rows part of the program, after those that it has."""
        rows, own, held = Rows.of(matrix, len(self._own.objective), self._name), self._own, self._held
        count, free = len(rows.times), np.full(len(rows.times), math.inf)
        row_lower = np.append(own.row_lower, self._spread(lower, count))
        row_upper = np.append(own.row_upper, self._spread(upper, count))
        with self._lock:
            # They come in free, and get their bounds with the next solve.
            require_accepted([rows.add_to(self._highs, -free, free)], self._name)
            self._own = attrs.evolve(own, row_lower=row_lower, row_upper=row_upper)
            self._held = attrs.evolve(
                held, row_lower=np.append(held.row_lower, -free), row_upper=np.append(held.row_upper, free)
            )
            self._blocks.append(rows)
            self._on_rows, self._basis = np.append(self._on_rows, rows.times), None

    def __getstate__(self) -> dict[str, object]:
        return {
            name: value for name, value in vars(self).items() if name not in ("_highs", "_basis", "_lock")
        }

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self._load()

    def _rewind(self) -> None:
        highs = self._highs
        highs.clearSolver()
        if self._basis is None and self._run(self._own, is_warm=False) == "optimal":
            self._basis = highs.getBasis()
        if self._basis is None:
            highs.clearSolver()
        else:
            self._start_from(self._basis)

    def _start_from(self, basis: highspy.HighsBasis) -> None:
        self._highs.clearSolver()
        self._highs.setBasis(basis)
        # From a given basis, steepest-edge pricing would need a linear solve for each row.
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)
        self._uses_devex = True

    def _run(self, wanted: Vectors, *, is_warm: bool) -> _Status:
        highs, own = self._highs, self._own
        self._hold(self._scaled(wanted))
        # Under another objective alone the start stays feasible, and the primal method goes on from it.
        keeps_bounds = (
            all(getattr(wanted, name) is getattr(own, name) for name in _BOUNDS) and self._basis is not None
        )
        highs.setOptionValue("simplex_strategy", _PRIMAL if is_warm and keeps_bounds else _DUAL)
        highs.run()
        status = highs.getModelStatus().name
        if status == "kInterrupt":
            Limits.current().checkpoint()
            raise KeyboardInterrupt
        if status in ("kOptimal", "kTimeLimit") or not is_warm:
            return _STATUSES.get(status, "unsolved")
        # Any other status is trusted only after a solve from a fresh start.
        highs.clearSolver()
        return self._run(wanted, is_warm=False)

    def _spread(self, numbers: Numbers | float, count: int) -> FloatArray:
        array = np.asarray(numbers, dtype=np.float64)
        if array.shape not in ((), (count,)):
            raise StrategyError(
                f"{self._name} got {array.size} numbers for {count}. Give one each, or one for all."
            )
        return np.full(count, array)

    def _scaled(self, vectors: Vectors) -> Vectors:
        return vectors.scaled(self._on_objective, self._on_quantities, self._on_rows, self._name)

    def _hold(self, new: Vectors) -> None:
        """Tell HiGHS only what differs."""
        highs, old, self._held = self._highs, self._held, new
        changed = np.flatnonzero(new.objective != old.objective).astype(np.int32)
        moved = np.flatnonzero((new.lower != old.lower) | (new.upper != old.upper)).astype(np.int32)
        rows = np.flatnonzero((new.row_lower != old.row_lower) | (new.row_upper != old.row_upper))
        statuses = [
            highs.changeColsCost(len(changed), changed, new.objective[changed]),
            highs.changeColsBounds(len(moved), moved, new.lower[moved], new.upper[moved]),
            *(highs.changeRowBounds(row, new.row_lower[row], new.row_upper[row]) for row in rows.tolist()),
        ]
        require_accepted(statuses, self._name)


def _at_checkpoint(event: highspy.highs.HighsCallbackEvent) -> None:
    """HiGHS calls this every so many pivots. Python hears Ctrl-C only while it runs code of its own."""
    try:
        Limits.current().checkpoint()
    except BaseException:  # It must not pass through HiGHS, so `_run` raises it again.
        event.interrupt(True)
    else:
        event.interrupt(False)
