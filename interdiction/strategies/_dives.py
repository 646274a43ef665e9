"""Good removals from the relaxation of the dual program: take an edge that it wants, and solve it again.

That finds edges which do harm only together, as those round a supply do, where growing sees no gain.
"""

from collections.abc import Iterator

import numpy as np

from interdiction._highs.warm import WarmProgram
from interdiction.linear import Model
from interdiction.search import Search
from interdiction.strategies._dual_program import Dual

_FRUITLESS_DIVES = 20
_WHOLE = 1e-6


def dives(search: Search, model: Model) -> Iterator[None]:
    """Each step solves one linear program. The first dive takes the likeliest edges, and the others draw."""
    from scipy.sparse import coo_array

    if np.isinf(model.charges).any():
        return
    dual = Dual(search, model)
    if not dual.is_well_scaled:
        return
    program, costs = dual.program(), search.budget.costs[dual.edges]
    shape = len(program.limits), len(program.objective)
    matrix = coo_array((program.entries, (program.rows, program.columns)), shape)
    relaxation = WarmProgram(
        program.objective, matrix, lower=program.lower, upper=program.upper, row_upper=program.limits
    )
    random, fruitless, is_first = np.random.default_rng(0), 0, True
    while fruitless < _FRUITLESS_DIVES:
        lower, upper, damage = program.lower.astype(np.float64), program.upper.copy(), search.damage
        taken, allowed, onward = lower[: len(costs)], upper[: len(costs)], False
        while True:
            seconds = search.limits.seconds_left
            found = relaxation.solve(lower=lower, upper=upper, seconds=seconds, onward=onward)
            if found.status != "optimal":
                return
            yield
            onward = True
            shares = found.values[: len(costs)]
            weights = np.where(np.abs(shares - 0.5) < 0.5 - _WHOLE, shares**2, 0)
            if not weights.any():
                break
            chosen = weights.argmax() if is_first else random.choice(len(costs), p=weights / weights.sum())
            taken[chosen] = 1
            allowed[(costs > search.budget.limit - costs @ taken) & (taken == 0)] = 0
        dual.offer(found.values)
        fruitless = 0 if search.damage > damage else fruitless + 1
        is_first = False
