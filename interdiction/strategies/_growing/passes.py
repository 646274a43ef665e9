"""The passes of a beam search, in steps of one question to the oracle, so that it can run beside another."""

import heapq
import itertools
import math
from collections.abc import Iterable, Iterator

from interdiction._engine.worst_loss import WorstLoss
from interdiction.search import Search
from interdiction.strategies._growing.growth import Growth, Manner
from interdiction.strategies._growing.ratings import Edges, Removal

# In all passes but one, the oracle is asked about at most this many children of a removal.
_FEW_TRIES = 30
_WIDENING = 3
_FRUITLESS_PASSES = 3


class Passes:
    """Each pass grows removals from nothing and from the starts, joins the best, and swaps their edges."""

    def __init__(self, search: Search, width: int, starts: Iterable[Iterable[int]] = ()) -> None:
        self._search, self._width, self._growth = search, width, Growth(search)
        self._free = tuple(search.budget.free.tolist()) if search.oracle.monotone else ()
        self._starts = [self._with_free(start) for start in starts]
        self._steps = self._all()

    def step(self) -> bool:
        """Do a little, and say whether there is more to do."""
        return next(self._steps, False) is None

    def offer_guesses(self) -> None:
        self._growth.offer_guesses()

    def _all(self) -> Iterator[None]:
        search, buys_two = self._search, self._search.budget.buys_two
        (self._root,) = yield from self._growth.rated([self._free])
        if buys_two and not search.oracle.monotone:
            # No worth rules an edge out, so all the single losses may take longer than there is.
            yield from self._pass(1, _FEW_TRIES)
        # An operator who guesses is spared the exact responses, unless they are a proof.
        if not (buys_two and self._growth.ratings.guesses):
            worst = WorstLoss.of(search.stage)
            while worst.step():
                yield
        width, fruitless = 1, 0
        while buys_two and width <= self._width and fruitless < _FRUITLESS_PASSES:
            damage = search.damage
            yield from self._pass(width, _FEW_TRIES)
            if width == 1 and self._growth.was_cut_short:
                yield from self._pass(width, math.inf)
            fruitless = 0 if search.damage > damage else fruitless + 1
            width *= _WIDENING

    def _pass(self, width: int, tries: float) -> Iterator[None]:
        search, growth, root = self._search, self._growth, self._root
        costs = search.budget.costs[search.budget.priced]
        manners = [Manner(width=width, tries=tries, by_ratio=False)]
        if costs.min() < costs.max():
            manners.insert(0, Manner(width=width, tries=tries, by_ratio=True))
        for manner in manners:
            yield from growth.grow([root], root, manner)
        starts = yield from growth.rated(self._starts)
        for start in starts:
            yield from growth.grow([start], root, manners[0])
        yield from self._combine()
        # Another search's removal may be better so far, and yet swap to less than ours does.
        damage = -1.0
        while damage < (ours := self._best_grown()).damage < search.damage and not growth.ratings.guesses:
            damage = ours.damage
            yield from self._swap(list(ours.edges), manners)
        damage = -1.0
        while search.damage > damage:
            damage = search.damage
            yield from self._swap(search.best.tolist(), manners)

    def _best_grown(self) -> Removal:
        return max([self._root, *self._growth.best_by_cost.values()], key=lambda each: each.damage)

    def _combine(self) -> Iterator[None]:
        """Join two of the best removals that cost less than the budget."""
        growth, limit = self._growth, self._search.budget.limit
        parts = heapq.nlargest(_FEW_TRIES, growth.best_by_cost.values(), key=lambda each: each.damage)
        unions = (
            self._with_free(one.edges + other.edges)
            for one, other in itertools.combinations(parts, 2)
            if one.cost + other.cost <= limit
        )
        yield from growth.rated(list(itertools.islice(unions, _FEW_TRIES)))
        growth.offer_guesses()

    def _swap(self, removed: list[int], manners: list[Manner]) -> Iterator[None]:
        """Put each edge of the removal back in turn, and grow what is left."""
        best = self._with_free(removed)
        fewer = [tuple(edge for edge in best if edge != back) for back in best if back not in self._free]
        starts = yield from self._growth.rated([best, *fewer], removed)
        for manner in manners:
            yield from self._growth.grow(starts, self._root, manner)

    def _with_free(self, edges: Iterable[int]) -> Edges:
        return tuple(sorted({*edges, *self._free}))
