"""The entry points: make the instances, audit each, and shrink the first that fails."""

import itertools
import math
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from interdiction._questions.solve import as_strategy
from interdiction.errors import InputError
from interdiction.network import Network
from interdiction.problem import InterdictionProblem
from interdiction.strategy import Strategy
from interdiction.testing._audit import Audit, FaultError
from interdiction.testing._clock import Timing
from interdiction.testing._instances import Instance, instances
from interdiction.testing._source import assignment
from interdiction.testing._truth import positions

# pytest then shows the user's call and the message, and not the kit's own frames.
__tracebackhide__ = True

_Maker: TypeAlias = Callable[[Network, float], InterdictionProblem]
_Examine: TypeAlias = Callable[[Audit, InterdictionProblem], bool]

_MOST_EDGES = 14
_TRIES_FOR_EACH = 25
_SHRINKING_SECONDS = 10


def check_problem(
    problems: _Maker | Iterable[InterdictionProblem], *, count: int = 40, seed: int = 0
) -> frozenset[str]:
    """Check all that a problem, its oracle and its reductions claim, and then solve it with `auto`.

    Args:
        problems: A function of a network and a budget that makes the problem, or your own instances, of at
            most 14 edges. The function gets multigraphs of up to 8 edges, directed or not, that have the
            vertices "s" and "t". It may refuse one with an `InputError`.
        count: How many instances to make with the function.
        seed: Chooses them.

    Returns:
        The names of the checks that were made.

    Raises:
        AssertionError: With a small counterexample, or because no instance put the problem to the test.

    >>> from interdiction_plugins.mst import MSTInterdiction
    >>> "monotonicity" in check_problem(lambda network, budget: MSTInterdiction(network, budget=budget))
    True
    """
    return _check(Audit.problem, problems, count, seed, "no removal does any damage")


def check_strategy(
    strategy: Strategy | str,
    problems: _Maker | Iterable[InterdictionProblem],
    *,
    count: int = 40,
    seed: int = 0,
) -> frozenset[str]:
    """Check a strategy's removals, bounds, guarantees and exactness, in whole runs and in ones cut short.

    Instances that it objects to are skipped. All else is as for `check_problem`.
    """
    chosen = as_strategy(strategy)
    reason = f"{chosen.name} does not apply, or the budget buys no damage or every edge"
    return _check(lambda audit, problem: audit.strategy(chosen, problem), problems, count, seed, reason)


def check_time_limit(
    problem: InterdictionProblem, time_limit: float, strategy: Strategy | str = "auto"
) -> None:
    """Check that a solve ends within a second of its limit, plus two responses of the operator.

    The other checks ask that of small instances, on which even code that ignores the clock is quick. Give
    this one your largest, with a limit that is too short to solve it.

    Raises:
        AssertionError: With the method or the step that is late.
    """
    timing = Timing(problem, time_limit)
    fault = next(itertools.chain(timing.methods(), timing.whole_solve(as_strategy(strategy))), None)
    if fault is not None:
        raise AssertionError(f"{type(problem).__name__} fails the check of time limits.\n{fault}")


def _check(
    examine: _Examine, problems: _Maker | Iterable[InterdictionProblem], count: int, seed: int, reason: str
) -> frozenset[str]:
    if isinstance(problems, type | InterdictionProblem):
        raise InputError(
            "Give a list of problems, or a function such as "
            "lambda network, budget: MyProblem(network, budget=budget)."
        )
    audit, refusals, telling, seen = Audit(), list[str](), 0, 0
    cases: Iterable[tuple[Instance | None, InterdictionProblem]]
    if callable(problems):
        drawn = itertools.islice(instances(seed), _TRIES_FOR_EACH * count)
        cases = itertools.islice(_accepted(problems, drawn, refusals), count)
    else:
        cases = [(None, problem) for problem in sorted(problems, key=_size)]
    for instance, problem in cases:
        try:
            telling += examine(audit, problem)
        except FaultError as error:
            fault = error
            if instance is not None and callable(problems):
                problem, fault = _shrunk(examine, problems, instance, problem, fault)
            raise AssertionError(f"{fault}\n\n{assignment('problem', problem)}") from fault.__cause__
        seen += 1
    if not telling:
        why = f"In each of the {seen} instances, {reason}." if seen else "There are no instances."
        refused = f" {len(refusals)} were refused, the first thus: {refusals[0]}" if refusals else ""
        raise AssertionError(f"Nothing was checked. {why}{refused}\nPass a list of instances that suit.")
    return frozenset(audit.made)


def _size(problem: InterdictionProblem) -> int:
    if not isinstance(problem, InterdictionProblem):
        raise InputError(f"An instance is {problem!r}. Give an InterdictionProblem.")
    if (size := len(problem.costs)) > _MOST_EDGES:
        raise InputError(
            f"An instance has {size} edges, too many to try all removals. Give {_MOST_EDGES} or fewer."
        )
    return size


def _accepted(
    make: _Maker, drawn: Iterable[Instance], refusals: list[str]
) -> Iterator[tuple[Instance, InterdictionProblem]]:
    for instance in drawn:
        try:
            problem = make(instance.network(), instance.budget)
            if isinstance(problem, InterdictionProblem):
                _ask_for_baseline(problem)
        except InputError as error:
            refusals.append(str(error))
            continue
        except Exception as error:
            raise AssertionError(
                f"Making the problem raised {type(error).__name__}: {error}\nTo refuse a network, raise an "
                f"InputError.\n\n{assignment('network', instance.network())}\nbudget = {instance.budget}"
            ) from error
        _size(problem)
        yield instance, problem


def _ask_for_baseline(problem: InterdictionProblem) -> None:
    """A problem may refuse a network as late as this. Any other error is left to the audit."""
    try:
        if math.isinf(problem.oracle().respond(positions(0)).value):
            raise InputError("The operator has no solution even before any removal.")
    except InputError:
        raise
    except Exception:
        return


def _shrunk(
    examine: _Examine, make: _Maker, instance: Instance, problem: InterdictionProblem, fault: FaultError
) -> tuple[InterdictionProblem, FaultError]:
    """The simplest problem in reach that fails the same check."""
    deadline, candidates = time.perf_counter() + _SHRINKING_SECONDS, instance.simpler()
    while time.perf_counter() < deadline and (simpler := next(candidates, None)) is not None:
        try:
            for _, smaller in _accepted(make, [simpler], []):
                examine(Audit(), smaller)
        except FaultError as error:
            if error.check == fault.check and type(error.__cause__) is type(fault.__cause__):
                problem, fault, candidates = smaller, error, simpler.simpler()
        except (AssertionError, InputError):
            continue
    return problem, fault
