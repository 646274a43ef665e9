"""Growing removals an edge at a time, in steps of one question to the oracle."""

import heapq
import itertools
import math
from collections.abc import Generator, Iterator, Sequence
from typing import TypeAlias

import attrs
import numpy as np

from interdiction.oracle import worst_value
from interdiction.search import Search
from interdiction.strategies._growing.ratings import CAPPED, RATED, Edges, Ratings, Removal

_Steps: TypeAlias = Generator[None, None, list[Removal]]

# Of the removals that were only guessed, this many get an exact response after each growth.
_OFFERS = 3


@attrs.frozen(kw_only=True)
class Manner:
    """It keeps `width` removals of each size, and asks the oracle about `tries` children of each at most.

    The best are those that add most damage, or with `by_ratio` most for their cost.
    """

    width: int
    tries: float
    by_ratio: bool


class Growth:
    """Offers what it finds to the search.

    Attributes:
        best_by_cost: The best removal that it has seen at each cost.
        was_cut_short: Whether some removal had more children than it was allowed to try.
    """

    def __init__(self, search: Search) -> None:
        self._search, self.ratings = search, Ratings.of(search)
        self.best_by_cost: dict[float, Removal] = {}
        self.was_cut_short = False
        self._guessed: list[Removal] = []

    def from_removal(self, edges: Edges, manner: Manner) -> Iterator[None]:
        """Grow one sorted removal."""
        (start,) = yield from self.rated([edges], edges)
        yield from self.grow([start], start, manner)

    def grow(self, level: list[Removal], root: Removal, manner: Manner) -> Iterator[None]:
        """Grow these removals until the budget is spent. Several compete by what they add to the root."""
        while level and level[0].damage < math.inf:
            level = yield from self._best_children(level, level[0] if len(level) == 1 else root, manner)
            self._note(level)
        self.offer_guesses()

    def rated(self, removals: Sequence[Edges], like: Sequence[int] = ()) -> _Steps:
        """These removals with their damage. A slow operator guesses it from its response to `like`."""
        rated = []
        for edges in removals:
            removal = self.ratings.removal(edges, self._search.respond(like))
            while removal.level != RATED:
                removal = self.ratings.refined(removal)
                yield
            rated.append(removal)
        self._note(rated)
        return rated

    def offer_guesses(self) -> None:
        """Get an exact response for the most promising of the removals that were only guessed."""
        search, guessed = self._search, set(self._guessed)
        self._guessed = []
        for removal in heapq.nlargest(_OFFERS, guessed, key=lambda each: (each.damage, each.edges)):
            # An operator who gives ranges proves less than a solution shows, so solutions are compared.
            shown = search.damage_at(worst_value(search.respond(search.best)))
            if not search.finished and removal.damage > shown:
                search.offer(removal.edges)

    def _best_children(self, parents: list[Removal], origin: Removal, manner: Manner) -> _Steps:
        """The queue has each parent's likeliest child that is left, and the children that are under way."""
        queue: list[tuple[float, int, Removal, Iterator[Removal]]] = []
        arrivals = itertools.count()

        def push(removal: Removal | None, siblings: Iterator[Removal]) -> None:
            if removal is not None:
                spent = max(removal.cost - origin.cost, 0.5) if manner.by_ratio else 1
                merit = (removal.damage - origin.damage) / spent
                heapq.heappush(queue, (-merit, next(arrivals), removal, siblings))

        for parent in parents:
            siblings = self._children_in_order(parent, origin, manner)
            push(next(siblings, None), siblings)
            yield
        best: dict[Edges, Removal] = {}
        while queue and len(best) < manner.width:
            _, _, removal, siblings = heapq.heappop(queue)
            push(next(siblings, None), siblings)
            known = self.ratings.known(removal)
            if known is not removal:
                push(known, iter(()))
            elif removal.level == RATED:
                best[removal.edges] = removal
            else:
                push(self.ratings.refined(removal), iter(()))
                yield
        return list(best.values())

    def _children_in_order(self, parent: Removal, origin: Removal, manner: Manner) -> Iterator[Removal]:
        children = self.ratings.children(parent)
        merits = children.damages - origin.damage
        if manner.by_ratio:
            costs = parent.cost + self._search.budget.costs[children.edges]
            merits = merits / np.maximum(costs - origin.cost, 0.5)
        takes_responses = children.level == CAPPED and not self.ratings.guesses
        for tried, at in enumerate(np.argsort(-merits, kind="stable")):
            if takes_responses and tried >= manner.tries:
                self.was_cut_short = True
                return
            yield self.ratings.child(parent, children, at)

    def _note(self, removals: list[Removal]) -> None:
        for removal in removals:
            rival = self.best_by_cost.get(removal.cost)
            if removal.cost and (rival is None or removal.damage > rival.damage):
                self.best_by_cost[removal.cost] = removal
            if self.ratings.guesses:
                self._guessed.append(removal)
            elif removal.damage >= self._search.cutoff:
                self._search.offer(removal.edges)
