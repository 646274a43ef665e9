"""What each edge is charged for going, and what a cut then leaves.

A group's cost is shared among its edges, and an edge in several groups is charged its least share. Any
sharing gives a true bound. It is best if each edge's share is in proportion to its flow.
"""

import math
from collections.abc import Iterator

import numpy as np

from interdiction import Members
from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins.max_flow._cuts import Cut, Cuts
from interdiction_plugins.max_flow._kernels import best_knapsack

# A multiplier times a charge is rounded a few times, and must never come out too high.
_ROUNDED_DOWN = 1 - 2.0**-50
# When a group's spare cost is shared out, an edge outside the cuts weighs this much, and one in them 1.
_COLD = 0.1
# The knapsack on a cut is solved exactly for this many items, up to this budget.
_MOST_PACKED, _LARGEST_TABLE = 200, 2000


class Charges:
    """Shares the items' costs among their edges. `members` numbers the edges as `Cuts` does."""

    def __init__(self, cuts: Cuts, members: Members) -> None:
        places = np.full(members.edge_count, -1)
        places[cuts.edges] = np.arange(len(cuts.edges))
        kept = places[members.edges] >= 0
        self.members = Members.of(
            members.owners[kept], places[members.edges[kept]], members.count, len(cuts.edges)
        )
        self._cuts, self._capacities = cuts, cuts.capacities.astype(np.float64)
        self._sizes = np.diff(self.members.starts)[self.members.owners]
        self.are_shared = bool((self._sizes > 1).any())
        self._shares = self._in_proportion(self._capacities[self.members.edges])

    def at(self, costs: FloatArray) -> FloatArray:
        """Each edge's charge, which is infinite if none of its items can be bought."""
        members, charges = self.members, np.full(self.members.edge_count, math.inf)
        np.minimum.at(charges, members.edges, costs[members.owners] * self._shares)
        return charges

    def share_anew(self, costs: FloatArray, multiplier: float, wanted: IntArray) -> None:
        """Let each share cover its edge's last flow, and give most of the rest to the wanted edges."""
        owners, edges = self.members.owners, self.members.edges
        flows = np.abs(self._cuts.sent).astype(np.float64)
        spare = np.where(np.isfinite(costs), costs, 0) * multiplier - self.members.by_group(flows)
        claims = (self._capacities - flows) * _COLD
        claims[wanted] /= _COLD
        extra = np.maximum(spare, 0)[owners] * self._in_proportion(claims[edges])
        is_open = (np.isfinite(costs) & (costs > 0))[owners]
        self._shares = np.where(is_open, self._in_proportion(flows[edges] + extra), self._shares)

    def gains(self, edges: IntArray) -> FloatArray:
        """The capacity that each item has among these edges."""
        among = np.zeros(self.members.edge_count)
        among[edges] = self._capacities[edges]
        return self.members.by_group(among)

    def purchases(self, cut: Cut, costs: FloatArray, left: float, most: float) -> Iterator[IntArray]:
        """Items that fit what is left of the budget, and leave about `most` of the cut or less."""
        stays = np.ones(self.members.edge_count, dtype=np.bool_)
        stays[self.members.union(np.flatnonzero(costs == 0))] = False
        edges = cut.edges[stays[cut.edges]]
        gains = self.gains(edges)
        items = np.flatnonzero((gains > 0) & (costs <= left))
        gains, item_costs = gains[items], costs[items]
        by_ratio = np.argsort(-gains / item_costs, kind="stable")
        parts = np.clip((left - item_costs[by_ratio].cumsum()) / item_costs[by_ratio] + 1, 0, 1)
        allowed = most + 1e-14 * (total := self._capacities[edges].sum())
        if total - parts @ gains[by_ratio] > allowed:
            return
        likeliest, by_gain = by_ratio[:_MOST_PACKED], np.argsort(-gains, kind="stable")
        choices = [_as_many_as_fit(order, item_costs, left) for order in (by_ratio, by_gain)]
        if 0 < left <= _LARGEST_TABLE and len(items) and item_costs.min() < item_costs.max():
            choices.insert(0, likeliest[best_knapsack(gains[likeliest], item_costs[likeliest], int(left))])
        for choice in choices:
            bought = items[choice]
            if self._capacities[np.setdiff1d(edges, self.members.union(bought))].sum() <= allowed:
                yield bought

    def _in_proportion(self, amounts: FloatArray) -> FloatArray:
        """Each entry's share of its item. Those of an item add up to at most 1, and none is 0."""
        owners, amounts = self.members.owners, np.maximum(amounts, 1)
        shares: FloatArray = amounts / np.bincount(owners, amounts)[owners] * _ROUNDED_DOWN**self._sizes
        return shares


def _as_many_as_fit(order: IntArray, item_costs: FloatArray, left: float) -> IntArray:
    bought = order[:0]
    while len(order := order[item_costs[order] <= left]):
        count = int(item_costs[order].cumsum().searchsorted(left, side="right"))
        bought = np.append(bought, order[:count])
        left -= item_costs[order[:count]].sum()
        order = order[count:]
    return bought
