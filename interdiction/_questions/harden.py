"""What should we protect?"""

import concurrent.futures
import functools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

import attrs
import numpy as np

from interdiction._engine.clock import in_postsolve, interruptible
from interdiction._engine.naming import edges_of, items_of, noun_of
from interdiction._engine.postsolve import minimal_part, result_of
from interdiction._groups.problem import Grouped
from interdiction._questions.batch import outcomes_of
from interdiction._questions.solve import as_gap, clock, throttled
from interdiction._questions.sweep import Failure
from interdiction._reports.text import counted
from interdiction.arrays import FloatArray, IntArray
from interdiction.budget import Budget, in_whole_units
from interdiction.errors import InputError
from interdiction.hardening import Hardening
from interdiction.limits import Limits, controls_of
from interdiction.numeric import amount, amounts, exact_sum, plain
from interdiction.problem import InterdictionProblem, NetworkProblem, removes_edges
from interdiction.result import Progress, Result, Status
from interdiction.search import Search, sibling, stage_of, state_of
from interdiction.strategies import Auto
from interdiction.strategies._defence.attacker import Attacker
from interdiction.strategies._defence.attacks import Attacks
from interdiction.strategies._defence.moves import by_moves

_Costs: TypeAlias = Sequence[float] | FloatArray | IntArray | str | None


def harden(
    problem: InterdictionProblem,
    defence: float,
    *,
    defence_costs: _Costs = None,
    time_limit: float | None = 60,
    gap: float = 0,
    progress: Callable[[Progress], object] | None = None,
) -> Hardening:
    """Find the edges to make unremovable, for `defence` at most, so that the worst attack does least harm.

    The attacker then spends the problem's budget. `defence_costs` are a number for each edge, or the name of
    a column; each is 1 by default, and infinity means that the edge cannot be hardened. It stops as `solve`
    does, and both the value and the bound are then true.

    >>> from interdiction import Network
    >>> from interdiction_plugins.mst import MSTInterdiction
    >>> triangle = Network.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 5)])
    >>> result = harden(MSTInterdiction(triangle, budget=1), 1)
    >>> result.hardened, result.undefended, result.value
    ((0,), 7, 6)
    """
    return _harden(problem, defence, defence_costs, time_limit, gap, progress)[0]


def sweep_defences(
    problem: InterdictionProblem,
    defences: Iterable[float],
    *,
    defence_costs: _Costs = None,
    executor: concurrent.futures.Executor | None = None,
    time_limit: float | None = 60,
    gap: float = 0,
    done: Callable[[Hardening | Failure], object] | None = None,
) -> list[Hardening | Failure]:
    """`harden` at each of these defences: the curve of what each buys. The rest is as for `solve_many`.

    A `Failure` has the defence as its `budget`.
    """
    # Bad settings would fail every one, so they are raised here.
    listed, costs = [_as_defence(each) for each in defences], _costs_of(problem, defence_costs)
    as_gap(gap)
    Limits(time_limit)
    tasks = [functools.partial(_harden, problem, each, costs, time_limit, gap, None) for each in listed]
    outcomes: list[Hardening | Failure] = []
    for defence, outcome in zip(listed, outcomes_of(tasks, executor), strict=True):
        outcomes.append(
            Failure(problem.name, plain(defence), outcome) if isinstance(outcome, BaseException) else outcome
        )
        if done is not None:
            done(outcomes[-1])
    return outcomes


def _as_defence(defence: float) -> float:
    return amount(defence, "The defence", infinite=True)


def _costs_of(problem: InterdictionProblem, given: _Costs) -> FloatArray:
    count, noun = len(problem.costs), noun_of(problem) or "edge"
    if isinstance(given, str):
        if isinstance(problem, Grouped):
            given = problem.column(given)
        elif isinstance(problem, NetworkProblem) and removes_edges(problem):
            given = problem.network.edge_column(given)
        else:
            raise InputError(f"{problem.name} has no column {given!r} for its items. Give a number for each.")
    costs = amounts(
        np.ones(count) if given is None else given,
        lambda at: f"The defence cost of {noun} {at}",
        infinite=True,
    )
    if len(costs) != count:
        raise InputError(f"There are {len(costs):,} defence costs for {counted(count, noun)}. Give one each.")
    return costs


def _harden(
    problem: InterdictionProblem,
    defence: float,
    defence_costs: _Costs,
    time_limit: float | None,
    gap: float,
    progress: Callable[[Progress], object] | None,
) -> tuple[Hardening, bool]:
    defence, gap = _as_defence(defence), as_gap(gap)
    with clock(problem, time_limit) as limits:
        costs = _costs_of(problem, defence_costs)
        game = _Game(Search(problem, limits), in_whole_units(costs, defence), gap, progress)
        with interruptible(limits), limits.share(0.9):
            game.play()
        result = game.result(defence, costs)
    if progress is not None:
        progress(Progress(value=result.value, bound=result.bound, gap=result.gap, seconds=result.seconds))
    return result, controls_of(limits).interrupted


class _Game:
    def __init__(
        self, base: Search, defence: Budget, gap: float, progress: Callable[[Progress], object] | None
    ) -> None:
        self._base, self._defence, self._limits = base, defence, base.limits
        self._attacker: Attacker | None = None
        stage = stage_of(base)
        stage.enough_gap = gap / 100
        if progress is not None:
            stage.on_poll = throttled(progress, base.limits, self._progress)
        with interruptible(base.limits), base.limits.share(0.3):
            list(stage.chain(exact=False))
            base.run(Auto())
        self._attacks = Attacks(base)
        self._attacks.on_poll = stage.on_poll
        self._attacks.remember(base)
        self._attacker = Attacker(self._attacks, defence, stage.state.incumbent, base.limits, gap)

    def play(self) -> None:
        attacker, attacks, limits = self._attacker, self._attacks, self._limits
        assert attacker is not None
        if attacks.minor is not None and not attacker.finished:
            with limits.share(0.4):
                least, guards = by_moves(attacks, self._base.budget, self._defence, limits)
            attacker.prove(least)
            attacker.judge(attacker.items_of(guards), attacker.value)
        if attacker.finished:
            return
        with limits.paused():
            from interdiction.strategies._lines.schedule import LineSearch

        lines = LineSearch(attacker)
        for attack in attacks.known:
            lines.pool.add(attacker.line_of(attack))
        lines.run()
        if not attacker.finished:
            # Some attack was too hard to solve, so the rest of the time goes to the incumbent's.
            bound = attacks.find(attacker.hardened, math.inf, 0, exactly=True)[1]
            attacker.value = min(attacker.value, bound)

    def result(self, defence: float, costs: FloatArray) -> Hardening:
        attacker, state = self._attacker, state_of(self._base)
        assert attacker is not None
        with in_postsolve(self._limits), interruptible(self._limits):
            attacker.hardened = minimal_part(attacker.hardened, costs, self._holds, self._limits)
        hardened, problem = attacker.hardened, state.problem
        attack = self._worst_known(hardened, attacker.value)
        # The user's own operator has the last word, where the attack is the worst.
        value = attack.bound
        bound = value if not attacker.gap else plain(state.value_at(attacker.least))
        proved = Status.DISCONNECTED if math.isinf(value) else Status.OPTIMAL
        prices = costs[hardened].tolist()
        return Hardening(
            problem=problem.name,
            status=Status.FEASIBLE if attacker.gap else proved,
            hardened=tuple(hardened.tolist()),
            edges=tuple(
                attrs.evolve(edge, cost=cost)
                for edge, cost in zip(edges_of(problem, hardened), prices, strict=False)
            ),
            items=tuple(
                attrs.evolve(item, cost=cost)
                for item, cost in zip(items_of(problem, hardened), prices, strict=False)
            ),
            cost=plain(exact_sum(costs[hardened])),
            defence=plain(defence),
            budget=plain(problem.budget),
            baseline=plain(state.baseline),
            value=value,
            bound=bound,
            gap=attacker.gap,
            attack=attack,
            undefended_attack=self._worst_known(hardened[:0], self._base.bound),
            seconds=self._limits.elapsed,
        )

    def _holds(self, hardened: IntArray) -> bool:
        """Whether this defence is proved to be as good as the incumbent."""
        assert self._attacker is not None
        value, scale = self._attacker.value, state_of(self._base).incumbent
        most = value + 2 * scale.noise(value)
        if any(
            each.damage > most and not np.isin(each.edges, hardened).any()
            for each in self._attacks.strongest(hardened)
        ):
            return False
        with self._limits.share(0.5):
            return self._attacks.find(hardened, most, 0, exactly=True)[1] <= most

    def _worst_known(self, hardened: IntArray, bound: float) -> Result:
        """The result of a solve against this defence, from what is known."""
        search = sibling(self._base, self._base.problem)
        known = (each for each in self._attacks.known if not np.isin(each.edges, hardened).any())
        worst = max(known, key=lambda each: each.damage, default=None)
        stage = stage_of(search)
        stage.follow(stage_of(self._base))
        if worst is not None:
            search.offer(worst.edges)
        search.prove(bound)
        return result_of(stage, Auto())

    def _progress(self) -> Progress:
        attacker, state = self._attacker, state_of(self._base)
        value, least, gap = (
            (self._base.bound, 0, 1) if attacker is None else (attacker.value, attacker.least, attacker.gap)
        )
        return Progress(
            value=state.value_at(value), bound=state.value_at(least), gap=gap, seconds=self._limits.elapsed
        )
