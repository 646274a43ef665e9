"""Which checks an instance gets, by what its problem, its oracle and the strategy say that they can do."""

import contextlib
import math
from collections.abc import Iterable, Iterator

import numpy as np

from interdiction._engine.reductions import Stage
from interdiction.errors import StrategyError
from interdiction.linear import LinearOracle
from interdiction.minor import Minor
from interdiction.oracle import LagrangianOracle, Oracle, SupermodularOracle
from interdiction.problem import InterdictionProblem, NetworkProblem
from interdiction.search import Search, state_of
from interdiction.strategies import Auto, DualProgram
from interdiction.strategy import Strategy
from interdiction.testing import _ceilings, _oracles, _problems, _runs, _supermodular
from interdiction.testing._clock import Timing
from interdiction.testing._runs import Run, fresh_search
from interdiction.testing._truth import Truth

_MOST_STAGES = 20
# Faults that the search itself refuses, by the words of its error.
_REFUSALS = {"over the budget": "budgets", "damage is at most": "bounds"}


class FaultError(Exception):
    """A `check` failed on one instance."""

    def __init__(self, check: str, subject: str, sentence: str) -> None:
        super().__init__(f"{subject} fails the check of {check}.\n{sentence}")
        self.check = check


class Audit:
    """Checks instances, and raises `FaultError` at the first fault. `made` names the checks so far."""

    def __init__(self) -> None:
        self.made: set[str] = set()
        self._subject = ""

    def problem(self, problem: InterdictionProblem) -> bool:
        """Check the problem and all that it reduces to. Return whether any removal does damage."""
        self._subject = type(problem).__name__
        with self._guard("responses"):
            first = Truth(problem, len(problem.costs))
        self._oracle(first)
        self._check("copying", _problems.copying(first))
        if _overrides(problem, InterdictionProblem, "item_names"):
            self._check("item_names", _problems.item_names(first))
        if isinstance(problem, NetworkProblem) and _overrides(problem, NetworkProblem, "edges_lost"):
            self._check("edges_lost", _problems.edges_lost(first))
        with self._guard("costs"):
            search = fresh_search(problem)
        truths, stage = [first], search.stage
        while reduced := self._reduction(truths, stage):
            stage = reduced
        for at, stage in enumerate(search.stage.chain(exact=False)):
            self._subject = _stage_name(truths[: at + 1])
            self._heuristics(truths[at], stage.search)
        for strategy in (*problem.own_strategies(), Auto()):
            self._strategy(first, strategy)
        self._subject = type(problem).__name__
        with self._guard("time limits"):
            timing = Timing(problem)
        self._check("time limits", timing.methods())
        # On instances this small, auto ends before it reaches the dual.
        if isinstance(first.oracle, LinearOracle) and first.oracle.monotone and first.is_exact:
            self._dual_program(first)
        return bool(first.damage.any())

    def strategy(self, strategy: Strategy, problem: InterdictionProblem) -> bool:
        """Check the strategy. Return whether it applies, and has damage to do but not the budget for all."""
        self._subject = type(problem).__name__
        with self._guard("responses"):
            truth = Truth(problem, len(problem.costs))
        if not self._strategy(truth, strategy):
            return False
        return bool(truth.damage[truth.best] > 0 and not truth.affordable[truth.spent < math.inf].all())

    def _oracle(self, truth: Truth) -> None:
        oracle = truth.oracle
        self._check("responses", _oracles.responses(truth))
        if isinstance(oracle, LinearOracle):
            self._check("program", _ceilings.program(truth))
        if oracle.monotone:
            self._monotone_oracle(truth)
        if oracle.resolution:
            self._check("resolution", _oracles.resolution(truth))
        if oracle.utmost_value is not None:
            self._check("utmost_value", _oracles.utmost_value(truth))
        if _overrides(oracle, Oracle, "likely_losses"):
            self._check("likely_losses", _oracles.likely_losses(truth))
        if _overrides(oracle, Oracle, "single_losses") and truth.is_exact:
            self._check("single_losses", _oracles.single_losses(truth))
        if _overrides(getattr(oracle, "inner", oracle), Oracle, "refute"):
            self._check("refute", _oracles.refute(truth))

    def _monotone_oracle(self, truth: Truth) -> None:
        """What the framework uses only if no removal helps the operator."""
        oracle = truth.oracle
        self._check("monotonicity", _oracles.monotonicity(truth))
        self._check("Response.edges", _oracles.edges(truth))
        if any(response.worths is not None for response in truth.responses):
            self._check("worths", _ceilings.worths(truth))
        if _overrides(oracle, Oracle, "hedge"):
            self._check("hedge", _ceilings.hedge(truth))
        if _overrides(oracle, Oracle, "planner"):
            self._check("planner", _ceilings.planner(truth))
        if isinstance(oracle, SupermodularOracle):
            self._check("supermodularity", _supermodular.supermodularity(truth))
            self._check("marginals", _supermodular.marginals(truth))
            if _overrides(oracle, SupermodularOracle, "minor"):
                self._check("Minor.marginals", _supermodular.minor_marginals(truth))
                self._check("Minor.restrict", _supermodular.minor_restrict(truth))
                self._check("Minor.changes", _supermodular.minor_changes(truth))
                self._check("Minor.useless", _supermodular.minor_useless(truth))
                whole = oracle.minor(np.arange(0), np.arange(truth.count))
                if _overrides(whole, Minor, "parts"):
                    self._check("Minor.parts", _supermodular.minor_parts(truth))
                if _overrides(whole, Minor, "leading_count"):
                    self._check("Minor.leading_count", _supermodular.minor_leading_count(truth))
        if isinstance(oracle, LagrangianOracle):
            self._check("best_tradeoff", _oracles.best_tradeoff(truth))
        if _overrides(oracle, Oracle, "without_idle") and truth.is_exact:
            self._check("without_idle", _oracles.without_idle(truth))

    def _reduction(self, truths: list[Truth], stage: Stage) -> Stage | None:
        """Check the last problem's `reduce`. If that gives a problem, append it and return its stage."""
        truth = truths[-1]
        if not _overrides(truth.problem, InterdictionProblem, "reduce"):
            return None
        with self._guard("reduce"):
            following = stage.reduced
        self._check("reduce", _runs.offers(truth, Run(stage.search)))
        self._check("reduce", _runs.bounds(truth, Run(stage.search)))
        if following is None:
            return None
        if len(truths) == _MOST_STAGES:
            raise FaultError("reductions", _stage_name(truths[:1]), "Its reductions never end.")
        with self._guard("reductions"):
            truths.append(reduced := Truth(following.state.problem, truth.count))
        self._subject = _stage_name(truths)
        self._oracle(reduced)
        self._check("reductions", _problems.same_damage(truth, reduced, following.factor))
        return following

    def _heuristics(self, truth: Truth, stage: Search) -> None:
        if _overrides(truth.problem, InterdictionProblem, "starts"):
            self._check("starts", _problems.starts(truth))
        has_front = isinstance(truth.oracle, SupermodularOracle | LagrangianOracle) and truth.oracle.monotone
        if has_front and _overrides(truth.problem, InterdictionProblem, "extract"):
            self._check("extract", _problems.extract(truth, stage))

    def _dual_program(self, truth: Truth) -> None:
        """One whole run, since each that is cut short would have to start HiGHS anew."""
        self._subject, strategy = f"DualProgram on {type(truth.problem).__name__}", DualProgram()
        with self._guard("dual-program"):
            run = Run.of(truth, strategy)
            result = run.result(strategy)
        self._check("bounds", _runs.bounds(truth, run))
        self._check("exactness", _runs.exactness(truth, result))

    def _strategy(self, truth: Truth, strategy: Strategy) -> bool:
        problem = truth.problem
        with self._guard("runs"):
            probe = fresh_search(problem)
            if not probe.applies(strategy):
                return False
        # Brute force means nothing on an operator that is itself wrong.
        self._subject = type(problem).__name__
        self._check("responses", _oracles.responses(truth))
        if truth.oracle.monotone:
            self._check("monotonicity", _oracles.monotonicity(truth))
        self._subject = f"{type(strategy).__name__} on {type(problem).__name__}"
        with self._guard("runs"):
            run = Run.of(truth, strategy)
        self.made.add("budgets")
        self._check("offers", _runs.offers(truth, run))
        self._check("bounds", _runs.bounds(truth, run))
        if state_of(run.search).ratio is not None:
            self._check("guarantees", _runs.guarantees(truth, run))
        with self._guard("results"):
            result = run.result(strategy)
        self._check("results", _runs.results(truth, run, result))
        if truth.is_exact:
            if truth.oracle.monotone:
                self._check("idle edges", _runs.idle_edges(truth, result))
            if strategy.exact and probe.applies(strategy, exactly=True):
                self._check("exactness", _runs.exactness(truth, result))
        self._check("repeatability", _runs.repeatability(truth, strategy, run))
        if run.polls:
            self._check("stopping", _runs.stopping(truth, strategy, run))
        with self._guard("time limits"):
            timing = Timing(problem)
        self._check("time limits", timing.strategy(strategy))
        return True

    def _check(self, check: str, faults: Iterable[str]) -> None:
        with self._guard(check):
            fault = next(iter(faults), None)
        if fault is not None:
            raise FaultError(check, self._subject, fault)

    @contextlib.contextmanager
    def _guard(self, check: str) -> Iterator[None]:
        """An exception in a plugin is a fault too, and deserves a small counterexample."""
        self.made.add(check)
        try:
            yield
        except Exception as error:
            if isinstance(error, StrategyError):
                check = next((name for words, name in _REFUSALS.items() if words in str(error)), check)
            raise FaultError(check, self._subject, f"It raised {type(error).__name__}: {error}") from error


def _overrides(instance: object, base: type, method: str) -> bool:
    return getattr(type(instance), method) is not getattr(base, method)


def _stage_name(truths: list[Truth]) -> str:
    return " reduced to ".join(type(truth.problem).__name__ for truth in truths)
