"""The worst single loss, found by rating only the edges that worths and hedges leave a chance."""

from __future__ import annotations

import functools
import math

import attrs
import numpy as np

from interdiction._engine.reductions import Stage
from interdiction._engine.single_losses import LossRater
from interdiction.arrays import IntArray
from interdiction.oracle import Response, worst_value, worths_of
from interdiction.planner import Planner, Threat


class WorstLoss:
    """It adds one edge to the free ones. If the budget buys no two edges, that is a proof."""

    def __init__(self, stage: Stage) -> None:
        self._stage, self._state = stage, stage.state
        free = stage.state.budget.free
        self.rater = LossRater(stage, free if stage.state.oracle.monotone else free[:0])
        # The most damage that each edge may do, with the free ones.
        self._most = np.full(len(self.rater.rated.damage), math.inf)
        self._queue: IntArray | None = None
        self._has_worths = False

    @classmethod
    def of(cls, stage: Stage) -> WorstLoss:
        """The search that earlier steps of the run have left, or a new one."""
        return stage.kept(cls, lambda: cls(stage))

    @property
    def has_found_damage(self) -> bool:
        """Whether an affordable edge is known to do damage alone."""
        return bool((self.rater.rated.damage[self.rater.affordable] > 0).any())

    def step(self) -> bool:
        """Ask the oracle at most once, offer the best loss so far, and say whether there is more to do."""
        rater, incumbent = self.rater, self._state.incumbent
        if self._queue is None:
            if self._stage.offer(rater.base) == math.inf:
                return False
            self._queue = rater.queue(rater.affordable)
        elif len(self._queue) and incumbent.damage and not self._has_worths:
            # Worths may take as long as a response, so they wait until there is some damage to compare.
            self._cap_by_worths()
        elif len(self._queue) and not self._is_refuted_by_hedge(int(self._queue[0])):
            self._queue = rater.rate_first(self._queue)
        most_rated = self.offer_best()
        self._queue = self._queue[self._most[self._queue] >= incumbent.cutoff]
        self._conclude(max(most_rated, self._most[self._queue].max(initial=0)))
        return len(self._queue) > 0

    def offer_best(self) -> float:
        """Offer the worst of the edges that are rated, and return its damage."""
        state, rater = self._state, self.rater
        base = self._stage.offer(rater.base)
        gains = np.fmax(rater.rated.damage[rater.affordable], 0)
        damage = base + float(gains.max(initial=0))
        if damage > max(base, state.incumbent.damage):
            self._stage.offer(rater.with_base(rater.affordable[gains.argmax()]))
        return damage

    def _conclude(self, most: float) -> None:
        """Say what follows, if no edge that the oracle rated exactly or has yet to rate does more."""
        state, rater = self._state, self.rater
        assert self._queue is not None
        is_exact = rater.rated.is_exact and state.respond(rater.base).at_worst is None
        if not state.oracle.monotone:
            if not len(self._queue) and is_exact:
                state.tried_up_to = max(state.tried_up_to, 1)
                if not state.budget.buys_two and not len(state.budget.free):
                    self._stage.prove(most)
        elif not state.budget.buys_two:
            self._stage.prove(most if is_exact else max(most, self._most_in_ranges()))

    def _most_in_ranges(self) -> float:
        """The most that a rated edge may do, by the far ends of the operator's ranges."""
        state, rater = self._state, self.rater
        used = np.intersect1d(rater.affordable, state.respond(rater.base).edges)
        removals = [rater.base, *map(rater.with_base, np.setdiff1d(used, rater.unrated(used)))]
        return max(state.damage_at(worst_value(state.respond(removed))) for removed in removals)

    @functools.cached_property
    def _planner(self) -> Planner | None:
        """A planner against one loss, whose worths are far smaller than those against the whole budget."""
        state, budget = self._state, self._state.budget
        if not budget.buys_two:
            return state.planner
        one_loss = attrs.evolve(budget, costs=np.where(np.isinf(budget.costs), math.inf, 1.0), limit=1.0)
        one_loss.costs[budget.free] = 0
        return state.oracle.planner(Threat.of(one_loss), state.limits)

    def _cap_by_worths(self) -> None:
        state, self._has_worths = self._state, True
        if state.oracle.monotone:
            response = state.responses.with_worths(self._planner, self.rater.base)
            self._cap(state.damage_at(worst_value(response)), response)

    def _is_refuted_by_hedge(self, edge: int) -> bool:
        """Whether a quick hedge shows that the edge is not the worst, which spares a slow response."""
        state, base = self._state, self.rater.base
        if self.rater.at_once or not (self._has_worths and self._stage.abilities.hedges_quickly):
            return False
        chances = np.zeros(len(state.budget.costs))
        chances[self.rater.with_base(edge)] = 1
        hedge = state.responses.hedge(self._planner, chances)
        if hedge is not None:
            for_free = worths_of(hedge)[np.isin(hedge.edges, base)].sum()
            self._cap(state.damage_at(hedge.value) + for_free, hedge)
        return bool(self._most[edge] < state.incumbent.cutoff)

    def _cap(self, start: float, solution: Response) -> None:
        worths = np.bincount(solution.edges, worths_of(solution), len(self._most))
        np.minimum(self._most, start + worths, out=self._most)
