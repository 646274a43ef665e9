"""For an operator that is a linear program: the search on lines here, and the dual program on a second core.

Neither is enough alone. Lines win where few edges matter, as on a road map, and the program where many alike
do. So that a run repeats, no race picks the removal: the lines' removals count for a fixed amount of work,
and after it only if HiGHS does not finish. Their bounds always count.
"""

import time

from interdiction.linear import LinearOracle
from interdiction.search import Search, sibling, state_of
from interdiction.strategies._beam import Floor
from interdiction.strategies._dual_program import by_duality, model_of
from interdiction.strategies._enumerate import on_lines
from interdiction.strategy import Strategy

# In the work of a search on lines, of which a second has about 500 million.
_HEAD_START = 100_000_000
_FIRST_SAY, _FIRST_SAY_BY_VARIABLE = 100_000_000, 400_000
_SLICE = 5_000_000
# About as many as the lines ask in a slice.
_FLOOR_QUESTIONS = 30


class LinesBesideProgram(Strategy):
    needs = (LinearOracle,)
    exact = True

    def run(self, search: Search) -> None:
        beside = sibling(search, search.problem, state_of(search).goal)
        beside.offer(search.best, search.damage)
        model, work, goes_on = model_of(search), 0, True

        def advance(*, counts: bool) -> None:
            nonlocal work, goes_on
            if not goes_on:
                time.sleep(0.01)
            goes_on = on_lines(beside, _SLICE)
            if work >= _HEAD_START:
                Floor(_FLOOR_QUESTIONS).run(beside)
            work += _SLICE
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
