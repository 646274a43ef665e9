"""The order of play in a hardening, and its result."""

import math
from collections.abc import Callable

import attrs
import numpy as np

from interdiction._engine.clock import for_postsolve, in_postsolve, interruptible
from interdiction._engine.last_resort import bound_by_losing_all
from interdiction._engine.naming import edges_of, items_of
from interdiction._engine.postsolve import minimal_part, result_of
from interdiction._questions.solve import throttled
from interdiction.arrays import FloatArray, IntArray
from interdiction.budget import Budget
from interdiction.hardening import Hardening
from interdiction.limits import Limits
from interdiction.numeric import exact_sum, plain
from interdiction.result import Progress, Result, Status
from interdiction.search import Search, sibling, stage_of, state_of
from interdiction.strategies import Auto
from interdiction.strategies._defence.attacker import Attacker
from interdiction.strategies._defence.attacks import Attacks
from interdiction.strategies._defence.known import best_against_known
from interdiction.strategies._defence.moves import by_moves

_NEARLY_SOLVED = 0.02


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
        # Lines compare defences by their proved limits, which tell little if an attack is too hard to solve.
        if not attacker.finished and state_of(self._base).incumbent.gap <= _NEARLY_SOLVED:
            with limits.share(0.85):
                self._by_lines(attacker)
        with limits.share(0.7):
            self._by_known_attacks(attacker)
        if not attacker.finished:
            # The rest of the time goes to the attack on the defence that will be reported.
            self._choose(attacker, limits)
            bound = attacks.find(attacker.hardened, math.inf, 0, exactly=True)[1]
            attacker.value = min(attacker.value, bound)

    def _by_lines(self, attacker: Attacker) -> None:
        with self._limits.paused():
            from interdiction.strategies._lines.schedule import LineSearch

        lines = LineSearch(attacker)
        for attack in self._attacks.known:
            lines.pool.add(attacker.line_of(attack))
        lines.run()

    def _by_known_attacks(self, attacker: Attacker) -> None:
        """Attack the best defence against the known attacks, until that shows no worse one."""
        attacks, scale = self._attacks, state_of(self._base).incumbent
        while not attacker.finished:
            with self._limits.share(0.3):
                hardened, least = best_against_known(attacks, self._defence, self._limits)
            attacker.prove(least)
            sure = attacks.sure_damage(hardened)
            enough = sure + 2 * scale.noise(sure) if sure < math.inf else sure
            if attacker.judge(attacker.items_of(hardened), enough).damage <= enough:
                return

    def _choose(self, attacker: Attacker, limits: Limits) -> None:
        """If no defence is proved to help, take the best against the known attacks, if that one helps."""
        attacks, none = self._attacks, attacker.hardened[:0]
        if not attacker.gap or attacker.value < attacks.sure_damage(none):
            return
        with limits.share(0.3):
            hardened = best_against_known(attacks, self._defence, limits)[0]
        if attacks.sure_damage(hardened) < attacks.sure_damage(attacker.hardened):
            attacker.hardened = hardened
            attacker.value = min(attacker.bounds.get(hardened.tobytes(), math.inf), self._base.bound)

    def result(self, defence: float, costs: FloatArray) -> Hardening:
        attacker, state = self._attacker, state_of(self._base)
        assert attacker is not None
        with interruptible(self._limits):
            self._choose(attacker, for_postsolve(self._limits))
        # Drop idle edges, but only from a defence that is proved to help. Any other would lose them all.
        if not attacker.gap or attacker.value < self._attacks.sure_damage(attacker.hardened[:0]):
            with in_postsolve(self._limits), interruptible(self._limits):
                attacker.hardened = minimal_part(attacker.hardened, costs, self._holds, self._limits)
        hardened, problem = attacker.hardened, state.problem
        attack = self._worst_known(hardened, attacker.value)
        # If this attack is the worst, the value comes from the user's own operator.
        value = attack.bound
        bound = value if not attacker.gap else plain(state.value_at(attacker.least))
        if attacker.gap and abs(attack.damage - attacker.least) <= state.incumbent.noise(attacker.least):
            # No defence is better against the known attacks, whatever the last digits say.
            bound = attack.value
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
        state_of(search).tried_up_to = self._attacks.tried_up_to.get(hardened.tobytes(), 0)
        return result_of(stage, Auto())

    def _progress(self) -> Progress:
        attacker, state = self._attacker, state_of(self._base)
        value, least, gap = (
            (self._base.bound, 0, 1) if attacker is None else (attacker.value, attacker.least, attacker.gap)
        )
        return Progress(
            value=state.value_at(value), bound=state.value_at(least), gap=gap, seconds=self._limits.elapsed
        )
