"""A removal that reaches a target without a search: the best single losses, in turn."""

from collections.abc import Iterator

import numpy as np

from interdiction._engine.clock import for_postsolve
from interdiction._engine.last_resort import single_losses_in
from interdiction.arrays import FloatArray, IntArray
from interdiction.oracle import SupermodularOracle
from interdiction.search import Search, stage_of, state_of


def quick_removals(whole: Search, goal: float, *, exact: bool) -> Iterator[IntArray]:
    """Removals that do this damage, for a search with no limit on cost.

    There are none unless the problem or one of its reductions knows its single losses. With `exact`, a
    reduction that only approximates the problem does not count.
    """
    if (known := single_losses_in(stage_of(whole), exact=exact)) is None:
        return
    state, limits = state_of(whole), for_postsolve(whole.limits)
    free, edges, gains = whole.budget.free, whole.budget.priced, np.fmax(known[1], 0)
    costs, missing = whole.budget.costs[edges], goal - whole.damage_at(whole.respond(free).value)

    def reaches(removed: IntArray) -> bool:
        return state.incumbent.reaches(whole.damage_at(state.responses.to(np.sort(removed), limits).value))

    enough = np.flatnonzero(gains >= missing)
    if len(enough) and reaches(single := np.append(free, edges[enough[costs[enough].argmin()]])):
        yield single
    order = np.lexsort((costs, -gains / costs))
    added = _added(whole, edges[order], gains[order]).cumsum()
    count = int(added.searchsorted(min(missing * (1 - 1e-12), added.max(initial=0)))) + 1
    while count < len(edges):
        if reaches(prefix := np.append(free, edges[order[:count]])):
            yield prefix
            return
        count = len(edges) if limits.expired else 2 * count


def _added(whole: Search, order: IntArray, gains: FloatArray) -> FloatArray:
    """What each edge adds in this order, or else what it does alone."""
    for stage in stage_of(whole).chain(exact=False):
        if isinstance(oracle := stage.state.oracle, SupermodularOracle):
            return oracle.minor(whole.budget.free, order).marginals(np.arange(len(order)))
    return gains
