"""The order of play in a hardening, and its result."""

import math
from collections.abc import Callable

import attrs
import numpy as np

from interdiction._engine.clock import in_postsolve, interruptible
from interdiction._engine.last_resort import bound_by_losing_all
from interdiction._engine.naming import edges_of, items_of
from interdiction._engine.postsolve import minimal_part, result_of
from interdiction._questions.solve import throttled
from interdiction.arrays import FloatArray, IntArray
from interdiction.budget import Budget
from interdiction.hardening import Hardening
from interdiction.numeric import exact_sum, plain
from interdiction.result import Progress, Result, Status
from interdiction.search import Search, sibling, stage_of, state_of
from interdiction.strategies import Auto
from interdiction.strategies._defence.attacker import Attacker
from interdiction.strategies._defence.attacks import Attacks
from interdiction.strategies._defence.moves import by_moves


class Game:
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
        bound_by_losing_all(stage)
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
