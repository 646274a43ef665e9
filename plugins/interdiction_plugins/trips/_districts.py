"""The worst attack often cuts a district off with edges that do little alone, which growing misses.

The best such cuts are the answers to `supply` without capacities, from the facilities or the busiest
vertices.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import attrs
import numpy as np

from interdiction import GroupOracle, Network, Oracle, Search, Strategy
from interdiction.arrays import BoolArray, FloatArray
from interdiction.strategies import Beam
from interdiction_plugins._same_attack import under_same_attack
from interdiction_plugins.max_flow import CutProgram, SupplyInterdiction
from interdiction_plugins.trips._effects import sampled_loads
from interdiction_plugins.trips._model import Model

_MOST_BUDGETS, _NODES, _MOST_FACILITIES = 6, 150, 50
# It takes this share of its turn, and leaves the rest for a bound.
_SHARE = 0.6
# With fewer hubs, the best cut would be the one around the hubs themselves.
_HUBS_AN_ITEM = 3


@attrs.frozen(eq=False)
class Districts(Strategy):
    """Finds those cuts for several budgets, and then combines, grows and swaps them. It proves nothing."""

    name = "districts"
    needs = (Oracle, GroupOracle)

    network: Network
    costs: FloatArray
    model: Model

    def run(self, search: Search) -> None:
        if not (search.budget.buys_two and len(self.model.demand.ends)):
            return
        with search.limits.share(_SHARE):
            self._cut_and_grow(search)

    def _cut_and_grow(self, search: Search) -> None:
        damages = {}
        with search.limits.share(0.5):
            for cut in self._cuts(search):
                damages[cut] = search.offer(cut)
        for cut in self._around_facilities(search):
            if not search.finished:
                damages[cut] = search.offer(cut)
        harmful = sorted((cut for cut in damages if damages[cut] > 0), key=lambda cut: -damages[cut])
        search.run(Beam(width=1, starts=tuple(harmful[: 2 * _MOST_BUDGETS])))

    def _cuts(self, search: Search) -> Iterator[tuple[int, ...]]:
        """The best cut of each supply at several budgets, the largest first."""
        budget = search.budget
        cheapest = budget.costs[budget.priced].min()
        limits = np.unique(np.ceil(np.linspace(cheapest, budget.limit, _MOST_BUDGETS)))[:0:-1]
        supplies = self._supplies(_HUBS_AN_ITEM * int(budget.limit // cheapest))
        posed = [under_same_attack(search, supply, budget.costs) for supply in supplies]
        waiting = len(posed) * len(limits)
        for problem, limit in itertools.product(posed, limits):
            if search.finished:
                return
            with search.limits.share(min(2 / waiting, 1)):
                cut = Search(attrs.evolve(problem, budget=limit), search.limits)
                cut.run(CutProgram(node_limit=_NODES))
            waiting -= 1
            yield tuple(cut.best.tolist())

    def _around_facilities(self, search: Search) -> Iterator[tuple[int, ...]]:
        """The edges into each facility. `supply` misses these cuts, since it ignores distance."""
        demand, (tails, heads, edges) = self.model.demand, self.network.arcs()
        if demand.backwards and not isinstance(search.oracle, GroupOracle):
            for facility in demand.sources[:_MOST_FACILITIES].tolist():
                cut = np.unique(edges[(heads == facility) & (tails != facility)])
                if search.budget.left_after(cut) >= 0:
                    yield tuple(cut.tolist())

    def _supplies(self, hubs: int) -> list[SupplyInterdiction]:
        """A `supply` problem for the trips' ends and, among arcs, one for their origins. The hubs supply."""
        network, demand, count = self.network, self.model.demand, self.network.vertex_count
        at_ends = demand.at_ends(count)
        if demand.backwards:
            return [self._supply(np.isin(np.arange(count), demand.sources), at_ends, backwards=True)]
        loads = self.model.roads.by_edge(sampled_loads(self.model), network.edge_count)
        busy = np.bincount(np.append(network.tails, network.heads), np.tile(loads, 2), count)
        is_hub = busy >= np.sort(busy)[-min(hubs, count)]
        at_sources = np.bincount(demand.sources, demand.by_root, count).astype(np.float64)
        if not network.directed:
            return [self._supply(is_hub, at_ends + at_sources, backwards=False)]
        return [
            self._supply(is_hub, at_ends, backwards=False),
            self._supply(is_hub, at_sources, backwards=True),
        ]

    def _supply(self, is_hub: BoolArray, amounts: FloatArray, *, backwards: bool) -> SupplyInterdiction:
        network = self.network
        tails, heads = (network.heads, network.tails) if backwards else (network.tails, network.heads)
        capacity = np.full(network.edge_count, math.inf)
        if network.directed and network.zones is not None:
            capacity[(network.zones & ~is_hub)[tails]] = 0
        turned = attrs.evolve(
            network, tails=tails, heads=heads, costs=self.costs, zones=None, reverse_weights=None
        )
        return SupplyInterdiction(
            turned, supply=np.where(is_hub, math.inf, 0), demand=amounts, capacity=capacity
        )
