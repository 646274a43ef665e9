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
    """Beams of growing width, until widening stops paying."""

    name = "beam"
    needs = (WalkOracle,)

    def run(self, search: Search) -> None:
        assert isinstance(search.oracle, WalkOracle)
        beam, fruitless, longest = _Beam(search, search.oracle), 0, 0.0
        for width in _WIDTHS:
            if search.finished or fruitless == _FRUITLESS_PASSES:
                return
            with search.limits.share(0.85):
                found = beam.sweep(width)
            damage = search.damage
            for removal in sorted(found, key=lambda each: -each.length)[:_OFFERS]:
                if removal.length > max(longest, search.baseline + search.damage) and not search.finished:
                    search.offer(removal.edges)
                    # An operator who gives ranges always proves less than the lengths promise.
                    longest = max(longest, min(removal.length, search.respond(removal.edges).at_worst or 0))
            fruitless = 0 if search.damage > damage else fruitless + 1


class _Beam:
    def __init__(self, search: Search, oracle: WalkOracle) -> None:
        self._search, self._oracle = search, oracle
        self._router = Router(oracle.graph)
        self._place = np.full(len(search.budget.costs), -1)
        self._place[oracle.graph.ids] = np.arange(len(oracle.graph.ids))
        self._searched: dict[frozenset[int], _Removal] = {}
        intact = search.respond(())
        assert isinstance(intact, Walk)
        self._intact = intact

    def sweep(self, width: int) -> list[_Removal]:
        """Every removal that was in the beam."""
        free = frozenset(self._search.budget.free.tolist())
        level, found = self._best([_Removal(free, self._intact.length, self._intact)], 1), []
        while level and not self._search.finished:
            found += level
            children = [child for parent in level for child in self._children(parent)]
            children.sort(key=lambda child: -child.length)
            level = self._best(list({child.edges: child for child in children}.values()), width)
        return found + level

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
