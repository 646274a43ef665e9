"""The exact strategy for flows: Wood's integer program, on what the Lagrangian bound leaves open.

The nearer to that bound a removal must come, the smaller the program. So it first asks for one that is very
near, and then for ever less. A small program mostly holds the best removal already, which shrinks the next.
"""

import functools
import math
from fractions import Fraction

from interdiction import Search, Strategy
from interdiction.strategies import Enumerate, Lagrangian
from interdiction_plugins.max_flow._oracle import FlowOracle

# The shares of the gap that are asked for first.
_TRIALS = (1 / 16, 1 / 4)
# After so many runs without a better removal, the grid is too coarse to tell the best ones apart.
_PATIENCE = 20


class CutProgram(Strategy):
    """Chooses a cut and the edges to take from it, by an integer program on HiGHS. Exact, for max-flow."""

    name = "cut-program"
    exact = True

    def objection(self, search: Search) -> str | None:
        is_flow = isinstance(search.oracle, FlowOracle) and search.oracle.monotone
        return None if is_flow else "it needs the operator of max-flow"

    def run(self, search: Search) -> None:
        assert isinstance(search.oracle, FlowOracle)
        if math.isinf(search.bound):
            with search.limits.share(0.3):
                search.run(Lagrangian())
        if not search.finished:
            _solve(search, search.oracle)
        if not search.finished:
            search.run(Enumerate())


def _solve(search: Search, oracle: FlowOracle) -> None:
    with search.limits.paused():
        from interdiction_plugins.max_flow._cut_model import CutModel
        from interdiction_plugins.max_flow._fixing import Relaxation

    search.offer(search.budget.free)
    relaxation, model = Relaxation(search, oracle), CutModel(search, oracle)
    fix = functools.lru_cache(1)(relaxation.fix)
    trials, fruitless, blur = iter(_TRIALS), 0, 4 * math.ulp(search.baseline)
    while not search.finished and fruitless < _PATIENCE:
        # The most flow that a removal of interest leaves, in the oracle's unit.
        most, before = (
            math.floor(Fraction(max(search.baseline - search.cutoff, 0) + blur) / oracle.unit),
            search.damage,
        )
        asked = min(math.ceil(relaxation.least + Fraction(next(trials, 1)) * (most - relaxation.least)), most)
        least, completed = model.solve(fix(asked), most)
        least = min(least, asked + 1)
        search.prove(
            0
            if least > most
            else search.baseline - float(least * oracle.unit) + blur * (not oracle.resolution)
        )
        if not completed:
            return
        fruitless = 0 if search.damage > before else fruitless + 1
