"""The exact strategy for an operator that is a linear program (R. K. Wood, 1993).

The operator's optimum is that of its dual, in which an attack only loosens the rows. So the attack and the
dual's variables are chosen together, in one mixed-integer program.

HiGHS's bound is trusted only beyond a margin, and its removal is judged by the oracle. If that leaves a gap,
a new row says that a better removal must hit the operator's answer, and HiGHS runs again.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import attrs
import numpy as np

from interdiction._highs.scaled import magnifier
from interdiction.arrays import FloatArray, IntArray
from interdiction.errors import StrategyError
from interdiction.linear import LinearOracle, Model, checked_model
from interdiction.search import Search
from interdiction.strategies._enumerate import Enumerate
from interdiction.strategies.highs import Answer, IntegerProgram, grid_step, minimise
from interdiction.strategy import Strategy

# After this many runs without a better removal, the best ones are too close for HiGHS to tell apart.
_PATIENCE = 10
# HiGHS's bound is taken to be right within this share of the value.
_MARGIN = 2e-7
# It is not trusted at all if one term of the program can be this many times the value.
_WIDEST_RANGE = 1e6
# Nor if its rows hold a number whose last digit is near HiGHS's tolerances.
_LARGEST_NUMBER = 1e8
# Its tolerance on the objective is absolute, and so shrinks beside an objective that is magnified.
_MAGNIFIED = 64


@attrs.frozen(kw_only=True)
class DualProgram(Strategy):
    """Dualises the operator's linear program, and solves both players at once on HiGHS. Exact.

    Attributes:
        meanwhile: Does a short piece of another search, again and again while HiGHS runs in its own process.
            HiGHS's answer waits for as long as it returns True. What HiGHS leaves open is then left to it.
    """

    name = "dual-program"
    needs = (LinearOracle,)
    exact = True

    meanwhile: Callable[[], bool] | None = None

    def run(self, search: Search) -> None:
        by_duality(search, model_of(search), self.meanwhile)
        if not search.finished and self.meanwhile is None:
            search.run(Enumerate())


def model_of(search: Search) -> Model:
    """The program of the search's oracle, checked against the problem."""
    assert isinstance(search.oracle, LinearOracle)
    who = f"{type(search.oracle).__name__}.program"
    model = checked_model(search.oracle)
    maximises = model.sign < 0
    if maximises != search.problem.lowers_value:
        raise StrategyError(f"{who} has maximise={maximises}. Give the problem the same lowers_value.")
    if model.edges.max(initial=-1) >= (count := len(search.budget.costs)):
        raise StrategyError(f"{who} has an edge {model.edges.max()}, but there are {count}. Give it hits.")
    return model


def by_duality(search: Search, model: Model, meanwhile: Callable[[], bool] | None = None) -> None:
    """Run HiGHS until the answer is proved, the time is up, or it can do no more."""
    search.offer(search.budget.free)
    if search.finished or search.cutoff == math.inf or np.isinf(model.charges).any():
        return
    dual, fruitless = Dual(search, model), 0
    while not search.finished and fruitless < _PATIENCE and dual.is_well_scaled:
        before = search.damage
        if (answer := _one_run(search, dual, meanwhile)) is None:
            return
        fruitless = 0 if search.damage > before else fruitless + 1
        if not answer.completed or answer.solution is None or search.finished:
            return
        dual.rule_out(answer.solution)


def _one_run(search: Search, dual: Dual, meanwhile: Callable[[], bool] | None) -> Answer | None:
    """One run of HiGHS. Its bounds count at once, but its removals wait while `meanwhile` returns True."""
    least, waiting = dual.least_of_interest, list[FloatArray]()

    def hear(answer: Answer) -> None:
        if answer.solution is not None:
            waiting.append(answer.solution)
        dual.prove(answer.bound, least)

    def between() -> bool:
        has_the_say = meanwhile is not None and meanwhile()
        while waiting and not (has_the_say or search.finished):
            dual.offer(waiting.pop(0))
        return has_the_say

    answer = minimise(dual.program(), search, between, hear)
    if answer is not None:
        while waiting and not search.finished:
            dual.offer(waiting.pop(0))
        if answer.solution is not None:
            dual.offer(answer.solution)
        dual.prove(answer.bound, least)
    return answer


class Dual:
    """The columns are the attackable `edges`, and then the multipliers of the rows and of the bounds."""

    def __init__(self, search: Search, model: Model) -> None:
        from scipy import sparse

        self._search, self._model = search, model
        budget, count = search.budget, len(model.objective)
        hits = budget.costs[model.edges] <= budget.limit
        self.edges, places = np.unique(model.edges[hits], return_inverse=True)
        variables = model.variables[hits]
        with_lower = np.flatnonzero(np.isfinite(model.lower) & (model.lower != 0))
        with_upper = np.flatnonzero(np.isfinite(model.upper))
        each = sparse.eye_array(count, format="csc")
        duals = sparse.hstack([-model.matrix.T, each[:, with_lower], -each[:, with_upper]], format="csr")
        gains = np.concatenate([-model.limits, model.lower[with_lower], -model.upper[with_upper]])
        self._free_signed = model.equality_count

        scale = 1 / magnifier(model.objective, model.charges[variables])
        self.unit = scale / magnifier(gains) / _MAGNIFIED
        self._gains = gains * scale / self.unit
        charges = sparse.csr_array(
            (-model.charges[variables] / scale, (variables, places)), (count, len(self.edges))
        )
        rows, objective = sparse.hstack([charges, duals], format="csr"), model.objective / scale
        # A variable that may be negative has an equation. One that several edges hit is charged once.
        signed, shared = np.flatnonzero(model.lower != 0), np.flatnonzero(np.bincount(variables) > 1)
        once = sparse.hstack([sparse.csr_array((len(shared), len(self.edges))), duals[shared]])
        self._rows = sparse.vstack([rows, -rows[signed], once], format="coo")
        self._limits = np.concatenate(
            [objective, -objective[signed], (objective + model.charges / scale)[shared]]
        )
        # Where a lower bound above 0 makes an equation, the charge must be exact, which a shared one is not.
        self._is_exact = not np.isin(shared, signed).any()
        self._largest = float(np.abs(np.append(model.objective, model.charges[variables])).max(initial=0))
        self._largest *= max(float(np.abs(gains).max(initial=0)), 1e-300)
        self._entries = np.abs(duals.data[duals.data != 0])
        self._covers: list[IntArray] = []
        self._too_dear: list[IntArray] = []

    @property
    def _size(self) -> float:
        search = self._search
        return max(
            abs(search.baseline),
            abs(self._model.sign * search.baseline + search.cutoff),
            _MAGNIFIED * self.unit,
        )

    @property
    def is_well_scaled(self) -> bool:
        spread = self._entries.max(initial=1) / self._entries.min(initial=1)
        fits = np.abs(np.append(self._rows.data, self._limits)).max(initial=0) <= _LARGEST_NUMBER
        return bool(self._is_exact and fits and max(self._largest / self._size, spread) <= _WIDEST_RANGE)

    @property
    def margin(self) -> float:
        search, size = self._search, self._size
        margin = _MARGIN * size
        if search.oracle.relative_tolerance > _MARGIN:
            # The oracle's own values are no better than HiGHS's.
            margin = min(margin, (search.cutoff - search.damage) / 2)
        return max(margin, 1e-9 * max(size, self._largest))

    @property
    def least_of_interest(self) -> float:
        """The objective, in HiGHS's unit, that every removal which reaches the cutoff surely passes."""
        search = self._search
        slack = max(self.margin, search.oracle.resolution / 4)
        return (self._model.sign * search.baseline + search.cutoff - slack) / self.unit

    def program(self) -> IntegerProgram:
        budget, count, matrix = self._search.budget, len(self.edges), self._rows
        step = grid_step(budget.limit, 1)
        costs = np.floor(budget.costs[self.edges] / step)
        added = [
            (np.arange(count), costs, budget.limit // step),
            *((edges, np.ones(len(edges)), len(edges) - 1) for edges in self._too_dear),
            *((edges, -np.ones(len(edges)), -1) for edges in self._covers),
        ]
        columns = np.arange(count + len(self._gains))
        lower = np.where((count <= columns) & (columns < count + self._free_signed), -np.inf, 0)
        return IntegerProgram(
            objective=np.append(np.zeros(count), -self._gains),
            lower=lower,
            upper=np.where(columns < count, 1, np.inf),
            whole=columns < count,
            entries=np.concatenate([matrix.data, *(row[1] for row in added)]),
            rows=np.append(
                matrix.row,
                len(self._limits) + np.repeat(np.arange(len(added)), [len(row[0]) for row in added]),
            ),
            columns=np.concatenate([matrix.col, *(row[0] for row in added)]),
            limits=np.append(self._limits, [row[2] for row in added]),
            cutoff=-self.least_of_interest,
            enough=max(0.9 * self._search.oracle.resolution - 2 * self.margin, 0) / self.unit,
        )

    def offer(self, solution: FloatArray) -> None:
        budget, chosen = self._search.budget, self.edges[self._chosen(solution)]
        if budget.left_after(chosen) >= 0:
            self._search.offer(np.append(chosen, budget.free))

    def prove(self, bound: float, least: float) -> None:
        """Take the bound from a run in which `least` was the least objective of interest."""
        # Nothing beyond the cutoff is left if the bound is only that of the cutoff.
        most = -bound * self.unit - self._model.sign * self._search.baseline
        self._search.prove(0 if -bound <= least else max(most, 0) + self.margin)

    def rule_out(self, solution: FloatArray) -> None:
        """Add a row that keeps the next run from ending with this solution again."""
        search, chosen = self._search, self._chosen(solution)
        if search.budget.left_after(self.edges[chosen]) < 0:
            self._too_dear.append(chosen)
            return
        removed = np.append(self.edges[chosen], search.budget.free)
        used = np.setdiff1d(search.respond(removed).edges, removed)
        self._covers.append(np.flatnonzero(np.isin(self.edges, used)))

    def _chosen(self, solution: FloatArray) -> IntArray:
        return np.flatnonzero(solution[: len(self.edges)] > 0.5)
