"""The hull of a supermodular damage function, whose corners are the prefixes of one order of the edges.

The order is cut into blocks of falling slope. Each block is priced with the blocks before it removed, and
together those prices are valid for the whole. A block is split when some part of it is steeper, and merged
with a neighbour that is not less steep. It is proved when its prices, and all others, leave no room for a
removal above its chord.
"""

from __future__ import annotations

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.minor import Minor
from interdiction.numeric import EPSILON
from interdiction.oracle import SupermodularOracle
from interdiction.search import Search
from interdiction.strategies._hull import TOLERANCE, Hull, Point, corners_of, exact_step, is_steeper
from interdiction.strategies._price_kernels import concave_corners

# The effort on a block grows with each visit: so many Frank-Wolfe passes, and then Wolfe's method.
_PASSES = (30, 150)
_LARGEST_FOR_WOLFE = 2500
_PASSES_INSTEAD = 2000
_LINES = 64


@attrs.define
class _Block:
    """The edges `order[start:stop]`. Their prices for cost lie between `least` and `most`."""

    start: int
    stop: int
    rise: float
    run: float
    least: float = 0.0
    most: float = 0.0
    excess: float = 0.0
    visits: int = 0

    @property
    def slope(self) -> float:
        return self.rise / self.run


class Chain:
    """Works on the hull between two costs."""

    def __init__(self, search: Search, oracle: SupermodularOracle, low: float, high: float) -> None:
        budget = search.budget
        self._search, self._low, self._high = search, low, high
        self._step = exact_step(search)
        edges = budget.priced
        minor = oracle.minor(budget.free, edges)
        useful = np.flatnonzero(minor.changes(np.ones(len(edges), dtype=np.bool_)) > 0)
        self._minor = minor.restrict(useful[:0], useful)[1]
        self._edges, self._costs = edges[useful], budget.costs[edges[useful]]
        self._order = np.argsort(self._costs, kind="stable")
        self._prices = np.empty(len(useful))
        self._prices[self._order] = added = self._minor.marginals(self._order)
        # The running average that steers the passes. Unlike the prices, it outlives a split.
        self._guide = self._prices.copy()
        self._blocks = [self._block(0, len(useful), float(added.sum()))] if len(useful) else []
        self._lines: list[tuple[float, float]] = []

    def hull(self) -> Hull:
        """Refine until the hull is proved, no more can be done, or the time is up."""
        while (unproved := self._unproved()) and not self._search.finished:
            # Cheap visits come first, since what they find would undo the dear ones.
            visits = min(block.visits for block, *_ in unproved)
            if visits > len(_PASSES) + 1:
                break
            parts = {
                block.start: self._visit(block, floor, ceiling, wanted)
                for block, floor, ceiling, wanted in unproved
                if block.visits == visits and not self._search.finished
            }
            self._pool([part for block in self._blocks for part in parts.get(block.start, [block])])
        self._note_lines(self._prices)

        search, free = self._search, self._search.budget.free
        chain = np.concatenate([free, self._edges[self._order]])
        start = search.damage_at(search.respond(free).value)
        points = [Point(free, 0.0, start)]
        for block in self._blocks:
            last = points[-1]
            points.append(
                Point(chain[: len(free) + block.stop], last.cost + block.run, last.damage + block.rise)
            )
        lines = [(slope, (start + height) * (1 + EPSILON)) for slope, height in self._lines]
        return Hull(corners_of(points, search), lines, proved=not unproved)

    def _unproved(self) -> list[tuple[_Block, float, float, bool]]:
        """The blocks that stand in the way of a proof, with the range that their prices must keep to."""
        blocks = self._blocks
        ends = np.cumsum([0, *(block.run for block in blocks)])
        first = int(np.searchsorted(ends[1:], self._low, side="right"))
        last = int(np.searchsorted(ends[:-1], self._high, side="right")) - 1
        if first > last:
            return []
        unproved = []
        for at, block in enumerate(blocks):
            floor = blocks[max(at + 1, first)].slope if at < last else -np.inf
            ceiling = blocks[min(at - 1, last)].slope if at > first else np.inf
            if not self._holds(block, floor, ceiling, first <= at <= last):
                unproved.append((block, floor, ceiling, first <= at <= last))
        return unproved

    def _holds(self, block: _Block, floor: float, ceiling: float, wanted: bool) -> bool:
        if block.stop - block.start == 1:
            return True
        # With exact data, a removal above the chord is above it by a whole step over the run.
        room = 0.99 * self._step / block.run if self._step else TOLERANCE * block.rise
        return floor <= block.least and block.most <= ceiling and (not wanted or block.excess < room)

    def _visit(self, block: _Block, floor: float, ceiling: float, wanted: bool) -> list[_Block]:
        """Improve the block's prices, and split it if an order shows a corner."""
        members = self._order[block.start : block.stop].copy()
        minor = self._minor.restrict(self._order[: block.start], members)[1]
        block.visits += 1
        if block.visits > len(_PASSES) and len(members) <= _LARGEST_FOR_WOLFE:
            order = self._by_wolfe(block, minor, members, floor, ceiling, wanted)
        else:
            order = self._by_passes(
                block, minor, members, (*_PASSES, *[_PASSES_INSTEAD] * 2)[block.visits - 1]
            )
        if self._holds(block, floor, ceiling, wanted):
            return [block]
        added = minor.marginals(order)
        cuts = self._cuts(block, self._costs[members[order]], added)
        if len(cuts) == 2:
            return [block]
        if len(members) > len(self._edges) / 4:
            self._note_lines(self._prices)
        self._order[block.start : block.stop] = members[order]
        self._prices[members[order]] = added
        rises = np.add.reduceat(added, cuts[:-1]).tolist()
        return list(
            map(self._block, (block.start + cuts[:-1]).tolist(), (block.start + cuts[1:]).tolist(), rises)
        )

    def _by_passes(self, block: _Block, minor: Minor, members: IntArray, passes: int) -> IntArray:
        costs, guide, total = self._costs[members], self._guide[members], np.zeros(len(members))
        passes = min(passes, 5 * len(members))
        inertia = passes / 4 if len(members) < len(self._edges) or block.visits > 1 else 1
        for done in range(1, passes + 1):
            added = _by_edge(minor, np.argsort(-guide / costs))
            guide += (added - guide) * 2 / (done + inertia + 1)
            total += (added - total) * 2 / (done + 1)
            if self._search.finished:
                break
        self._guide[members] = guide
        self._prices[members] = total + 4 * done * EPSILON * total
        self._measure(block)
        return np.argsort(-guide / costs)

    def _by_wolfe(
        self, block: _Block, minor: Minor, members: IntArray, floor: float, ceiling: float, wanted: bool
    ) -> IntArray:
        with self._search.limits.paused():
            from interdiction.strategies._min_norm import towards_origin

        costs = self._costs[members]
        level, root = block.slope * costs, np.sqrt(costs)
        order, found = np.argsort(-self._guide[members] / costs), 0

        def lowest_along(direction: FloatArray) -> FloatArray:
            nonlocal order, found
            tried = np.argsort(direction / root)
            added = minor.marginals(tried)
            height = (added - level[tried]).cumsum().max()
            if (
                height > 1e-13 * block.rise
                and height >= best[0]
                and len(self._cuts(block, costs[tried], added)) > 2
            ):
                order, best[0] = tried, height
            found += bool(best[0])
            return (level - _by_edge(minor, tried, added)) / root

        best = [0.0]
        for point in towards_origin(lowest_along(-self._guide[members] / root), lowest_along):
            self._prices[members] = np.maximum(level - point * root, 0)
            self._prices[members] += (len(members) + 8) * EPSILON * np.maximum(self._prices[members], level)
            self._measure(block)
            if found > 20 or self._holds(block, floor, ceiling, wanted) or self._search.finished:
                break
        return order

    def _cuts(self, block: _Block, costs: FloatArray, added: FloatArray) -> IntArray:
        """Where to split: at the corners between the two costs, and at ever fewer of those further off."""
        corners = concave_corners(costs, added)
        spent, rise = np.append(0, costs.cumsum())[corners], np.append(0, added.cumsum())[corners]
        room = 0.5 * self._step / block.run if self._step else TOLERANCE * block.rise / 2
        chosen = rise - block.slope * spent > max(room, len(costs) * EPSILON * block.rise)
        spent += self._costs[self._order[: block.start]].sum()
        numbers = np.arange(len(corners))
        first, last = (
            np.searchsorted(spent, self._low, "right") - 1,
            np.searchsorted(spent, self._high, "right"),
        )
        distance = np.maximum(np.maximum(first - numbers, numbers - last), 0)
        near = chosen & (distance & (distance - 1) == 0)
        chosen = near if near.any() else chosen
        chosen[0] = chosen[-1] = True
        return corners[chosen]

    def _pool(self, blocks: list[_Block]) -> None:
        self._blocks = pooled = []
        for block in blocks:
            while pooled and not is_steeper(
                self._step, pooled[-1].rise, pooled[-1].run, block.rise, block.run
            ):
                before = pooled.pop()
                block = self._block(before.start, block.stop, before.rise + block.rise)
            pooled.append(block)

    def _block(self, start: int, stop: int, rise: float) -> _Block:
        block = _Block(start, stop, rise, float(self._costs[self._order[start:stop]].sum()))
        self._measure(block)
        return block

    def _measure(self, block: _Block) -> None:
        members = self._order[block.start : block.stop]
        prices, costs = self._prices[members], self._costs[members]
        block.least, block.most = float((prices / costs).min()), float((prices / costs).max())
        block.excess = float(np.maximum(prices - block.slope * costs, 0).sum()) + 8 * EPSILON * block.rise

    def _note_lines(self, prices: FloatArray) -> None:
        """Keep some tangents of the knapsack bound of these prices, among them those at the two costs."""
        order = np.argsort(-prices / self._costs)
        spent, total = (np.append(0, column[order].cumsum()) for column in (self._costs, prices))
        slopes = np.append(prices[order] / self._costs[order], 0)
        at_costs = np.searchsorted(spent, [self._low, self._high], side="right") - 1
        spread = np.geomspace(1, len(slopes), _LINES).astype(np.int64) - 1
        for at in np.unique([*at_costs, *spread, len(order)]):
            margin = (at + 8) * EPSILON * total[at]
            self._lines.append((float(slopes[at]), float(total[at] - slopes[at] * spent[at] + margin)))


def _by_edge(minor: Minor, order: IntArray, added: FloatArray | None = None) -> FloatArray:
    by_edge = np.empty(len(order))
    by_edge[order] = minor.marginals(order) if added is None else added
    return by_edge
