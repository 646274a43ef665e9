"""A removal that reaches a target without a search: the best single losses, in turn."""

from collections.abc import Iterator

import numpy as np

from interdiction._engine.likeliest import guessed_losses
from interdiction._engine.single_losses import LossRater
from interdiction.arrays import FloatArray, IntArray
from interdiction.oracle import SupermodularOracle
from interdiction.search import Search, state_of

_FOR_RATING = 0.1


def quick_removals(whole: Search, goal: float) -> Iterator[IntArray]:
    """Removals that do this damage, for a search with no limit on cost.

    There are none unless an oracle knows its single losses, or can guess them.
    """
    state, free, edges = state_of(whole), whole.budget.free, whole.budget.priced
    if not state.clock.fits_a_response or (gains := _gains(whole, edges)) is None:
        return
    costs = whole.budget.costs[edges]
    missing = goal - whole.damage_at(whole.respond(free).value)

    def reaches(removed: IntArray) -> bool:
        if not state.clock.fits_a_response:
            return False
        return state.incumbent.reaches(whole.damage_at(whole.respond(removed).value))

    enough = np.flatnonzero(gains >= missing)
    if len(enough):
        cheapest = enough[np.lexsort((-gains[enough], costs[enough]))[0]]
        single = np.append(free, edges[cheapest])
        if reaches(single):
            yield single
    order = np.lexsort((costs, -gains / costs))
    added = _added(whole, edges[order], gains[order]).cumsum()
    count = int(added.searchsorted(min(missing * (1 - 1e-12), added.max(initial=0)))) + 1
    while count < len(edges):
        prefix = np.append(free, edges[order[:count]])
        if reaches(prefix):
            yield prefix
            return
        count *= 2


def _gains(whole: Search, edges: IntArray) -> FloatArray | None:
    """What each edge does alone, as far as that is quickly known, and otherwise a guess."""
    rater = LossRater(whole.stage, whole.budget.free)
    with whole.limits.share(_FOR_RATING):
        rater.rate_at_once(edges)
    gains = rater.rated.damage[edges]
    guessed = guessed_losses(whole.stage, rater.base) if np.isnan(gains).any() else None
    if guessed is not None:
        gains = np.where(np.isnan(gains), guessed[edges], gains)
    return None if np.isnan(gains).all() else np.fmax(gains, 0)


def _added(whole: Search, order: IntArray, gains: FloatArray) -> FloatArray:
    """What each edge adds in this order, or else what it does alone."""
    for stage in whole.stage.chain(exact=False):
        if isinstance(oracle := stage.state.oracle, SupermodularOracle):
            return oracle.minor(whole.budget.free, order).marginals(np.arange(len(order)))
    return gains
