"""A beam search on the true objective, which spares the exact operator.

Removals grow an edge at a time. Any walk caps a removal's value, so each is first rated by a detour. Only
while it leads the queue does it get a short local search, and then a longer one.
"""

import heapq
import math

import attrs
import numpy as np

from interdiction import Search, Strategy
from interdiction_plugins.tsp._graph import Router
from interdiction_plugins.tsp._oracle import Walk, WalkOracle

_WIDTHS = (1, 3, 9, 27, 81, 243)
_KICKS = (0.5, 6.0)
_OFFERS = 3
_FRUITLESS_PASSES = 3


@attrs.frozen(eq=False)
class _Removal:
    """`length` caps its value. `walk` is its parent's until the first of its `searches`."""

    edges: frozenset[int]
    length: float
    walk: Walk
    searches: int = 0


class Beam(Strategy):
    """Beams of growing width, from nothing and from the best removal, until widening stops paying."""

    name = "beam"
    needs = (WalkOracle,)

    def run(self, search: Search) -> None:
        assert isinstance(search.oracle, WalkOracle)
        beam, fruitless = _Beam(search, search.oracle), 0
        for width in _WIDTHS:
            if search.finished or fruitless == _FRUITLESS_PASSES:
                return
            damage = search.damage
            beam.regrow(width)
            beam.grow(width)
            while beam.regrow(width):
                continue
            fruitless = 0 if search.damage > damage else fruitless + 1


class _Beam:
    def __init__(self, search: Search, oracle: WalkOracle) -> None:
        self._search, self._oracle = search, oracle
        self._router = Router(oracle.graph)
        self._place = np.full(len(search.budget.costs), -1)
        self._place[oracle.graph.ids] = np.arange(len(oracle.graph.ids))
        self._searched: dict[frozenset[int], _Removal] = {}
        self._free = frozenset(search.budget.free.tolist())
        self._intact = self._walk_without(frozenset())

    def grow(self, width: int) -> bool:
        """Search from nothing, and say whether that beat the best removal."""
        return self._sweep([_Removal(self._free, self._intact.length, self._intact)], width)

    def regrow(self, width: int) -> bool:
        """Search from the best removal, with an edge put back or none."""
        if self._search.finished:
            return False
        best = frozenset(self._search.best.tolist())
        walk, paid = self._walk_without(best), sorted(best - self._free)
        starts = [best, *(best - {edge} for edge in paid)]
        return self._sweep([_Removal(edges | self._free, walk.length, walk) for edges in starts], width)

    def _walk_without(self, edges: frozenset[int]) -> Walk:
        walk = self._search.respond(edges)
        assert isinstance(walk, Walk)
        return walk

    def _sweep(self, starts: list[_Removal], width: int) -> bool:
        search, damage = self._search, self._search.damage
        with search.limits.share(0.85):
            level = self._best(starts, len(starts))
            found = list(level)
            while level and not search.finished:
                children = [child for parent in level for child in self._children(parent)]
                children.sort(key=lambda child: -child.length)
                level = self._best(list({child.edges: child for child in children}.values()), width)
                found += level
        for removal in sorted(found, key=lambda each: -each.length)[:_OFFERS]:
            # Lengths are compared, not values, which an operator who gives ranges always leaves lower.
            if not search.finished and removal.length > self._walk_without(frozenset(search.best)).length:
                search.offer(removal.edges)
        return search.damage > damage

    def _children(self, parent: _Removal) -> list[_Removal]:
        budget, graph, usable = self._search.budget, self._oracle.graph, self._router.usable
        removed, walk = np.array(list(parent.edges), dtype=np.int64), parent.walk
        gone, left = self._place[removed][self._place[removed] >= 0], budget.left_after(removed)
        usable[gone], children = False, []
        for edge, times in zip(walk.route.ids.tolist(), walk.times.tolist(), strict=True):
            if edge < len(budget.costs) and budget.costs[edge] <= left and not self._search.limits.expired:
                at = self._place[edge]
                usable[at] = False
                detour = min(self._router.path(graph.tails[at], graph.heads[at])[0], self._oracle.jump)
                usable[at] = True
                extra = times * (detour - graph.lengths[at]) * self._oracle.unit
                children.append(_Removal(parent.edges | {edge}, parent.length + extra, walk))
        usable[gone] = True
        return children

    def _best(self, removals: list[_Removal], width: int) -> list[_Removal]:
        removals = [self._searched.get(removal.edges, removal) for removal in removals]
        queue = [(-self._worth(removal), at, removal) for at, removal in enumerate(removals)]
        heapq.heapify(queue)
        best: list[_Removal] = []
        while queue and len(best) < width and not self._search.finished:
            _, at, removal = heapq.heappop(queue)
            if removal.searches == len(_KICKS):
                best.append(removal)
                continue
            edges, kicks = np.array(list(removal.edges), dtype=np.int64), _KICKS[removal.searches]
            walk = self._oracle.guess(edges, removal.walk, kicks, self._search.limits)
            if not isinstance(walk, Walk):
                self._search.offer(edges, math.inf)
                break
            searches = len(_KICKS) if walk.at_worst is None else removal.searches + 1
            removal = self._searched[removal.edges] = _Removal(removal.edges, walk.length, walk, searches)
            heapq.heappush(queue, (-self._worth(removal), at, removal))
        return best

    def _worth(self, removal: _Removal) -> float:
        cost = float(self._search.budget.costs[list(removal.edges)].sum())
        return (removal.length - self._intact.length) / max(cost, 1)
