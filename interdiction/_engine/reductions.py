"""The chain of reductions: strategies go down it, and removals, bounds and guarantees come back up."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, TypeVar, cast

import attrs
import numpy as np

from interdiction._engine.abilities import Abilities
from interdiction._engine.state import RunState
from interdiction.arrays import IntArray
from interdiction.errors import StrategyError
from interdiction.limits import in_force
from interdiction.problem import InterdictionProblem
from interdiction.reduction import Reduction
from interdiction.step import Step
from interdiction.strategy import Strategy

if TYPE_CHECKING:
    from interdiction.search import Search

_Kept = TypeVar("_Kept")
_FOR_LOOSER = 0.8


class Stage:
    """One problem of the chain. The first is the user's, and its callback and stopping rules serve all.

    Attributes:
        search: The view of it that plugins get.
        factor: What the reduction from the stage before may lose.
        steps: What has run on it so far.
    """

    def __init__(
        self, state: RunState, search: Search, open_stage: Callable[[InterdictionProblem], Stage]
    ) -> None:
        self.state, self.search, self._open_stage = state, search, open_stage
        self.parent: Stage | None = None
        self.factor = 1.0
        self.enough_gap, self.enough_damage = 0.0, math.inf
        self.on_poll: Callable[[], None] = lambda: None
        self.steps: list[Step] = []
        self._recorded_until = state.began
        self._kept: dict[object, object] = {}
        self._has_reduced = False
        self._reduced: Stage | None = None

    @property
    def finished(self) -> bool:
        if self.parent is None:
            self.on_poll()
        incumbent = self.state.incumbent
        if incumbent.closed or incumbent.damage > self.enough_damage:
            return True
        if self.enough_gap > 0 and incumbent.gap <= self.enough_gap:
            return True
        return self.state.limits.expired if self.parent is None else self.parent.finished

    @property
    def reduced(self) -> Stage | None:
        """The next stage, which is made on first use."""
        if not self._has_reduced:
            self._has_reduced = True  # First, since `reduce` may call back into the search.
            # What a reduction proves rests on monotonicity, and a variant may have inherited it.
            reduction = self.state.problem.reduce(self.search) if self.state.oracle.monotone else None
            self._reduced = None if reduction is None else self._stage_for(reduction)
        return self._reduced

    @property
    def abilities(self) -> Abilities:
        return self.kept(Abilities, lambda: Abilities(self))

    def keeps(self, key: object) -> bool:
        return key in self._kept

    def kept(self, key: object, make: Callable[[], _Kept]) -> _Kept:
        """What a strategy keeps from one of its turns to the next. It is made for the first."""
        if key not in self._kept:
            self._kept[key] = make()
        return cast("_Kept", self._kept[key])

    @contextlib.contextmanager
    def recording(self, name: str) -> Iterator[None]:
        """Note the block as a step, even if it is abandoned."""
        incumbent = self.state.incumbent
        try:
            yield
        finally:
            self.record(name, incumbent.damage, incumbent.bound)

    def record(self, name: str, damage: float, bound: float) -> None:
        """Note all that happened since the last step as one more."""
        now = self.state.limits.elapsed
        self.steps.append(Step(name, now - self._recorded_until, damage, bound))
        self._recorded_until = now

    def chain(self, *, exact: bool) -> Iterator[Stage]:
        """This stage and those after it. With `exact`, it stops before a reduction that only approximates."""
        yield self
        if self.reduced is not None and not (exact and self.reduced.factor > 1):
            yield from self.reduced.chain(exact=exact)

    def offer(self, removed: Iterable[int] | IntArray, damage: float | None = None) -> float:
        incumbent = self.state.incumbent
        before = incumbent.damage
        if damage is None or damage > before:
            damage = self.state.offer(removed, damage)
        if incumbent.damage > before:
            self._set_time_aside(len(incumbent.removed))
            self._pass_bound_up()
        return damage

    def prove(self, bound: float) -> None:
        if bound < self.state.incumbent.bound:
            self.state.incumbent.tighten(bound)
            self._pass_bound_up()

    def run(self, strategy: Strategy, reduction: Reduction | None = None) -> None:
        if reduction is None and (objection := strategy.objection(self.search)) is None:
            with in_force(self.state.limits):
                strategy.run(self.search)
            return
        here, stage = self.state, self.reduced if reduction is None else self._stage_for(reduction)
        if stage is None:
            raise StrategyError(f"{strategy.name} does not apply to {here.problem.name}: {objection}.")
        # A removal from a looser problem has yet to be judged by this one's operator.
        with here.limits.share(1.0 if stage.factor == 1 else _FOR_LOOSER):
            stage.run(strategy)
        there, ratio = stage.state, stage.state.ratio
        if stage.factor > 1:
            self.offer(there.incumbent.removed)
            ratio = ratio or (1.0 if there.incumbent.closed else None)
        # Equal damage keeps a ratio of values only if the baseline is no lower here.
        rising = not (here.problem.lowers_value or there.problem.lowers_value)
        if ratio and rising and (stage.factor > 1 or here.baseline >= there.baseline):
            here.guarantee(ratio * stage.factor)

    def follow(self, other: Stage) -> None:
        """For a postsolve alone: take the reduction of a stage on the same problem, without its proofs."""
        self._has_reduced, self._reduced = True, other.reduced

    def release(self) -> None:
        """Break the cycles of a finished run. Large arrays do not prompt Python to collect them."""
        self._kept.clear()
        self.parent, self.on_poll = None, lambda: None
        self._has_reduced = True
        del self.search
        if self._reduced is not None:
            self._reduced.release()

    def _stage_for(self, reduction: Reduction) -> Stage:
        stage = self._open_stage(reduction.problem)
        _check_reduction(self.state, stage.state, reduction.factor)
        if len(stage.state.budget.costs) == len(self.state.budget.costs):
            # They are equal, and may be large.
            stage.state.budget = stage.search.budget = attrs.evolve(
                stage.state.budget, costs=self.state.budget.costs
            )
        stage.parent, stage.factor, stage.enough_gap = self, reduction.factor, self.enough_gap
        if reduction.factor == 1:
            stage.state.share_incumbent(self.state)
        return stage

    def _set_time_aside(self, edge_count: int) -> None:
        """The postsolve asks the operator once, and again for each edge unless damage is supermodular."""
        clock = self.state.clock
        if self.abilities.supermodular is None:
            clock.set_aside(self.state.responses.last_seconds * edge_count)
        elif self.parent is not None and self.factor == 1:
            clock.set_aside(0)

    def _pass_bound_up(self) -> None:
        stage = self
        while stage.parent is not None and stage.factor == 1:
            stage = stage.parent
        parent, incumbent = stage.parent, stage.state.incumbent
        if parent is None:
            return
        if incumbent.damage == math.inf:
            parent.offer(incumbent.removed, math.inf)
        else:
            parent.prove(parent.state.damage_at(stage.factor * (stage.state.baseline + incumbent.bound)))


def _check_reduction(original: RunState, reduced: RunState, factor: float) -> None:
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
