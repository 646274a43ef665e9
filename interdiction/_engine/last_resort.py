"""What a run still does when it is stopped early, so that it has a removal and a bound."""

import math

import numpy as np

from interdiction._engine.reductions import Stage
from interdiction._engine.worst_loss import WorstLoss
from interdiction.oracle import Response, worst_value, worths_of

# Each part takes at most this share of the overtime that is left. The rest is for the postsolve.
_SHARE = 0.3


def last_resort(stage: Stage) -> None:
    """Offer the likeliest single losses, and prove the bounds that cost next to nothing."""
    if stage.state.incumbent.closed:
        return
    with stage.recording("last resort"), stage.state.clock.overtime():
        _offer_likeliest_loss(stage)
        prove_at_a_glance(stage)


def _offer_likeliest_loss(stage: Stage) -> None:
    """A run that has found no damage tries one edge even if that is late. Any run tries those that fit."""
    clock, incumbent = stage.state.clock, stage.state.incumbent
    worst = WorstLoss.of(stage)
    worst.offer_best()
    may_be_late = not incumbent.damage and clock.presses < 2 and clock.late_responses < 2
    if may_be_late or (clock.fits_a_response and not worst.has_found_damage):
        worst.rater.rate_likeliest(worst.rater.affordable)
        worst.offer_best()
    with clock.dispensable(), clock.share(_SHARE):
        while clock.fits_a_response and (worst.rater.at_once or not worst.has_found_damage):
            if not worst.step():
                return


def prove_at_a_glance(stage: Stage) -> None:
    """No removal is worse than the best knapsack of the first response's worths, or than losing all."""
    state, clock = stage.state, stage.state.clock
    if state.incumbent.closed or not state.oracle.monotone:
        return
    prove_by_worths(stage, state.responses.intact)
    if state.incumbent.bound == math.inf and clock.fits_a_response:
        with clock.dispensable(), clock.share(_SHARE):
            stage.prove(state.utmost_damage())


def prove_by_worths(stage: Stage, intact: Response) -> None:
    """The bound from the response to no removal, of a monotone operator."""
    state = stage.state
    worths = np.bincount(intact.edges, worths_of(intact), len(state.budget.costs)).astype(np.float64)
    stage.prove(state.damage_at(worst_value(intact)) + state.budget.most_of(worths))
