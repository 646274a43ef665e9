"""Many solves, one after another or on any executor."""

import concurrent.futures
from collections.abc import Callable, Iterable

import attrs

from interdiction._questions.solve import as_gap, as_strategy, clock, solve_within
from interdiction.limits import Limits, controls_of
from interdiction.numeric import plain
from interdiction.problem import InterdictionProblem
from interdiction.result import Result
from interdiction.strategy import Strategy


@attrs.frozen
class Failure:
    """Stands in for the result of a solve that raised `error`, or that Ctrl-C kept from starting."""

    problem: str
    budget: float
    error: BaseException

    def __str__(self) -> str:
        if isinstance(self.error, KeyboardInterrupt):
            return "Ctrl-C came before there was an answer."
        return f"{type(self.error).__name__}: {self.error}"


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
    # Bad settings would fail every solve, so they are raised here.
    as_gap(gap)
    Limits(time_limit)
    futures = [_submit(executor, problem, chosen, time_limit, gap) for problem in listed] if executor else []
    outcomes: list[Result | Failure] = []
    interrupted, presses = False, 0
    for at, problem in enumerate(listed):
        outcome: Result | Failure | None = None
        while outcome is None:
            try:
                if futures:
                    outcome, stopped = _collect(problem, futures[at], wait=presses < 3)
                elif interrupted:
                    outcome, stopped = _failure(problem, KeyboardInterrupt()), True
                else:
                    outcome, stopped = _solve(problem, chosen, time_limit, gap)
            except KeyboardInterrupt:
                # A running solve is worth waiting for, until the user insists.
                presses, stopped = presses + 1, True
            except Exception as error:
                outcome, stopped = _failure(problem, error), False
            if stopped and not interrupted:
                interrupted = True
                for future in futures[at + 1 :]:
                    future.cancel()
        outcomes.append(outcome)
        if done is not None:
            done(outcome)
    return outcomes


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

    >>> from interdiction import Network
    >>> from interdiction_plugins.mst import MSTInterdiction
    >>> path = Network.from_edges([("a", "b", 1), ("b", "c", 6)])
    >>> [result.value for result in sweep(MSTInterdiction(path, penalty=10), range(3))]
    [7, 16, 20]
    """
    problems = [attrs.evolve(problem, budget=budget) for budget in budgets]
    return solve_many(problems, strategy, executor=executor, time_limit=time_limit, gap=gap, done=done)


def _solve(
    problem: InterdictionProblem, strategy: Strategy, time_limit: float | None, gap: float
) -> tuple[Result, bool]:
    with clock(problem, time_limit) as limits:
        return solve_within(problem, strategy, limits, gap, None), controls_of(limits).interrupted


def _submit(
    executor: concurrent.futures.Executor,
    problem: InterdictionProblem,
    strategy: Strategy,
    time_limit: float | None,
    gap: float,
) -> concurrent.futures.Future[tuple[Result, bool]]:
    try:
        return executor.submit(_solve, problem, strategy, time_limit, gap)
    except Exception as error:
        refused: concurrent.futures.Future[tuple[Result, bool]] = concurrent.futures.Future()
        refused.set_exception(error)
        return refused


def _collect(
    problem: InterdictionProblem, future: concurrent.futures.Future[tuple[Result, bool]], *, wait: bool
) -> tuple[Result | Failure, bool]:
    if future.cancelled() or not (wait or future.done()) or isinstance(future.exception(), KeyboardInterrupt):
        return _failure(problem, KeyboardInterrupt()), True
    return future.result()


def _failure(problem: InterdictionProblem, error: BaseException) -> Failure:
    if not isinstance(problem, InterdictionProblem):
        return Failure(type(problem).__name__, 0, error)
    return Failure(problem.name, plain(problem.budget), error)
