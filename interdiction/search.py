"""A strategy's view of a run: what it reads, and where it reports."""

from collections.abc import Iterable

from interdiction._engine.reductions import Stage
from interdiction._engine.state import RunState
from interdiction.arrays import IntArray
from interdiction.budget import Budget
from interdiction.limits import Limits
from interdiction.oracle import Oracle, Response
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
        stage: The engine's side of the search, for the framework. It may change from release to release.
    """

    def __init__(self, problem: InterdictionProblem, limits: Limits | None = None) -> None:
        self._view(RunState(problem, limits or Limits()))

    def _view(self, state: RunState) -> None:
        self._state = state
        self.stage = Stage(state, self, lambda reduced: Search(reduced, state.limits).stage)
        self.problem: InterdictionProblem = state.problem
        self.oracle: Oracle = state.oracle
        self.budget: Budget = state.budget
        self.limits: Limits = state.limits

    @property
    def baseline(self) -> float:
        """The operator's value when nothing is removed."""
        return self._state.baseline

    @property
    def best(self) -> IntArray:
        """The incumbent: the most harmful removal that was offered."""
        return self._state.incumbent.removed

    @property
    def damage(self) -> float:
        """The damage of `best`."""
        return self._state.incumbent.damage

    @property
    def bound(self) -> float:
        """The least bound on damage that was proved."""
        return self._state.incumbent.bound

    @property
    def cutoff(self) -> float:
        """The least damage that is still of interest. Whatever is proved to stay below it may be skipped."""
        return self._state.incumbent.cutoff

    @property
    def finished(self) -> bool:
        """Whether to stop: the answer is proved or close enough, the time is up, or Ctrl-C was pressed."""
        return self.stage.finished

    def respond(self, removed: Iterable[int] | IntArray) -> Response:
        """The operator's response to any removal, affordable or not."""
        return self._state.respond(removed)

    def damage_at(self, value: float) -> float:
        """The damage that this value of the operator's amounts to."""
        return self._state.damage_at(value)

    def offer(self, removed: Iterable[int] | IntArray, damage: float | None = None) -> float:
        """Keep an affordable removal if it is the best so far, and return its damage.

        Pass the exact `damage`, if known, to spare the oracle.
        """
        return self.stage.offer(removed, damage)

    def prove(self, bound: float) -> None:
        """State that no affordable removal does more damage than this, other than those below `cutoff`."""
        self.stage.prove(bound)

    def guarantee(self, ratio: float) -> None:
        """State that, by a theorem, the best value is within a factor `ratio` of that of `best`."""
        self._state.guarantee(ratio)

    def applies(self, strategy: Strategy, *, exactly: bool = False) -> bool:
        """Whether the strategy can run here or on a reduction; with `exactly`, on one that loses nothing."""
        return any(strategy.objection(stage.search) is None for stage in self.stage.chain(exact=exactly))

    def run(self, strategy: Strategy, reduction: Reduction | None = None) -> None:
        """Run a strategy on the first problem that it accepts: this one, or what it reduces to.

        Given a `reduction`, it starts from that instead. What it finds and proves comes back here.
        """
        self.stage.run(strategy, reduction)


class _Sibling(Search):
    def __init__(self, state: RunState) -> None:
        self._view(state)


def sibling(search: Search, problem: InterdictionProblem, goal: float | None = None) -> Search:
    """A fresh search with the same clock, operator and remembered responses, for other costs or a budget."""
    return _Sibling(RunState(problem, search.limits, state_of(search).responses, goal))


def state_of(search: Search) -> RunState:
    """What the run knows of the search's problem."""
    return search.stage.state
