"""One run on one problem: what a strategy reads, and where it reports."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from interdiction._responses import Responses
from interdiction._standing import Standing
from interdiction.arrays import IntArray, as_removal
from interdiction.budget import Budget, in_whole_units
from interdiction.errors import StrategyError
from interdiction.limits import Limits
from interdiction.numeric import amounts
from interdiction.oracle import Oracle, Response, SupermodularOracle

if TYPE_CHECKING:
    from interdiction.problem import InterdictionProblem
    from interdiction.reduction import Reduction
    from interdiction.strategy import Strategy

__all__ = ["Search"]


class Search:
    """Holds the best removal and the bound. `solve` makes it, and hands it to the strategy.

    It speaks of damage, the distance of the operator's value from the baseline, so more is always better.

    Attributes:
        problem: The problem: the user's, or one that it reduces to.
        oracle: Its operator. Prefer `respond`, which remembers.
        budget: Its costs and budget, in exact units.
        limits: The clock.
    """

    def __init__(self, problem: InterdictionProblem, limits: Limits | None = None) -> None:
        self.problem: InterdictionProblem = problem
        self.oracle: Oracle = problem.oracle()
        costs = amounts(problem.costs, lambda at: f"The cost of edge {at}", infinite=True)
        self.budget: Budget = in_whole_units(costs, problem.budget)
        self.limits: Limits = limits or Limits()
        self._responses = Responses(self.oracle, len(costs), lowers_value=problem.lowers_value)
        self._parent: Search | None = None
        self._factor = 1.0
        self._goal: float | None = None
        self._enough_gap = 0.0
        self._ratio: float | None = None
        self._on_poll: Callable[[], None] = lambda: None
        self._resumable: dict[type, object] = {}

    @property
    def baseline(self) -> float:
        """The operator's value when nothing is removed."""
        return self._responses.intact(self.limits).value

    @property
    def best(self) -> IntArray:
        """The most harmful removal that was offered."""
        return self._standing.removed

    @property
    def damage(self) -> float:
        """The damage of `best`."""
        return self._standing.damage

    @property
    def bound(self) -> float:
        """The least bound on damage that was proved."""
        return self._standing.bound

    @property
    def cutoff(self) -> float:
        """The least damage that is still of interest. Whatever is proved to stay below it may be skipped."""
        return self._standing.cutoff

    @property
    def finished(self) -> bool:
        """Whether to stop: the answer is proved or close enough, the time is up, or Ctrl-C was pressed."""
        if self._parent is None:
            self._on_poll()
        standing = self._standing
        if standing.closed or (self._enough_gap > 0 and standing.gap <= self._enough_gap):
            return True
        return self.limits.expired if self._parent is None else self._parent.finished

    def respond(self, removed: Iterable[int] | IntArray) -> Response:
        """The operator's response to any removal, affordable or not."""
        return self._responses.to(as_removal(removed), self.limits)

    def damage_at(self, value: float) -> float:
        """The damage that this value of the operator's amounts to."""
        return max(self._responses.sign * (value - self.baseline), 0.0)

    def offer(self, removed: Iterable[int] | IntArray, damage: float | None = None) -> float:
        """Keep an affordable removal if it is the best so far, and return its damage.

        Pass the exact `damage`, if known, to spare the oracle.
        """
        if damage is not None and damage <= self.damage:
            return damage
        edges = as_removal(removed)
        if len(edges) and not (0 <= edges[0] <= edges[-1] < len(self.budget.costs)):
            raise StrategyError(f"The removal {edges.tolist()} names edges that do not exist.")
        if self.budget.left_after(edges) < 0:
            raise StrategyError(
                f"The removal {edges.tolist()} was offered, but is over the budget. Check budget.left_after."
            )
        if damage is None:
            damage = self.damage_at(self.respond(edges).value)
        if damage > self.damage + self._standing.noise(self.damage):
            self._check_against_bound(edges, damage)
            self._standing.improve(edges, damage)
            self._set_time_aside(len(edges))
            self._pass_bound_up()
        return damage

    def prove(self, bound: float) -> None:
        """State that no affordable removal does more damage than this, other than those below `cutoff`."""
        if bound < self.bound:
            self._standing.tighten(bound)
            self._pass_bound_up()

    def guarantee(self, ratio: float) -> None:
        """State that, by a theorem, the best value is within a factor `ratio` of that of `best`."""
        self._ratio = min(ratio, self._ratio or math.inf)

    def applies(self, strategy: Strategy, *, exactly: bool = False) -> bool:
        """Whether the strategy can run here or on a reduction; with `exactly`, on one that loses nothing."""
        return any(strategy.objection(stage) is None for stage in self._stages(exact=exactly))

    def run(self, strategy: Strategy, reduction: Reduction | None = None) -> None:
        """Run a strategy on the first problem that it accepts: this one, or what it reduces to.

        Given a `reduction`, it starts from that instead. What it finds and proves comes back here.
        """
        if reduction is None and (objection := strategy.objection(self)) is None:
            strategy.run(self)
            return
        stage = self._reduced if reduction is None else self._stage_for(reduction)
        if stage is None:
            raise StrategyError(f"{strategy.name} does not apply to {self.problem.name}: {objection}.")
        # A removal from a looser problem has yet to be judged by this one's operator.
        with self.limits.share(1.0 if stage._factor == 1 else 0.8):
            stage.run(strategy)
        ratio = stage._ratio
        if stage._factor > 1:
            self.offer(stage.best)
            ratio = ratio or (1.0 if stage._standing.closed else None)
        # Equal damage keeps a ratio of values only if the baseline is no lower here.
        rising = not (self.problem.lowers_value or stage.problem.lowers_value)
        if ratio and rising and (stage._factor > 1 or self.baseline >= stage.baseline):
            self.guarantee(ratio * stage._factor)

    @functools.cached_property
    def _standing(self) -> Standing:
        if self._parent is not None and self._factor == 1:
            return self._parent._standing
        return Standing(self.oracle.resolution, abs(self.baseline), self._goal, self.problem.lowers_value)

    @functools.cached_property
    def _reduced(self) -> Search | None:
        vars(self)["_reduced"] = None  # `reduce` may call back into this search.
        reduction = self.problem.reduce(self)
        return None if reduction is None else self._stage_for(reduction)

    def _stage_for(self, reduction: Reduction) -> Search:
        stage = Search(reduction.problem, self.limits)
        _check_reduction(self, stage, reduction.factor)
        stage._parent, stage._factor, stage._enough_gap = self, reduction.factor, self._enough_gap
        return stage

    def _stages(self, *, exact: bool) -> Iterator[Search]:
        yield self
        if self._reduced is not None and not (exact and self._reduced._factor > 1):
            yield from self._reduced._stages(exact=exact)

    def _check_against_bound(self, removed: IntArray, damage: float) -> None:
        standing = self._standing
        if standing.goal is None and damage > standing.bound + 2 * standing.noise(standing.bound):
            raise StrategyError(
                f"It was proved that the damage is at most {standing.bound:g}, but removing "
                f"{removed.tolist()} does {damage:g}. Check the plugins with interdiction.testing."
            )

    def _set_time_aside(self, edge_count: int) -> None:
        """Closing asks the operator once, and once more for each edge unless the damage is supermodular."""
        if not any(isinstance(stage.oracle, SupermodularOracle) for stage in self._stages(exact=True)):
            self.limits._set_aside(self._responses.last_seconds * edge_count)
        elif self._parent is not None and self._factor == 1:
            self.limits._set_aside(self._parent._responses.last_seconds)

    def _let_go(self) -> None:
        """Break the cycles of a finished run. Large arrays do not prompt Python to collect them."""
        self._resumable.clear()
        self._parent, self._on_poll = None, lambda: None

    def _pass_bound_up(self) -> None:
        if self._parent is None:
            return
        if self._factor == 1:
            self._parent._pass_bound_up()
        elif self.damage == math.inf:
            self._parent.offer(self.best, math.inf)
        else:
            self._parent.prove(self._parent.damage_at(self._factor * (self.baseline + self.bound)))


def _check_reduction(original: Search, reduced: Search, factor: float) -> None:
    names = f"{original.problem.name} is reduced to {reduced.problem.name}"
    costs, count = reduced.budget.costs, len(original.budget.costs)
    same = np.array_equal(costs[:count], original.budget.costs) and np.isinf(costs[count:]).all()
    if not (same and reduced.budget.limit == original.budget.limit):
        raise StrategyError(
            f"{names} with other costs or another budget. Pass on budget=self.budget and the same costs, and "
            "put any helper edges last, at infinite cost."
        )
    if factor > 1 and (original.problem.lowers_value or reduced.problem.lowers_value):
        raise StrategyError(f"{names} with a factor above 1. That needs two problems whose values rise.")
