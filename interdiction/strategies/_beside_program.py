"""For an operator that is a linear program: our searches here, and the dual program on a second core.

Neither is enough alone. Ceilings win where few edges matter, as on a road map, and the program where many
alike do. A beam search and dives run with the ceilings, and often find the best removals.

So that a run repeats, no race picks the removal. Those that are found here count for a fixed amount of work,
and after it only if HiGHS does not finish. Bounds always count.
"""

import itertools
import time

from interdiction.linear import LinearOracle
from interdiction.search import Search, sibling, state_of
from interdiction.strategies._beam import Growing
from interdiction.strategies._ceilings.operator import effort_of, entries_solved
from interdiction.strategies._dives import dives
from interdiction.strategies._dual_program import by_duality, model_of
from interdiction.strategies._enumerate import on_ceilings
from interdiction.strategy import Strategy

# These count the work of a search on ceilings, which does about 500 million a second.
_HEAD_START = 100_000_000
_FIRST_SAY, _FIRST_SAY_BY_VARIABLE = 100_000_000, 400_000
_SLICE = 5_000_000
# The beam asks the oracle as often as the ceilings do, and at least so often in each slice.
_FEWEST_QUESTIONS, _WIDEST_BEAM = 20, 9
_STEPS_OF_DIVES = 15
_IDLE_SECONDS = 0.01


class BesideProgram(Strategy):
    """Searches alone for a head start, then beside HiGHS, and alone again if HiGHS leaves a gap."""

    needs = (LinearOracle,)
    exact = True

    def run(self, search: Search) -> None:
        ours = _OurSide(search)
        try:
            while ours.work < _HEAD_START and not search.finished:
                ours.advance_with_say()
            by_duality(search, ours.model, ours.advance_beside_program)
            ours.hand_over_removal()
            ours.catch_up()
            # With an operator who gives ranges, the ceilings can end without a proof.
            while ours.can_do_more and not search.finished:
                ours.advance_with_say()
        finally:
            ours.hand_over_removal()


class _OurSide:
    """The searches of this process. They have an incumbent of their own, which HiGHS's timing cannot sway."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._own = sibling(search, search.problem, state_of(search).goal)
        self._own.offer(search.best, search.damage)
        self.model = model_of(search)
        self.work = 0
        self.can_do_more = True
        self._effort = effort_of(search.oracle)
        self._questions = max(_SLICE // self._effort, _FEWEST_QUESTIONS)
        # If the oracle has a faster method than its program, the ceilings make better use of the time.
        is_by_highs = entries_solved(search.oracle) > 0
        self._beam = Growing(questions=self._questions, width=_WIDEST_BEAM if is_by_highs else 1)
        self._dives = dives(self._own, self.model) if is_by_highs else iter(())
        self._work_with_say = _HEAD_START + _FIRST_SAY + _FIRST_SAY_BY_VARIABLE * len(self.model.objective)

    def advance_with_say(self) -> None:
        self._advance()
        self.hand_over_removal()
        self._search.prove(self._own.bound)

    def advance_beside_program(self) -> bool:
        """Do a slice, and say whether our removals still count, so that those of HiGHS must wait."""
        if not self.can_do_more:
            time.sleep(_IDLE_SECONDS)
        if self.work < self._work_with_say:
            self.advance_with_say()
            return True
        self._own.offer(self._search.best, self._search.damage)
        self._advance()
        if self._search.limits.expired:
            self.hand_over_removal()
        self._search.prove(self._own.bound)
        return False

    def hand_over_removal(self) -> None:
        self._search.offer(self._own.best, self._own.damage)

    def catch_up(self) -> None:
        """Take what HiGHS has found and proved."""
        self._own.offer(self._search.best, self._search.damage)
        self._own.prove(self._search.bound)

    def _advance(self) -> None:
        self.can_do_more = on_ceilings(self._own, _SLICE)
        if self.work < _HEAD_START:
            self.work += _SLICE
            return
        for _ in itertools.islice(self._dives, _STEPS_OF_DIVES):
            if self._own.finished:
                break
        self._beam.run(self._own)
        self.work += max(_SLICE, self._questions * self._effort // 4)
