"""For an operator that is a linear program: the search on lines here, and the dual program on a second core.

Neither is enough alone. Lines win where few edges matter, as on a road map, and the program where many alike
do. A beam search and dives run with the lines, and often find the best removals. So that a run repeats, no
race picks the removal: those found here count for a fixed amount of work, and after it only if HiGHS does not
finish. Bounds always count.
"""

import itertools
import time

from interdiction.linear import LinearOracle, entries_solved
from interdiction.search import Search, sibling, state_of
from interdiction.strategies._beam import Floor
from interdiction.strategies._dives import dives
from interdiction.strategies._dual_program import by_duality, model_of
from interdiction.strategies._enumerate import on_lines
from interdiction.strategy import Strategy

# These count the work of a search on lines, which does about 500 million a second.
_HEAD_START = 100_000_000
_FIRST_SAY, _FIRST_SAY_BY_VARIABLE = 100_000_000, 400_000
_SLICE = 5_000_000
# The beam asks the oracle as often as the lines do. Where each response is a linear program, it asks more
# often and is wider.
_FEWEST_QUESTIONS, _WIDEST_BEAM = 20, 9
_STEPS_OF_DIVES = 15


class LinesBesideProgram(Strategy):
    needs = (LinearOracle,)
    exact = True

    def run(self, search: Search) -> None:
        with search.limits.paused():
            from interdiction.strategies._lines.operator import effort_of

        beside = sibling(search, search.problem, state_of(search).goal)
        beside.offer(search.best, search.damage)
        model, work, goes_on = model_of(search), 0, True
        effort = effort_of(search.oracle)
        questions = max(_SLICE // effort, _FEWEST_QUESTIONS)
        is_by_highs = entries_solved(search.oracle) > 0
        beam = Floor(questions, _WIDEST_BEAM if is_by_highs else 1)
        diving = dives(beside, model) if is_by_highs else iter(())

        def advance(*, counts: bool) -> None:
            nonlocal work, goes_on
            if not goes_on:
                time.sleep(0.01)
            if not counts:
                beside.offer(search.best, search.damage)
            goes_on = on_lines(beside, _SLICE)
            if work >= _HEAD_START:
                for _ in itertools.islice(diving, _STEPS_OF_DIVES):
                    if beside.finished:
                        break
                beam.run(beside)
            work += max(_SLICE, questions * effort // 4 if work >= _HEAD_START else 0)
            if counts or search.limits.expired:
                search.offer(beside.best, beside.damage)
            search.prove(beside.bound)

        def meanwhile() -> bool:
            counts = work < _HEAD_START + _FIRST_SAY + _FIRST_SAY_BY_VARIABLE * len(model.objective)
            advance(counts=counts)
            return counts

        while work < _HEAD_START and not search.finished:
            advance(counts=True)
        try:
            by_duality(search, model, meanwhile)
        finally:
            search.offer(beside.best, beside.damage)
        beside.offer(search.best, search.damage)
        beside.prove(search.bound)
        # With an operator who gives ranges, the lines can end without a proof.
        while goes_on and not search.finished:
            advance(counts=True)
