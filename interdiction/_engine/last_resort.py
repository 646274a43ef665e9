"""What a run still does when it is stopped early, so that it is not empty-handed."""

import math

import numpy as np

from interdiction._engine.clock import in_postsolve
from interdiction._engine.reductions import Stage
from interdiction.arrays import FloatArray

_QUICK_SECONDS = 0.1


def single_losses_in(stage: Stage, *, exact: bool) -> tuple[Stage, FloatArray] | None:
    """The first stage whose oracle knows its single losses, and what each priced edge adds to the free."""
    budget = stage.state.budget
    for each in stage.chain(exact=exact):
        if (losses := each.state.single_losses(budget.free, budget.priced)) is not None:
            return each, losses[budget.priced]
    return None


def offer_best_single_loss(stage: Stage, *, exact: bool) -> bool:
    """Offer the free edges with the best affordable one, and say whether an oracle knows which that is.

    That is optimal if the budget buys no two edges. Without `exact`, the losses may come from a reduction
    that only approximates the problem.
    """
    state, budget = stage.state, stage.state.budget
    if state.incumbent.closed or (known := single_losses_in(stage, exact=exact)) is None:
        return False
    free, priced, gains = budget.free, budget.priced, np.fmax(known[1], 0)
    is_exact = known[0] in stage.chain(exact=True)
    damage = state.offer(free, None)
    if len(priced) and (not is_exact or damage + gains.max() > state.incumbent.damage):
        state.offer(np.append(free, priced[gains.argmax()]), None)
    if is_exact and not budget.buys_two and not np.isnan(known[1]).any():
        stage.prove(damage + gains.max(initial=0))
    return True


def bound_by_losing_all(stage: Stage) -> None:
    """If there is no bound yet and the operator is quick, prove that no removal is worse than all at once."""
    state = stage.state
    if state.incumbent.closed or state.incumbent.bound < math.inf or not state.oracle.monotone:
        return
    if state.responses.last_seconds < _QUICK_SECONDS:
        with in_postsolve(state.limits):
            state.incumbent.tighten(state.utmost_damage())
