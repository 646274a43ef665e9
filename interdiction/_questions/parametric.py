"""Parametric search: one problem at many budgets under one clock, for the front and for a target."""

import math
from collections.abc import Callable, Iterator

import attrs
import numpy as np

from interdiction._engine.clock import Clock
from interdiction._engine.postsolve import cost_of, without_idle
from interdiction._questions.solve import run
from interdiction.arrays import IntArray
from interdiction.numeric import on_grid, resolution_of
from interdiction.problem import InterdictionProblem
from interdiction.search import Search, sibling
from interdiction.strategy import Strategy

# Each cost on no decimal grid is rounded down by at most this share of the budget.
_ROUNDING = 2.0**-49
_FAR_APART = 16
_FOR_IDLE_EDGES = 0.5


class ParametricSearch:
    """`whole` is the search with no limit on cost. The others share its memory of responses."""

    def __init__(self, problem: InterdictionProblem, clock: Clock) -> None:
        self.clock = clock
        self.whole = Search(attrs.evolve(problem, budget=math.inf), clock)
        self.on_poll: Callable[[], None] = lambda: None
        costs = np.asarray(problem.costs, dtype=np.float64)
        self._step = resolution_of(costs)
        self.cheapest = float(costs[costs > 0].min(initial=math.inf))

    def search(self, budget: float, goal: float | None = None) -> Search:
        """A fresh search at this budget."""
        search = sibling(self.whole, attrs.evolve(self.whole.problem, budget=budget), goal)
        search.stage.on_poll = self.on_poll
        return search

    def run(self, strategy: Strategy, budget: float, goal: float | None = None) -> Search:
        """The search after the strategy has run."""
        search = self.search(budget, goal)
        with self.clock.dispensable():
            run(search, strategy)
        search.stage.release()
        return search

    def needed(self, search: Search) -> tuple[IntArray, float]:
        """Put the idle edges of the search's best removal back. Returns what is left, and its cost."""
        with self.clock.overtime(), self.clock.share(_FOR_IDLE_EDGES):
            removed = without_idle(search.stage, search.best)
        search.stage.state.incumbent.removed = removed
        return removed, cost_of(search.problem, removed)

    def doubling(self, up_to: float = math.inf) -> Iterator[float]:
        """Budgets from 0 to this one, or to the cost of everything, for as long as there is time."""
        budget, end = 0.0, min(up_to, cost_of(self.whole.problem, self.whole.budget.removable))
        while not self.clock.expired:
            yield budget
            if budget == end:
                return
            budget = min(max(2 * budget, self.cheapest), end)

    def below(self, cost: float) -> float:
        """The largest budget that does not buy this cost."""
        if self._step:
            return on_grid(cost - self._step, self._step)
        most_edges = min(len(self.whole.budget.costs), cost / self.cheapest)
        return math.nextafter(cost * (1 - (most_edges + 4) * _ROUNDING), -math.inf)

    def above(self, budget: float) -> float:
        """The least cost that this budget does not buy, if it is itself a possible cost."""
        return on_grid(budget + self._step, self._step) if self._step else math.nextafter(budget, math.inf)

    def between(self, low: float, high: float) -> float:
        """A possible cost about halfway. Between far ends that is by ratio, since most answers are low."""
        if high > _FAR_APART * (least := max(low, self.cheapest)):
            high = 2 * math.sqrt(least) * math.sqrt(high) - low
        if not self._step:
            return (low + high) / 2
        return on_grid((round(low / self._step) + round(high / self._step)) // 2 * self._step, self._step)
