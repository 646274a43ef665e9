"""What a run knows of one problem."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable

from interdiction._engine.clock import clock_behind
from interdiction._engine.incumbent import Incumbent
from interdiction._engine.responses import Responses
from interdiction.arrays import FloatArray, IntArray, as_removal
from interdiction.budget import in_whole_units
from interdiction.errors import StrategyError
from interdiction.limits import Limits
from interdiction.numeric import EPSILON, amounts, on_grid
from interdiction.oracle import Response, worst_value
from interdiction.planner import Planner, Threat
from interdiction.problem import InterdictionProblem


class RunState:
    """What is known of one problem. If it is given `responses`, it asks their oracle, not the problem's.

    Attributes:
        clock: The limits, with what the framework alone does to them.
        goal: The damage to be reached, if only that matters. Set it before the first offer.
        ratio: The best guarantee that a strategy has stated.
        tried_up_to: If the oracle is not monotone, the size up to which every affordable removal was tried.
    """

    def __init__(
        self,
        problem: InterdictionProblem,
        limits: Limits,
        responses: Responses | None = None,
        goal: float | None = None,
    ) -> None:
        self.problem, self.limits, self.clock = problem, limits, clock_behind(limits)
        self.began = limits.elapsed
        self.oracle = problem.oracle() if responses is None else responses.oracle
        costs = amounts(problem.costs, lambda at: f"The cost of edge {at}", infinite=True)
        self.budget = in_whole_units(costs, problem.budget)
        self.responses = responses or Responses(
            self.oracle, len(costs), limits, lowers_value=problem.lowers_value
        )
        self.goal = goal
        self.ratio: float | None = None
        self.tried_up_to = 0
        self._incumbent: Incumbent | None = None

    @property
    def baseline(self) -> float:
        return self.responses.intact.value

    @property
    def incumbent(self) -> Incumbent:
        # It is made on first use, since it needs the baseline. A reduction that shares its parent's incumbent
        # then never computes one.
        if self._incumbent is None:
            oracle, falls = self.oracle, self.problem.lowers_value
            self._incumbent = Incumbent(
                oracle.resolution, abs(self.baseline), self.goal, falls, oracle.relative_tolerance
            )
            if oracle.utmost_value is not None:
                self._incumbent.tighten(self.damage_at(oracle.utmost_value))
        return self._incumbent

    def share_incumbent(self, other: RunState) -> None:
        """Keep one incumbent with a problem in which every removal does the same damage."""
        self._incumbent = other.incumbent

    def respond(self, removed: Iterable[int] | IntArray) -> Response:
        return self.responses.to(as_removal(removed))

    @functools.cached_property
    def planner(self) -> Planner | None:
        """Its worths hold at these costs and this budget alone, so they never join the shared responses."""
        return self.oracle.planner(Threat.of(self.budget), self.limits) if self.oracle.monotone else None

    def respond_with_worths(self, removed: Iterable[int] | IntArray) -> Response:
        """The response, with the planner's worths if there is one. They hold for affordable removals."""
        return self.responses.with_worths(self.planner, as_removal(removed))

    def hedge(self, chances: FloatArray) -> Response | None:
        """The planner's hedge against these chances, or else the oracle's, if a loss never helps."""
        return self.responses.hedge(self.planner, chances) if self.oracle.monotone else None

    def damage_at(self, value: float) -> float:
        return max(self.responses.sign * (value - self.baseline), 0.0)

    def utmost_damage(self) -> float:
        """The most that removing everything does. If damage is monotone, it bounds every removal."""
        return self.damage_at(worst_value(self.respond(self.budget.removable)))

    def value_at(self, damage: float) -> float:
        value = on_grid(self.baseline + self.responses.sign * damage, self.oracle.resolution)
        # A value that has fallen to nothing may overshoot by the baseline's last digits.
        return 0.0 if -16 * EPSILON * self.baseline < value < 0 else value

    def offer(self, removed: Iterable[int] | IntArray, damage: float | None) -> float:
        """Check the removal, make it the incumbent if it is better, and return its damage."""
        edges, incumbent = as_removal(removed), self.incumbent
        if len(edges) and not (0 <= edges[0] <= edges[-1] < len(self.budget.costs)):
            raise StrategyError(f"The removal {edges.tolist()} names edges that do not exist.")
        if self.budget.left_after(edges) < 0:
            raise StrategyError(
                f"The removal {edges.tolist()} was offered, but is over the budget. Check budget.left_after."
            )
        if damage is None:
            # A strategy may offer the fruit of all its work as the time runs out.
            with self.clock.patient():
                damage = self.damage_at(self.respond(edges).value)
        # A search waits for whatever reaches the cutoff to be taken, even if that is within the noise.
        is_wanted = damage >= incumbent.cutoff and damage > incumbent.damage
        if is_wanted or damage > incumbent.damage + incumbent.noise(incumbent.damage):
            self.check_against_bound(edges, damage)
            incumbent.improve(edges, damage)
        return damage

    def guarantee(self, ratio: float) -> None:
        self.ratio = min(ratio, self.ratio or math.inf)

    def check_against_bound(self, removed: IntArray, damage: float) -> None:
        incumbent = self.incumbent
        # An inexact oracle errs by a share of its value, which may be far more than one of the damage.
        error = 0 if incumbent.resolution else incumbent.tolerance * incumbent.baseline
        if incumbent.goal is None and damage > incumbent.bound + 2 * incumbent.noise(incumbent.bound) + error:
            raise StrategyError(
                f"It was proved that the damage is at most {incumbent.bound:g}, but removing "
                f"{removed.tolist()} does {damage:g}. "
                "If a removal can help the operator, set monotone = False on the oracle. "
                "Otherwise check the plugins with interdiction.testing."
            )
