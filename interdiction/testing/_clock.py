"""What a time limit promises: work ends within a second of it, plus two responses of the operator."""

import functools
from collections.abc import Callable, Iterator

import numpy as np

from interdiction._engine.clock import Clock
from interdiction._questions.solve import run, solve
from interdiction.limits import in_force
from interdiction.oracle import Oracle, Response
from interdiction.planner import Threat
from interdiction.problem import InterdictionProblem
from interdiction.search import Search
from interdiction.strategy import Strategy

_SECONDS_LATE, _RESPONSES_LATE = 1.0, 2
_REMEDY = "Poll Limits.current().expired and return what there is, or call Limits.current().checkpoint()."


class Timing:
    """Times a problem's work. Each check yields a sentence for each fault it finds.

    Attributes:
        allowed: The seconds by which work may pass its limit.
    """

    def __init__(self, problem: InterdictionProblem, time_limit: float = 0) -> None:
        problem.warm_up()
        self._problem, self._time_limit = problem, time_limit
        self._search = search = Search(problem, Clock(time_limit or None))
        self._before = search.respond(())
        slowest = search.stage.state.responses.last_seconds
        self._removed = np.intersect1d(self._before.edges, search.budget.removable)[:1]
        self._after = search.respond(self._removed)
        slowest = max(slowest, search.stage.state.responses.last_seconds)
        # An operator who settles for a range takes the time that it is given, and needs no more.
        is_exact = self._before.at_worst is None and self._after.at_worst is None
        self.allowed = _SECONDS_LATE + (_RESPONSES_LATE * slowest if is_exact else 0)

    def methods(self) -> Iterator[str]:
        """Each method that a run may have to wait for returns soon once the limits have expired."""
        for name, call in self._calls():
            if seconds := self._lateness(functools.partial(_when_expired, call)):
                yield f"With the time up, {name} {self._took(seconds)} {_REMEDY}"

    def strategy(self, strategy: Strategy) -> Iterator[str]:
        """The strategy returns soon once the search is finished."""

        def stopped(clock: Clock) -> None:
            run(Search(self._problem, clock), strategy)

        if seconds := self._lateness(lambda: _when_expired(stopped)):
            yield f"With the time up, {strategy.name} {self._took(seconds)} Return once search.finished."

    def whole_solve(self, strategy: Strategy) -> Iterator[str]:
        """A solve ends on time. If not, its steps show where the time went."""
        runs = []

        def seconds_over() -> float:
            runs.append(solve(self._problem, strategy, time_limit=self._time_limit))
            return runs[-1].seconds - self._time_limit

        if seconds := self._lateness(seconds_over):
            steps = ", ".join(f"{step.name} {step.seconds:.2f} s" for step in runs[-1].steps)
            late = f"After its limit of {self._time_limit:g} s, a solve {self._took(seconds)}"
            yield f"{late} Its steps were: {steps}. {_REMEDY}"

    def _calls(self) -> Iterator[tuple[str, Callable[[Clock], object]]]:
        problem, search, removed = self._problem, self._search, self._removed
        oracle, before, after = search.oracle, self._before, self._after
        count = len(search.budget.costs)
        chances, name = np.full(count, 0.5), type(oracle).__name__
        yield f"{name}.likely_losses", lambda _: oracle.likely_losses(removed[:0], before)
        yield f"{name}'s single_losses", lambda clock: _single_losses(oracle, count, clock)
        if oracle.monotone:
            yield f"{name}.hedge", lambda _: oracle.hedge(chances)
            yield f"{name}'s planner", lambda clock: _plan(search, before, clock)
        yield (
            f"{type(problem).__name__}'s describe and findings",
            lambda _: list(
                problem.findings(removed, before, after, problem.describe(removed, before, after))
            ),
        )

    def _lateness(self, seconds_over: Callable[[], float]) -> float:
        """By how much the work is late, or 0. It gets a second try, since the machine may have been busy."""
        if seconds_over() <= self.allowed:
            return 0.0
        seconds = seconds_over()
        return seconds if seconds > self.allowed else 0.0

    def _took(self, seconds: float) -> str:
        return f"went on for {seconds:.2f} s. A second and two responses allow {self.allowed:.2f} s."


def _when_expired(call: Callable[[Clock], object]) -> float:
    """The seconds that the call takes under limits that have run out."""
    clock = Clock(0)
    with in_force(clock), clock.dispensable():
        call(clock)
    return clock.elapsed


def _single_losses(oracle: Oracle, count: int, clock: Clock) -> None:
    oracle.single_losses_within(np.arange(0), np.arange(count), clock)


def _plan(search: Search, intact: Response, clock: Clock) -> None:
    planner = search.oracle.planner(Threat.of(search.budget), clock)
    if planner is not None:
        planner.with_worths(np.arange(0), intact)
        planner.hedge(np.full(len(search.budget.costs), 0.5))
