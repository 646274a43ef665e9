"""What a run still does when it is stopped early, so that it is not empty-handed."""

import math

import numpy as np

from interdiction._engine.clock import in_postsolve
from interdiction._engine.reductions import Stage
from interdiction.arrays import FloatArray

_QUICK_SECONDS = 0.1


def single_losses_in(stage: Stage, *, exact: bool) -> tuple[Stage, FloatArray] | None:
    """The first stage that knows what each priced edge adds to the free ones, and that damage."""
    budget = stage.state.budget
    for each in stage.chain(exact=exact) if stage.state.oracle.monotone else ():
        if (losses := each.state.oracle.single_losses(budget.free)) is not None:
            return each, losses.damage[budget.priced]
    return None


def offer_best_single_loss(stage: Stage) -> None:
    """Offer the free edges with the best affordable one. That is optimal if the budget buys no two."""
    state, budget = stage.state, stage.state.budget
    if state.incumbent.closed or (known := single_losses_in(stage, exact=False)) is None:
        return
    free, priced, gains = budget.free, budget.priced, known[1]
    is_exact = known[0] in stage.chain(exact=True)
    with in_postsolve(state.limits):
        damage = state.offer(free, None)
        if len(priced) and (not is_exact or damage + gains.max() > state.incumbent.damage):
            state.offer(np.append(free, priced[gains.argmax()]), None)
    buys_two = len(priced) > 1 and np.partition(budget.costs[priced], 1)[:2].sum() <= budget.limit
    if is_exact and not buys_two:
        state.incumbent.tighten(damage + gains.max(initial=0))


def bound_by_losing_all(stage: Stage) -> None:
    """If there is no bound yet and the operator is quick, prove that no removal is worse than all at once."""
    state = stage.state
    if state.incumbent.closed or state.incumbent.bound < math.inf or not state.oracle.monotone:
        return
    if state.responses.last_seconds < _QUICK_SECONDS:
        with in_postsolve(state.limits):
            state.incumbent.tighten(state.utmost_damage())
