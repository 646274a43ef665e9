"""The hull of a supermodular damage function, whose corners are the prefixes of one order of the edges.

The order is cut into blocks of falling slope: the principal partition, as in Fujishige's decomposition
algorithm. Each block is priced with the blocks before it removed, and together those prices are valid for
the whole. A block is split when some part of it is steeper, and merged with a neighbour that is not less
steep. It is proved when its prices, and all others, leave no room for a removal above its chord.
"""

from __future__ import annotations

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.minor import Minor
from interdiction.numeric import EPSILON
from interdiction.oracle import SupermodularOracle
from interdiction.search import Search
from interdiction.strategies._hull.block import Block, by_conditional_gradient, by_wolfe
from interdiction.strategies._hull.corners import (
    TOLERANCE,
    Candidate,
    Hull,
    corners_of,
    exact_step,
    is_steeper,
)
from interdiction.strategies._prices.kernels import concave_corners

# The effort on a block grows with each visit: this many Frank-Wolfe passes, and then Wolfe's method.
_PASSES = (30, 150)
_LARGEST_FOR_WOLFE = 2500
_PASSES_INSTEAD = 2000
_STEPS_AFTER_A_CORNER = 20
_LINES = 64


@attrs.frozen
class _Task:
    """A block that stands in the way of a proof, with the range that its prices for cost must keep to."""

    block: Block
    least: float
    most: float
    wanted: bool


class PrincipalPartition:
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
        self._tangents: list[tuple[float, float]] = []

    def hull(self) -> Hull:
        """Refine until the hull is proved, no more can be done, or the time is up."""
        while (unproved := self._unproved()) and not self._search.finished:
            # Cheap visits come first, since what they find could make the expensive ones pointless.
            visits = min(task.block.visits for task in unproved)
            if visits > len(_PASSES) + 1:
                break
            parts = {
                task.block.start: self._visit(task)
                for task in unproved
                if task.block.visits == visits and not self._search.finished
            }
            self._pool([part for block in self._blocks for part in parts.get(block.start, [block])])
        self._note_tangents()

        search, free = self._search, self._search.budget.free
        nested = np.concatenate([free, self._edges[self._order]])
        start = search.damage_at(search.respond(free).value)
        points = [Candidate(free, 0.0, start)]
        for block in self._blocks:
            last = points[-1]
            points.append(
                Candidate(nested[: len(free) + block.stop], last.cost + block.run, last.damage + block.rise)
            )
        tangents = [(slope, (start + height) * (1 + EPSILON)) for slope, height in self._tangents]
        return Hull(corners_of(points, search), tangents, proved=not unproved)

    def _unproved(self) -> list[_Task]:
        blocks = self._blocks
        ends = np.cumsum([0, *(block.run for block in blocks)])
        first = int(np.searchsorted(ends[1:], self._low, side="right"))
        last = int(np.searchsorted(ends[:-1], self._high, side="right")) - 1
        tasks = (
            _Task(
                block,
                least=blocks[max(at + 1, first)].slope if at < last else -np.inf,
                most=blocks[min(at - 1, last)].slope if at > first else np.inf,
                wanted=first <= at <= last,
            )
            for at, block in enumerate(blocks)
            if block.stop - block.start > 1 and first <= last
        )
        return [task for task in tasks if not self._is_done(task)]

    def _is_done(self, task: _Task) -> bool:
        block = task.block
        in_range = task.least <= block.least and block.most <= task.most
        return in_range and (not task.wanted or block.excess < 0.99 * self._least_height(block))

    def _least_height(self, block: Block) -> float:
        """With exact data, a removal above the chord is above it by a whole step over the run."""
        return self._step / block.run if self._step else TOLERANCE * block.rise

    def _visit(self, task: _Task) -> list[Block]:
        """Improve the block's prices, and split it if an order shows a corner."""
        block = task.block
        members = self._order[block.start : block.stop].copy()
        minor = self._minor.restrict(self._order[: block.start], members)[1]
        block.visits += 1
        exactly = block.visits > len(_PASSES) and len(members) <= _LARGEST_FOR_WOLFE
        order = (self._price_by_wolfe if exactly else self._price_by_passes)(task, minor, members)
        if self._is_done(task):
            return [block]
        added = np.array(minor.marginals(order), dtype=np.float64)
        cuts = self._cuts(block, self._costs[members[order]], added)
        if len(cuts) == 2:
            return [block]
        # The parts start with the poor prices of one order, so keep what the block's own prices had proved.
        if len(members) > len(self._edges) / 4:
            self._note_tangents()
        self._order[block.start : block.stop] = members[order]
        self._prices[members[order]] = added
        rises, places = np.add.reduceat(added, cuts[:-1]).tolist(), (block.start + cuts).tolist()
        return list(map(self._block, places, places[1:], rises))

    def _price_by_passes(self, task: _Task, minor: Minor, members: IntArray) -> IntArray:
        block, costs, guide = task.block, self._costs[members], self._guide[members]
        passes = _PASSES[block.visits - 1] if block.visits <= len(_PASSES) else _PASSES_INSTEAD
        passes = min(passes, 5 * len(members))
        inertia = passes / 4 if len(members) < len(self._edges) or block.visits > 1 else 1
        for done, prices in enumerate(by_conditional_gradient(minor, costs, guide, inertia), 1):
            if done == passes or self._search.finished:
                self._prices[members], self._guide[members] = prices, guide
                block.measure(prices, costs)
                break
        return np.argsort(-guide / costs)

    def _price_by_wolfe(self, task: _Task, minor: Minor, members: IntArray) -> IntArray:
        with self._search.limits.paused():
            import interdiction.strategies._hull.min_norm  # noqa: F401

        block, costs = task.block, self._costs[members]
        best: IntArray = np.arange(len(members))
        highest, since = self._least_height(block) / 2, 0
        for prices, order, added in by_wolfe(minor, costs, self._guide[members], block.slope):
            self._prices[members] = prices
            block.measure(prices, costs)
            height = (added - block.slope * costs[order]).cumsum().max()
            if height > max(highest, len(costs) * EPSILON * block.rise):
                best, highest, since = order, height, since or 1
            since += bool(since)
            if (
                since > _STEPS_AFTER_A_CORNER + len(members) // 4
                or self._is_done(task)
                or self._search.finished
            ):
                break
        return best

    def _cuts(self, block: Block, costs: FloatArray, added: FloatArray) -> IntArray:
        """Where to split: at the corners between the two costs, and at ever fewer of those further off."""
        corners = concave_corners(costs, added)
        spent, rise = np.append(0, costs.cumsum())[corners], np.append(0, added.cumsum())[corners]
        room = self._least_height(block) / 2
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
        return np.compress(chosen, corners)

    def _pool(self, blocks: list[Block]) -> None:
        pooled: list[Block] = []
        for block in blocks:
            while pooled and not is_steeper(
                self._step, pooled[-1].rise, pooled[-1].run, block.rise, block.run
            ):
                before = pooled.pop()
                block = self._block(before.start, block.stop, before.rise + block.rise)
            pooled.append(block)
        self._blocks = pooled

    def _block(self, start: int, stop: int, rise: float) -> Block:
        members = self._order[start:stop]
        block = Block(start, stop, rise, float(self._costs[members].sum()))
        block.measure(self._prices[members], self._costs[members])
        return block

    def _note_tangents(self) -> None:
        """Keep some tangents of the knapsack bound of the prices, among them those at the two costs."""
        prices = self._prices
        order = np.argsort(-prices / self._costs)
        spent, total = (np.append(0, column[order].cumsum()) for column in (self._costs, prices))
        slopes = np.append(prices[order] / self._costs[order], 0)
        at_costs = np.searchsorted(spent, [self._low, self._high], side="right") - 1
        spread = np.geomspace(1, len(slopes), _LINES).astype(np.int64) - 1
        for at in np.unique([*at_costs, *spread, len(order)]):
            margin = (at + 8) * EPSILON * total[at]
            self._tangents.append((float(slopes[at]), float(total[at] - slopes[at] * spent[at] + margin)))
