"""What a run of a strategy promises. Each check yields a sentence for each fault it finds."""

import json
import math
from collections.abc import Iterator

import attrs

from interdiction._engine.clock import Clock
from interdiction._engine.postsolve import result_of
from interdiction.io import to_json
from interdiction.problem import InterdictionProblem
from interdiction.result import Result, Status
from interdiction.search import Search, state_of
from interdiction.strategy import Strategy
from interdiction.testing._truth import Truth, listed, mask_of

# A heuristic may use all the time that it gets. It is stopped by a count if it polls, so that runs repeat.
_HEURISTIC_POLLS, _HEURISTIC_SECONDS = 300, 0.5
_EXACT_SECONDS = 30


def fresh_search(problem: InterdictionProblem, seconds: float | None = None) -> Search:
    """A search as `solve` begins it."""
    problem.warm_up()
    return Search(problem, Clock(seconds))


@attrs.define
class Run:
    """A search after a strategy has run. `polls` counts how often it asked `finished`."""

    search: Search
    polls: int = 0

    @classmethod
    def of(cls, truth: Truth, strategy: Strategy, stop_at: float = math.inf) -> "Run":
        """Run the strategy, as if Ctrl-C were pressed when it asks `finished` for the `stop_at`th time."""
        seconds = _EXACT_SECONDS if strategy.exact else _HEURISTIC_SECONDS
        run = cls(search := fresh_search(truth.problem, seconds))
        stop_at = stop_at if strategy.exact else min(stop_at, _HEURISTIC_POLLS)

        def poll() -> None:
            run.polls += 1
            if run.polls == stop_at:
                search.stage.state.clock.interrupt()

        # As in `solve`, the reductions come first.
        list(search.stage.chain(exact=False))
        search.stage.on_poll = poll
        search.run(strategy)
        return run

    def result(self, strategy: Strategy) -> Result:
        """What `solve` would return."""
        return result_of(self.search.stage, strategy)


def offers(truth: Truth, run: Run) -> Iterator[str]:
    """A removal does the damage that it was offered with."""
    mask, claimed = mask_of(run.search.best), run.search.damage
    if not truth.damage[mask] - truth.tolerance <= claimed <= truth.at_worst[mask] + truth.tolerance:
        yield (
            f"{listed(mask)} was offered with a damage of {claimed:.15g}, but it does "
            f"{truth.damage[mask]:.15g}. Damage is the distance from the baseline, not the value."
        )


def bounds(truth: Truth, run: Run) -> Iterator[str]:
    """No affordable removal does more damage than a bound that was proved."""
    bound = run.search.bound
    if truth.damage[truth.best] > bound + truth.tolerance:
        yield (
            f"The damage was proved to be at most {bound:.15g}, but {listed(truth.best)} is affordable "
            f"and does {truth.damage[truth.best]:.15g}."
        )


def guarantees(truth: Truth, run: Run) -> Iterator[str]:
    """The best value and the one found are within the ratio that was claimed."""
    ratio, found = state_of(run.search).ratio, mask_of(run.search.best)
    value, best = truth.values[0] + truth.sign * truth.at_worst[found], truth.values[truth.best]
    larger, smaller = (value, best) if truth.problem.lowers_value else (best, value)
    if ratio is not None and larger > ratio * (smaller + truth.tolerance):
        yield f"{_compared(truth, found)} That breaks the guarantee of {ratio:g}."


def stopping(truth: Truth, strategy: Strategy, whole: Run) -> Iterator[str]:
    """A run that is cut short claims nothing false."""
    for stop_at in sorted({1, 2, whole.polls // 2, whole.polls - 1} & set(range(1, whole.polls + 1))):
        run = Run.of(truth, strategy, stop_at)
        for check in (offers, bounds, guarantees):
            for fault in check(truth, run):
                yield f"search.finished turned true, as at a time limit, on call {stop_at}. {fault}"


def exactness(truth: Truth, result: Result) -> Iterator[str]:
    """An exact strategy finds the optimum, and proves it."""
    found = mask_of(result.removed)
    if not truth.same(truth.damage[found], truth.damage[truth.best]):
        yield f"{_compared(truth, found)} Yet the strategy is marked exact."
    if result.status is Status.FEASIBLE:
        yield f"The strategy is marked exact, but left a gap of {result.gap:g}. End with search.prove."


def idle_edges(truth: Truth, result: Result) -> Iterator[str]:
    """Putting any reported edge back lessens the damage."""
    for edge in truth.idle_edges(mask_of(result.removed)):
        yield f"The answer is {list(result.removed)}, but edge {edge} is idle. See the oracle's without_idle."


def results(truth: Truth, run: Run, result: Result) -> Iterator[str]:
    """The result keeps the value that the search had reached, and can be printed and written."""
    best = mask_of(run.search.best)
    if truth.is_exact and not truth.same(result.value, truth.values[best]):
        yield (
            f"The result is {list(result.removed)} with the value {result.value:.15g}, but the search had "
            f"found that {truth.says(best)}. See the oracle's without_idle."
        )
    # Details that are not JSON raise here.
    json.dumps(to_json(result), allow_nan=False)
    str(result)


def repeatability(truth: Truth, strategy: Strategy, first: Run) -> Iterator[str]:
    """The same input gives the same answer, unless time runs out."""
    second = Run.of(truth, strategy)
    timed_out = any(run.search.limits.elapsed >= _HEURISTIC_SECONDS / 10 for run in (first, second))
    one, other = first.search.best.tolist(), second.search.best.tolist()
    if one != other and not timed_out:
        yield f"One run gives {one}, and the next {other}. Seed any random numbers inside run."


def _compared(truth: Truth, found: int) -> str:
    return f"The answer {listed(found)} gives {truth.values[found]:.15g}, but {truth.says(truth.best)}."
