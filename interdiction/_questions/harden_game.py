"""The order of play in a hardening, and its result."""

import contextlib
import math
from collections.abc import Callable, Iterator

import attrs
import numpy as np

from interdiction._engine.last_resort import last_resort
from interdiction._engine.naming import are_unit_costs, edges_of, items_of
from interdiction._engine.postsolve import minimal_part, result_of
from interdiction._questions.solve import run, throttled
from interdiction._questions.sweep import no_worse_than
from interdiction.arrays import FloatArray, IntArray
from interdiction.budget import Budget
from interdiction.hardening import Hardening
from interdiction.numeric import exact_sum, plain
from interdiction.result import Progress, Result, Status, status_of
from interdiction.search import Search, sibling, state_of
from interdiction.strategies import Auto
from interdiction.strategies._ceilings.schedule import CeilingSearch
from interdiction.strategies._defence.attacker import Attacker
from interdiction.strategies._defence.attacks import Attacks
from interdiction.strategies._defence.known import best_against_known
from interdiction.strategies._defence.moves import by_moves

_NEARLY_SOLVED = 0.02


class Game:
    """It attacks the undefended network when it is made. `play` then looks for the best defence."""

    def __init__(
        self, base: Search, defence: Budget, gap: float, progress: Callable[[Progress], object] | None
    ) -> None:
        self._base, self._defence, self._clock = base, defence, base.stage.state.clock
        self._attacker: Attacker | None = None
        stage, clock = base.stage, self._clock
        stage.enough_gap = gap / 100
        if progress is not None:
            stage.on_poll = throttled(progress, clock, self._progress)
        with clock.share(0.3):
            with clock.dispensable():
                run(base, Auto())
            if clock.expired:
                last_resort(stage)
        self._attacks = Attacks(base)
        self._attacks.on_poll = stage.on_poll
        self._attacks.remember(base)
        self._attacker = Attacker(self._attacks, defence, stage.state.incumbent, clock, gap)
        stage.steps[:] = [attrs.evolve(step, name=f"undefended: {step.name}") for step in stage.steps]

    def play(self) -> None:
        """Take the turns in order, each for its share of the time that is left."""
        attacker = self._attacker
        assert attacker is not None
        is_nearly_solved = state_of(self._base).incumbent.gap <= _NEARLY_SOLVED
        turns = [
            ("moves", self._by_moves, 0.6, self._attacks.minor is not None),
            # Ceilings compare defences by their proved limits, which tell little if an attack is too hard.
            ("ceilings", self._by_ceilings, 0.85, is_nearly_solved),
            ("known attacks", self._by_known_attacks, 0.7, True),
            ("last attack", self._attack_the_choice, 1.0, True),
        ]
        for name, turn, share, applies in turns:
            if applies and not attacker.finished:
                with self._recording(name), self._clock.share(share):
                    turn(attacker)

    @contextlib.contextmanager
    def _recording(self, name: str) -> Iterator[None]:
        assert self._attacker is not None
        try:
            yield
        finally:
            self._base.stage.record(name, self._attacker.value, self._attacker.least)

    def _by_moves(self, attacker: Attacker) -> None:
        with self._clock.share(0.7):
            least, guards = by_moves(self._attacks, self._base.budget, self._defence, self._clock)
        attacker.prove(least)
        attacker.judge(attacker.items_of(guards), attacker.value)

    def _by_ceilings(self, attacker: Attacker) -> None:
        ceilings = CeilingSearch(attacker)
        for attack in self._attacks.known:
            ceilings.pool.add(attacker.ceiling_of(attack))
        ceilings.run()

    def _attack_the_choice(self, attacker: Attacker) -> None:
        """The rest of the time goes to the attack on the defence that will be reported."""
        self._choose(attacker)
        bound = self._attacks.find(attacker.hardened, math.inf, 0, exactly=True)[1]
        attacker.value = min(attacker.value, bound)

    def _by_known_attacks(self, attacker: Attacker) -> None:
        """Attack the best defence against the known attacks, until that shows no worse one."""
        attacks, scale = self._attacks, state_of(self._base).incumbent
        while not attacker.finished:
            with self._clock.share(0.3):
                hardened, least = best_against_known(attacks, self._defence, self._clock)
            attacker.prove(least)
            sure = attacks.sure_damage(hardened)
            enough = sure + 2 * scale.noise(sure) if sure < math.inf else sure
            if attacker.judge(attacker.items_of(hardened), enough).damage <= enough:
                return

    def _choose(self, attacker: Attacker) -> None:
        """If no defence is proved to help, take the best against the known attacks, if that one helps."""
        attacks, none = self._attacks, attacker.hardened[:0]
        if not attacker.gap or attacker.value < attacks.sure_damage(none):
            return
        with self._clock.share(0.3):
            hardened = best_against_known(attacks, self._defence, self._clock)[0]
        if attacks.sure_damage(hardened) < attacks.sure_damage(attacker.hardened):
            attacker.hardened = hardened
            attacker.value = min(attacker.bounds.get(hardened.tobytes(), math.inf), self._base.bound)

    def result(self, defence: float, costs: FloatArray) -> Hardening:
        with self._recording("postsolve"), self._clock.overtime():
            with self._clock.share(0.4), self._clock.dispensable():
                self._settle_defence(costs)
            result = self._hardening(defence, costs)
        return attrs.evolve(result, steps=tuple(self._base.stage.steps), seconds=self._clock.elapsed)

    def _settle_defence(self, costs: FloatArray) -> None:
        attacker = self._attacker
        assert attacker is not None
        self._choose(attacker)
        # Drop idle edges, but only from a defence that is proved to help. Any other would lose them all.
        if not attacker.gap or attacker.value < self._attacks.sure_damage(attacker.hardened[:0]):
            attacker.hardened = minimal_part(attacker.hardened, costs, self._holds, self._clock)

    def _hardening(self, defence: float, costs: FloatArray) -> Hardening:
        attacker, state = self._attacker, state_of(self._base)
        assert attacker is not None
        hardened, problem = attacker.hardened, state.problem
        attack = self._worst_known(hardened, attacker.value)
        # If this attack is the worst, the value comes from the user's own operator.
        value = attack.bound
        bound = value if not attacker.gap else plain(state.value_at(attacker.least))
        if attacker.gap and abs(attack.damage - attacker.least) <= state.incumbent.noise(attacker.least):
            # No defence is better against the known attacks, whatever the last digits say.
            bound = attack.value
        own_costs = costs[hardened].tolist()
        return Hardening(
            problem=problem.name,
            status=Status.FEASIBLE if attacker.gap else status_of(value, proved=True),
            hardened=tuple(hardened.tolist()),
            unit_costs=are_unit_costs(costs),
            edges=tuple(
                attrs.evolve(edge, cost=cost)
                for edge, cost in zip(edges_of(problem, hardened), own_costs, strict=False)
            ),
            items=tuple(
                attrs.evolve(item, cost=cost)
                for item, cost in zip(items_of(problem, hardened), own_costs, strict=False)
            ),
            cost=plain(exact_sum(costs[hardened])),
            defence=plain(defence),
            budget=plain(problem.budget),
            baseline=plain(state.baseline),
            value=value,
            bound=bound,
            gap=attacker.gap,
            attack=attack,
            undefended_attack=no_worse_than([attack], self._worst_known(hardened[:0], self._base.bound)),
            seconds=self._clock.elapsed,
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
        with self._clock.share(0.5):
            return self._attacks.find(hardened, most, 0, exactly=True)[1] <= most

    def _worst_known(self, hardened: IntArray, bound: float) -> Result:
        """The result of a solve against this defence, from what is known."""
        search = sibling(self._base, self._base.problem)
        known = (each for each in self._attacks.known if not np.isin(each.edges, hardened).any())
        worst = max(known, key=lambda each: each.damage, default=None)
        stage = search.stage
        stage.follow(self._base.stage)
        if worst is not None:
            search.offer(worst.edges)
        search.prove(bound)
        if len(hardened) and not stage.state.incumbent.closed and self._clock.fits_a_response:
            # A defence that was chosen last may touch every known attack, but leaves part of the strongest.
            strongest = max(self._attacks.known, key=lambda each: each.damage)
            with self._clock.dispensable():
                search.offer(np.setdiff1d(strongest.edges, hardened))
        state_of(search).tried_up_to = self._attacks.tried_up_to.get(hardened.tobytes(), 0)
        return result_of(stage, Auto())

    def _progress(self) -> Progress:
        attacker, state = self._attacker, state_of(self._base)
        if attacker is None:
            value, least, gap = self._base.bound, 0.0, 1.0
        else:
            value, least, gap = attacker.value, attacker.least, attacker.gap
        return Progress(
            value=state.value_at(value), bound=state.value_at(least), gap=gap, seconds=self._clock.elapsed
        )
