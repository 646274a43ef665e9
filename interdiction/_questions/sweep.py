"""Many solves, one after another or on any executor."""

import concurrent.futures
import functools
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import attrs

from interdiction._questions.batch import outcomes_of
from interdiction._questions.solve import as_gap, as_strategy, clock_for, solve_within
from interdiction.curves import Failure, Outcomes
from interdiction.limits import Limits
from interdiction.numeric import plain
from interdiction.problem import InterdictionProblem
from interdiction.result import Result, relative_gap, status_of
from interdiction.strategy import Strategy

_Answer = TypeVar("_Answer")


def solve_many(
    problems: Iterable[InterdictionProblem],
    strategy: str | Strategy = "auto",
    *,
    executor: concurrent.futures.Executor | None = None,
    time_limit: float | None = 60,
    gap: float = 0,
    done: Callable[[Result | Failure], object] | None = None,
) -> list[Result | Failure]:
    """`solve` each problem, with the time limit for each, and return the outcomes in the same order.

    A solve that fails gives a `Failure` and spares the rest. Any `executor` will do: a pool of processes,
    or `client.get_executor()` on a Dask cluster. `done` is called with each outcome, in order. Ctrl-C keeps
    what is finished, and starts no more.
    """
    listed, chosen = list(problems), as_strategy(strategy)
    tasks = [functools.partial(_solve, problem, chosen) for problem in listed]
    return run_all(tasks, lambda at, error: _failure(listed[at], error), executor, time_limit, gap, done)


def sweep(
    problem: InterdictionProblem,
    budgets: Iterable[float],
    strategy: str | Strategy = "auto",
    *,
    executor: concurrent.futures.Executor | None = None,
    time_limit: float | None = 60,
    gap: float = 0,
    done: Callable[[Result | Failure], object] | None = None,
) -> list[Result | Failure]:
    """`solve_many` for one problem at each of these budgets.

    More budget never gives less damage: a solve that ends below a smaller budget's takes over that removal.

    >>> from interdiction import Network
    >>> from interdiction_plugins.mst import MSTInterdiction
    >>> path = Network.from_edges([("a", "b", 1), ("b", "c", 6)])
    >>> [result.value for result in sweep(MSTInterdiction(path, penalty=10), range(3))]
    [7, 16, 20]
    """
    problems = [attrs.evolve(problem, budget=budget) for budget in budgets]
    found: list[Result] = []

    def raised(outcome: Result | Failure) -> Result | Failure:
        return outcome if isinstance(outcome, Failure) else no_worse_than(found, outcome)

    def note(outcome: Result | Failure) -> None:
        if isinstance(outcome, Result):
            found.append(outcome)
        if done is not None:
            done(raised(outcome))

    outcomes = solve_many(problems, strategy, executor=executor, time_limit=time_limit, gap=gap, done=note)
    return Outcomes(map(raised, outcomes))


def no_worse_than(others: Sequence[Result], outcome: Result) -> Result:
    """The outcome, with the most harmful of the others' removals that its budget buys."""
    if not outcome.gap:
        return outcome
    affordable = (each for each in others if each.budget <= outcome.budget or each.cost <= outcome.budget)
    best = max(affordable, key=lambda each: each.damage)
    if best.damage <= outcome.damage:
        return outcome
    gap = relative_gap(best.damage, max(abs(outcome.bound - outcome.baseline), best.damage))
    return attrs.evolve(
        best,
        status=status_of(best.value, proved=not gap),
        budget=outcome.budget,
        bound=outcome.bound if gap else best.value,
        gap=gap,
        guarantee=outcome.guarantee,
        tried_up_to=outcome.tried_up_to if gap else None,
        seconds=outcome.seconds,
        steps=outcome.steps,
    )


def run_all(
    tasks: Sequence[Callable[[float | None, float], tuple[_Answer, bool]]],
    failure: Callable[[int, BaseException], Failure],
    executor: concurrent.futures.Executor | None,
    time_limit: float | None,
    gap: float,
    done: Callable[[_Answer | Failure], object] | None,
) -> list[_Answer | Failure]:
    """Give each task the time limit and the gap. `failure` stands in for the task at a position."""
    # Bad settings would fail every task, so they are raised here.
    as_gap(gap)
    Limits(time_limit)
    calls = [functools.partial(task, time_limit, gap) for task in tasks]
    outcomes: list[_Answer | Failure] = Outcomes()
    for at, outcome in enumerate(outcomes_of(calls, executor)):
        outcomes.append(failure(at, outcome) if isinstance(outcome, BaseException) else outcome)
        if done is not None:
            done(outcomes[-1])
    return outcomes


def _solve(
    problem: InterdictionProblem, strategy: Strategy, time_limit: float | None, gap: float
) -> tuple[Result, bool]:
    with clock_for(problem, time_limit) as clock:
        result = solve_within(problem, strategy, clock, gap, None)
    return result, clock.presses > 0


def _failure(problem: InterdictionProblem, error: BaseException) -> Failure:
    if not isinstance(problem, InterdictionProblem):
        return Failure(type(problem).__name__, 0, error)
    return Failure(problem.name, plain(problem.budget), error)
