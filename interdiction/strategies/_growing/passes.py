"""The passes of a beam search, in steps of one question to the oracle, so that it can run beside another."""

import heapq
import itertools
import math
from collections.abc import Generator, Iterable, Iterator, Sequence
from typing import TypeAlias

import numpy as np

from interdiction._engine.last_resort import offer_best_single_loss, single_losses_in
from interdiction.oracle import worst_value
from interdiction.search import Search, stage_of, state_of
from interdiction.strategies._growing.ratings import CAPPED, RATED, Edges, Ratings, Removal

_Steps: TypeAlias = Generator[None, None, list[Removal]]

# In all passes but one, the oracle is asked about at most this many children of a removal.
_FEW_TRIES = 30
_WIDENING = 3
_FRUITLESS_PASSES = 3
# Of the removals that were only guessed, this many get an exact response after each pass.
_OFFERS = 3


class Passes:
    """It runs on the first problem that knows its single losses, or else on the search's own."""

    def __init__(self, search: Search, width: int, starts: Iterable[Iterable[int]] = ()) -> None:
        self._search, self._width = search, width
        self._free = tuple(search.budget.free.tolist()) if search.oracle.monotone else ()
        self._starts = [self._with_free(start) for start in starts]
        self._best_by_cost: dict[float, Removal] = {}
        self._was_cut_short = False
        self._guessed: list[Removal] = []
        self._steps = self._all()

    def step(self) -> bool:
        """Do a little, and say whether there is more to do."""
        return next(self._steps, False) is None

    def offer_guesses(self) -> None:
        """Get an exact response for the most promising of the removals that were only guessed."""
        search, guessed, self._guessed = self._search, self._guessed, []
        for removal in heapq.nlargest(_OFFERS, set(guessed), key=lambda each: (each.damage, each.edges)):
            # An operator who gives ranges proves less than a solution shows, so solutions are compared.
            shown = search.damage_at(worst_value(search.respond(search.best)))
            if not search.finished and removal.damage > shown:
                search.offer(removal.edges)

    def _all(self) -> Iterator[None]:
        if (known := single_losses_in(stage_of(self._search), exact=True)) is not None:
            self._search = known[0].search
        search = self._search
        self._ratings = Ratings.of(search)
        (self._root,) = yield from self._rated([self._free])
        if not search.oracle.monotone and search.budget.buys_two:
            # No worth rules an edge out, so all the single losses may take longer than there is.
            yield from self._pass(1, _FEW_TRIES)
        if not offer_best_single_loss(stage_of(search), exact=True):
            yield from self._try_single_losses()
        width, fruitless = 1, 0
        while search.budget.buys_two and width <= self._width and fruitless < _FRUITLESS_PASSES:
            damage = search.damage
            yield from self._pass(width, _FEW_TRIES)
            if width == 1 and self._was_cut_short:
                yield from self._pass(width, math.inf)
            width, fruitless = _WIDENING * width, 0 if search.damage > damage else fruitless + 1

    def _try_single_losses(self) -> Iterator[None]:
        """Ask about each edge whose worth leaves it a chance. If the budget buys no two, that is a proof."""
        search, buys_two = self._search, self._search.budget.buys_two
        if self._ratings.guesses and buys_two:
            return
        first = state_of(search).respond_with_worths(self._free)
        most = start = search.damage_at(worst_value(first))
        worths = np.bincount(first.edges, first.worths, len(search.budget.costs))
        caps = start + worths if first.worths is not None and search.oracle.monotone else worths + math.inf
        edges = np.setdiff1d(np.intersect1d(first.edges, search.budget.removable), self._free)
        for edge in edges[np.argsort(-worths[edges], kind="stable")].tolist():
            if caps[edge] < search.cutoff:
                break
            response = search.respond(removed := [*self._free, edge])
            search.offer(removed, search.damage_at(response.value))
            most = max(most, search.damage_at(worst_value(response)))
            yield
        if not buys_two and search.oracle.monotone:
            search.prove(most)
        if not search.oracle.monotone and most < search.cutoff:
            state_of(search).tried_up_to = max(state_of(search).tried_up_to, 1)

    def _pass(self, width: int, tries: float) -> Iterator[None]:
        search, prices = self._search, self._search.budget.costs[self._search.budget.priced]
        orders = (True, False) if prices.min() < prices.max() else (False,)
        for by_ratio in orders:
            yield from self._grow([self._root], width, tries, by_ratio)
        for start in (yield from self._rated(self._starts)):
            yield from self._grow([start], width, tries, orders[0])
        yield from self._combine()
        damage = -1.0
        while search.damage > damage:
            damage, best = search.damage, self._with_free(search.best.tolist())
            fewer = [tuple(edge for edge in best if edge != back) for back in best if back not in self._free]
            starts = yield from self._rated([best, *fewer], search.best.tolist())
            for by_ratio in orders:
                yield from self._grow(starts, width, tries, by_ratio)

    def _combine(self) -> Iterator[None]:
        """Join two of the best removals that cost less than the budget."""
        budget = self._search.budget
        parts = heapq.nlargest(_FEW_TRIES, self._best_by_cost.values(), key=lambda each: each.damage)
        fitting = (
            pair for pair in itertools.combinations(parts, 2) if pair[0].cost + pair[1].cost <= budget.limit
        )
        unions = (self._with_free(one.edges + other.edges) for one, other in fitting)
        yield from self._rated(list(itertools.islice(unions, _FEW_TRIES)))
        self.offer_guesses()

    def _grow(self, level: list[Removal], width: int, tries: float, by_ratio: bool) -> Iterator[None]:
        while level and level[0].damage < math.inf:
            level = yield from self._best_children(level, width, tries, by_ratio)
            self._note(level)
        self.offer_guesses()

    def _best_children(self, parents: list[Removal], width: int, tries: float, by_ratio: bool) -> _Steps:
        """The queue has each parent's likeliest child that is left, and the children that are under way."""
        ratings, costs = self._ratings, self._search.budget.costs
        origin = parents[0] if len(parents) == 1 else self._root
        queue: list[tuple[float, int, Removal, Iterator[Removal]]] = []
        turn = itertools.count()

        def push(removal: Removal | None, siblings: Iterator[Removal]) -> None:
            if removal is not None:
                gain = removal.damage - origin.damage
                merit = gain / max(removal.cost - origin.cost, 0.5) if by_ratio else gain
                heapq.heappush(queue, (-merit, next(turn), removal, siblings))

        def in_order(parent: Removal) -> Iterator[Removal]:
            children = ratings.children(parent)
            spent = np.maximum(parent.cost + costs[children.edges] - origin.cost, 0.5) if by_ratio else 1
            for tried, at in enumerate(np.argsort((origin.damage - children.damages) / spent, kind="stable")):
                if tried >= tries and children.level == CAPPED and not ratings.guesses:
                    self._was_cut_short = True
                    return
                yield ratings.child(parent, children, at)

        for parent in parents:
            push(next(siblings := in_order(parent), None), siblings)
            yield
        best: dict[Edges, Removal] = {}
        while queue and len(best) < width:
            *_, removal, siblings = heapq.heappop(queue)
            push(next(siblings, None), siblings)
            if (known := ratings.known(removal)) is not removal:
                push(known, iter(()))
            elif removal.level == RATED:
                best[removal.edges] = removal
            else:
                push(ratings.refined(removal), iter(()))
                yield
        return list(best.values())

    def _rated(self, removals: Sequence[Edges], like: Sequence[int] = ()) -> _Steps:
        rated = []
        for edges in removals:
            removal = self._ratings.removal(edges, self._search.respond(like))
            while removal.level != RATED:
                removal = self._ratings.refined(removal)
                yield
            rated.append(removal)
        self._note(rated)
        return rated

    def _note(self, removals: list[Removal]) -> None:
        for removal in removals:
            if removal.cost and removal.damage > self._best_by_cost.setdefault(removal.cost, removal).damage:
                self._best_by_cost[removal.cost] = removal
            if self._ratings.guesses:
                self._guessed.append(removal)
            elif removal.damage >= self._search.cutoff:
                self._search.offer(removal.edges)

    def _with_free(self, edges: Iterable[int]) -> Edges:
        return tuple(sorted({*edges, *self._free}))
