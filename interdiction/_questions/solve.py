"""Solving one problem."""

import contextlib
import math
from collections.abc import Callable, Iterator

from interdiction import registry
from interdiction._engine.clock import Clock
from interdiction._engine.last_resort import last_resort, prove_at_a_glance
from interdiction._engine.naming import check_items
from interdiction._engine.postsolve import result_of
from interdiction.errors import InputError, StrategyError
from interdiction.hardening import Hardening
from interdiction.limits import Limits, in_force
from interdiction.numeric import amount
from interdiction.problem import InterdictionProblem
from interdiction.result import Progress, Result
from interdiction.search import Search, state_of
from interdiction.strategies import Auto
from interdiction.strategy import Strategy

_PROGRESS_SECONDS = 0.1


def solve(
    problem: InterdictionProblem,
    strategy: str | Strategy = "auto",
    *,
    time_limit: float | None = 60,
    gap: float = 0,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Find the most harmful removal within the problem's budget, and prove how good it is.

    The search stops when the answer is proved, when its `gap` is no more than the one given, after
    `time_limit` seconds (None for no limit) or at Ctrl-C. It always returns the best so far and a true
    bound. `progress` is called about ten times a second, and at the start and the end.

    >>> from interdiction import Network
    >>> from interdiction_plugins.mst import MSTInterdiction
    >>> triangle = Network.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 5)])
    >>> result = solve(MSTInterdiction(triangle, budget=1))
    >>> result.removed, result.baseline, result.value
    ((0,), 3, 7)
    """
    chosen, enough_gap = as_strategy(strategy), as_gap(gap)
    with clock_for(problem, time_limit) as clock:
        return solve_within(problem, chosen, clock, enough_gap, progress)


def solve_within(
    problem: InterdictionProblem,
    strategy: Strategy,
    clock: Clock,
    gap: float,
    progress: Callable[[Progress], object] | None,
) -> Result:
    """`solve`, once its arguments are checked."""
    search = Search(problem, clock)
    stage = search.stage
    stage.enough_gap = gap
    if progress is not None:
        stage.on_poll = throttled(progress, clock, lambda: _progress_of(search))
    with clock.dispensable():
        run(search, strategy)
    if clock.expired:
        last_resort(stage)
    else:
        prove_at_a_glance(stage)
    stage.release()
    result = result_of(stage, strategy)
    if progress is not None:
        report_end(progress, result.value, result)
    return result


def as_strategy(strategy: str | Strategy) -> Strategy:
    """The strategy itself, or the one of that name."""
    if isinstance(strategy, str):
        return registry.strategies.get(strategy)()
    if not isinstance(strategy, Strategy):
        raise InputError(f"The strategy is {strategy!r}. Give a name, or an instance of a Strategy.")
    return strategy


def as_gap(gap: float) -> float:
    """The gap at which to stop, checked."""
    if amount(gap, "The gap") > 1:
        raise InputError(f"The gap is {gap:g}. Give a share from 0 to 1, such as 0.01 for 1%.")
    return float(gap)


@contextlib.contextmanager
def clock_for(problem: InterdictionProblem, time_limit: float | None) -> Iterator[Clock]:
    """Load what the problem needs, and then start a clock that Ctrl-C expires."""
    if not isinstance(problem, InterdictionProblem):
        raise InputError(
            f"The problem is a {type(problem).__name__}. Give one such as MSTInterdiction(network, budget=3)."
        )
    check_items(problem)
    clock = Clock(time_limit)
    with clock.paused():
        problem.warm_up()
    with in_force(clock), clock.heeding_ctrl_c():
        yield clock


def run(search: Search, strategy: Strategy) -> None:
    """Reduce the problem and run the strategy, or say why it does not apply and which ones do."""
    with search.stage.recording("baseline"):
        search.stage.on_poll()
        stages = list(search.stage.chain(exact=False))
    if type(strategy) is Auto:
        # It notes its own steps.
        search.run(strategy)
    elif search.applies(strategy):
        with search.stage.recording(strategy.name):
            search.run(strategy)
    elif not search.finished:
        others = [name for name, kind in registry.strategies.load_all().items() if search.applies(kind())]
        raise StrategyError(
            f"The strategy {strategy.name} does not apply to {search.problem.name}: "
            f"{strategy.objection(stages[-1].search)}. These do: {', '.join(others)}."
        )


def throttled(
    progress: Callable[[Progress], object], limits: Limits, current: Callable[[], Progress]
) -> Callable[[], None]:
    """A function to call often, which passes on the current progress now and then."""
    last = -math.inf

    def poll() -> None:
        nonlocal last
        if limits.elapsed - last >= _PROGRESS_SECONDS:
            progress(current())
            last = limits.elapsed

    return poll


def report_end(progress: Callable[[Progress], object], value: float, result: Result | Hardening) -> None:
    """The last call of a progress callback."""
    progress(Progress(value=value, bound=result.bound, gap=result.gap, seconds=result.seconds))


def _progress_of(search: Search) -> Progress:
    return Progress(
        value=state_of(search).value_at(search.damage),
        bound=state_of(search).value_at(search.bound),
        gap=state_of(search).incumbent.gap,
        seconds=search.limits.elapsed,
    )
