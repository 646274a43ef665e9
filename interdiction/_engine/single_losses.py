"""What each edge adds to one removal. This is the only place that rates single losses.

It takes the likeliest edges first and keeps what it has rated, so that a run which is stopped has the best of
them, and one that goes on loses nothing.
"""

import functools

import numpy as np

from interdiction._engine.likeliest import likeliest_first
from interdiction._engine.reductions import Stage
from interdiction.arrays import IntArray, as_removal

# An oracle that rates many edges at once gets a batch for about so many seconds. Each batch has a fixed cost,
# so none is smaller than the least, and each is several times the last.
_BATCH_SECONDS, _LEAST_BATCH, _GROWTH = 1.0, 8, 4
# A slow operator's response may take this many times its even share of the time.
_EVEN_SHARES = 3


class LossRater:
    """Rates the single losses after the sorted removal `base`.

    Attributes:
        rated: What is known. After the free edges, it is kept for other budgets and defences too.
        at_once: Whether an oracle rates many edges in one call. Otherwise each takes a response.
    """

    def __init__(self, stage: Stage, base: IntArray) -> None:
        self._stage, self._state, self.base = stage, stage.state, base
        knowing = stage.abilities.knows_single_losses
        self._responses = (knowing or stage).state.responses
        self.rated = self._responses.rated_after(base, keep=np.array_equal(base, stage.state.budget.free))
        self.at_once = knowing is not None
        self._last_batch = 0

    @functools.cached_property
    def affordable(self) -> IntArray:
        """The edges that the budget can add to the base."""
        budget = self._state.budget
        fits = budget.costs <= budget.left_after(self.base)
        fits[self.base] = False
        return np.flatnonzero(fits)

    def with_base(self, edge: int) -> IntArray:
        return as_removal(np.append(self.base, edge))

    def unrated(self, edges: IntArray) -> IntArray:
        return edges[np.isnan(self.rated.damage[edges])]

    def queue(self, edges: IntArray, *, ordered: bool = False) -> IntArray:
        """Those that are left to rate, the likeliest first. One batch needs no order, unless `ordered`."""
        edges = self.unrated(edges)
        if not len(edges) or (self.at_once and len(edges) <= self._batch_size and not ordered):
            return edges
        # An edge that the operator does not use does no damage.
        response = self._state.respond(self.base)
        is_unused = np.bincount(response.edges, minlength=len(self.rated.damage))[edges] == 0
        self.rated.damage[edges[is_unused]] = 0
        self.rated.is_exact &= response.at_worst is None
        return likeliest_first(self._stage, self.base, edges[~is_unused])

    def rate_first(self, queue: IntArray) -> IntArray:
        """Ask the oracle once, about the head of the queue, and return the rest."""
        if not self.at_once:
            self._rate_by_response(int(queue[0]))
            return queue[1:]
        self._last_batch = self._batch_size
        self._responses.rate_at_once(self.base, queue[: self._last_batch], self.rated)
        rest = self.unrated(queue)
        if len(rest) == len(queue) and not self._state.limits.expired:
            # The oracle knows no shortcut for these edges, or after this removal.
            self.at_once = False
            return self.queue(rest)
        return rest

    def _rate_by_response(self, edge: int) -> None:
        state = self._state
        before, after = state.respond(self.base), state.respond(self.with_base(edge))
        change = state.responses.sign * (after.value - before.value)
        self.rated.damage[edge] = max(change, 0) if state.oracle.monotone else change + 0.0
        self.rated.is_exact &= after.at_worst is None

    def rate_likeliest(self, edges: IntArray) -> None:
        """Rate the likeliest of those that are left, by a response."""
        queue = self.queue(edges, ordered=True)
        if len(queue):
            self._rate_by_response(int(queue[0]))

    def rate_at_once(self, edges: IntArray) -> None:
        """Rate as many as the oracle's shortcut and the limits allow."""
        queue = self.queue(edges) if self.at_once else edges
        while len(queue) and self.at_once and not self._state.limits.expired:
            queue = self.rate_first(queue)

    def rate_by_responses(self, edges: IntArray) -> None:
        """Rate as many as the limits allow, with a response for each."""
        self.at_once = False
        limits, queue = self._state.limits, self.queue(edges)
        while len(queue) and not limits.expired:
            with limits.share(min(_EVEN_SHARES / len(queue), 1)):
                queue = self.rate_first(queue)

    @property
    def _batch_size(self) -> int:
        seconds_each = max(self._responses.seconds_per_loss, 1e-9)
        wanted = max(_BATCH_SECONDS / seconds_each, _GROWTH * self._last_batch)
        # An oracle may lose a whole batch that it cannot finish.
        return max(int(min(wanted, self._state.limits.seconds_left / seconds_each)), _LEAST_BATCH)
