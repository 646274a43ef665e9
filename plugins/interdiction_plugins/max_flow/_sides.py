"""Branch and bound on the side of the cut that each vertex is on.

On a grid, the bound mixes a small cut with a huge one, which branching on an edge would barely change. Tying
a vertex on which the two differ to one side breaks that mix up. Once the sides are settled, a knapsack is
left. The search then branches on how many items are bought, and then on which.
"""

from __future__ import annotations

import heapq
import itertools
import math

import attrs
import numpy as np

from interdiction import Members, Search
from interdiction_plugins.max_flow._kernels import FAR, NEAR
from interdiction_plugins.max_flow._oracle import FlowOracle
from interdiction_plugins.max_flow._relaxation import Relaxation, Relaxed, Subproblem

# How often a node is relaxed again, with the costs of groups shared anew or with another surcharge.
_RETRIES = 2
# A surcharge may multiply or divide the least cost by up to 2 to this power.
_FINEST = 8.0
_SPREADINGS = 4
# The count is branched on if the two cuts differ by no more than this many items.
_NEARLY_AS_MANY = 2


@attrs.frozen(eq=False)
class _Node:
    """`sides` holds (vertex, side), and `costs` (item, cost): 0 if it is bought, or infinite if it stays.

    The rest is what its parent ended with. The near sides of the `cuts` are packed into bits.
    """

    sides: tuple[tuple[int, int], ...] = ()
    costs: tuple[tuple[int, float], ...] = ()
    fewest: int = 0
    most: float = math.inf
    multiplier: float = 0.0
    surcharge: float = 0.0
    cuts: tuple[bytes, ...] = ()


class SideTree:
    """It goes best first, and may pause after any node."""

    def __init__(self, search: Search, oracle: FlowOracle, members: Members) -> None:
        self._search, self._relaxation = search, Relaxation(search, oracle, members)
        self._cuts, self._charges = self._relaxation.cuts, self._relaxation.charges
        self._sorted_costs = np.sort(search.budget.costs[search.budget.priced])
        self._counts = len(set(self._sorted_costs)) > 1 and not self._charges.are_shared
        self._open: list[tuple[float, int, _Node]] = [(0, 0, _Node())]
        self._turns = itertools.count(1)
        # The least bound of the nodes that were solved, but only to within rounding.
        self._unsettled = math.inf

    @property
    def is_exhausted(self) -> bool:
        return not self._open

    def explore(self, nodes: int = 1) -> bool:
        """Go on for this many nodes. It returns False, so that an integer program need not wait for it."""
        for _ in range(nodes):
            if not (self.is_exhausted or self._search.finished):
                self._step()
        return False

    def _step(self) -> None:
        """Take the open node with the least bound, and branch on it unless its own bound rules it out."""
        bound, _, node = heapq.heappop(self._open)
        if bound <= self._relaxation.most and (posed := self._posed(node)) is not None:
            relaxed = self._relaxed(node, posed)
            bound = max(bound, relaxed.bound)
            children = self._children(node, posed, relaxed) if bound <= self._relaxation.most else []
            for child in children:
                heapq.heappush(self._open, (bound, -next(self._turns), child))
            if not children:
                self._unsettled = min(self._unsettled, bound)
        self._relaxation.prove(min(self._open[0][0] if self._open else math.inf, self._unsettled))

    def _posed(self, node: _Node) -> Subproblem | None:
        """The node's problem, unless it cannot buy as many items as it must."""
        ties, costs, left = self._cuts.ties(), self._search.budget.costs.copy(), self._search.budget.limit
        for vertex, side in node.sides:
            ties[vertex] = side
        bought = [item for item, cost in node.costs if not cost]
        left -= costs[bought].sum()
        for item, cost in node.costs:
            costs[item] = cost
        most = int(min(node.most - len(bought), self._sorted_costs.cumsum().searchsorted(left, side="right")))
        costs[costs > (left if most else 0)] = math.inf
        fewest = max(node.fewest - len(bought), 0)
        return Subproblem(ties, costs, left, fewest, most) if fewest <= most else None

    def _relaxed(self, node: _Node, posed: Subproblem) -> Relaxed:
        """The best bound, with the costs of groups shared anew, or with a surcharge that heeds the count."""
        relaxation, ties = self._relaxation, posed.ties
        nears = (np.unpackbits(np.frombuffer(each, np.uint8), count=len(ties)) > 0 for each in node.cuts)
        cuts = [self._cuts.around((near | (ties == NEAR)) & (ties != FAR)) for near in nears]
        best = last = relaxation.best_multiplier(posed, node.multiplier, node.surcharge, cuts)
        cheapest, low, high = self._sorted_costs[:1].sum(), -_FINEST, _FINEST
        for _ in range(_RETRIES if self._charges.are_shared or self._counts else 0):
            if best.bound > relaxation.most or self._search.finished:
                break
            multiplier, surcharge = last.multiplier, last.surcharge
            if self._charges.are_shared:
                self._charges.share_anew(
                    posed.costs, multiplier, np.concatenate([each.gone for each in last.ends])
                )
            else:
                # A surcharge holds the count at its most, and a rebate at its fewest.
                wanted = last.count
                if surcharge:
                    wanted = posed.most if surcharge > 0 else posed.fewest
                excess = last.count - min(max(wanted, posed.fewest), posed.most)
                if abs(excess) < 1e-6:
                    break
                here = math.log2(1 + surcharge / cheapest)
                low, high = (here, high) if excess > 0 else (low, here)
                there = 0 if low < 0 < high else (low + high) / 2
                surcharge, multiplier = cheapest * (2**there - 1), multiplier * 2 ** (here - there)
            last = relaxation.best_multiplier(posed, multiplier, surcharge, [each.cut for each in last.ends])
            best = last if last.bound >= best.bound else best
        return best

    def _children(self, node: _Node, posed: Subproblem, relaxed: Relaxed) -> list[_Node]:
        """The last is explored first. There are none if the node is solved."""
        cuts = tuple(np.packbits(point.cut.near).tobytes() for point in relaxed.ends)
        node = attrs.evolve(node, multiplier=relaxed.multiplier, surcharge=relaxed.surcharge, cuts=cuts)
        first, last = relaxed.ends[0], relaxed.ends[-1]
        is_open = np.isfinite(posed.costs) & (posed.costs > 0)
        gains = self._charges.gains(first.gone) * is_open
        # A group of which only some edges go has not been charged in full.
        is_short = self._charges.are_shared and posed.costs[gains > 0].sum() > posed.left
        below = math.floor(relaxed.count)
        is_between = posed.fewest <= below < posed.most and 1e-6 < relaxed.count - below < 1 - 1e-6
        if self._counts and is_between and len(last.gone) - len(first.gone) <= _NEARLY_AS_MANY:
            below += sum(not cost for _, cost in node.costs)
            return [attrs.evolve(node, fewest=below + 1), attrs.evolve(node, most=below)]
        if not is_short and (first.cut.near != last.cut.near).any():
            vertex = self._most_central(posed, relaxed)
            return [attrs.evolve(node, sides=(*node.sides, (vertex, side))) for side in (NEAR, FAR)]
        if not is_short:
            gains = self._charges.gains(np.setxor1d(first.gone, last.gone)) * is_open
        if not gains.any():
            gains = self._charges.gains(last.gone) * is_open
        decisions = [(int(gains.argmax()), cost) for cost in (math.inf, 0.0) if gains.any()]
        return [attrs.evolve(node, costs=(*node.costs, decision)) for decision in decisions]

    def _most_central(self, posed: Subproblem, relaxed: Relaxed) -> int:
        """Of the vertices that the two cuts put on different sides, the one best joined to the others."""
        cuts, differ = self._cuts, relaxed.ends[0].cut.near != relaxed.ends[-1].cut.near
        inner = np.flatnonzero(differ[cuts.tails] & differ[cuts.heads])
        tails, heads, count = cuts.tails[inner], cuts.heads[inner], len(differ)
        usual = relaxed.multiplier * (posed.costs[posed.open].mean() + relaxed.surcharge)
        strengths, merits = np.minimum(cuts.capacities[inner] / max(usual, 1), 1), differ.astype(np.float64)
        for _ in range(_SPREADINGS):
            forwards, backwards = strengths * merits[tails], strengths * merits[heads]
            merits += np.bincount(heads, forwards, count) + np.bincount(tails, backwards, count)
        return int(merits.argmax())
