"""The worst attack often cuts a district off with edges that do little alone, which growing misses.

The best such cuts are the answers to `supply` without capacities, from the facilities or the busiest
vertices.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import attrs
import numpy as np

from interdiction import (
    GroupOracle,
    Limits,
    Network,
    NetworkProblem,
    Oracle,
    Search,
    Strategy,
    removing_groups,
    removing_vertices,
)
from interdiction.arrays import FloatArray
from interdiction.strategies import Beam
from interdiction_plugins.max_flow import CutProgram, SupplyInterdiction
from interdiction_plugins.trips._findings import loads_of
from interdiction_plugins.trips._model import Model

_MOST_BUDGETS, _NODES, _MOST_FACILITIES = 6, 150, 50
# With fewer hubs, the best cut would be the one around the hubs themselves.
_HUBS_AN_ITEM = 3


@attrs.frozen(eq=False)
class Districts(Strategy):
    """Finds those cuts for several budgets, and then combines, grows and swaps them. It proves nothing."""

    needs = (Oracle, GroupOracle)

    network: Network
    costs: FloatArray
    model: Model

    def run(self, search: Search) -> None:
        budget, cuts = search.budget, dict[tuple[int, ...], float]()
        if not (budget.buys_two and len(self.model.demand.ends)):
            return
        steps = np.unique(
            np.ceil(np.linspace(budget.costs[budget.priced].min(), budget.limit, _MOST_BUDGETS))
        )
        hubs = _HUBS_AN_ITEM * int(budget.limit // steps[0])
        posed = [
            (self._by_items(search, each), limit)
            for each in self._supplies(hubs, search.limits)
            for limit in steps[:0:-1]
        ]
        with search.limits.share(0.5):
            for done, (problem, limit) in enumerate(posed):
                with search.limits.share(min(2 / (len(posed) - done), 1)):
                    if not search.finished:
                        cut = Search(attrs.evolve(problem, budget=limit), search.limits)
                        cut.run(CutProgram(node_limit=_NODES))
                        cuts[tuple(cut.best.tolist())] = search.offer(cut.best)
        cuts |= {cut: search.offer(cut) for cut in self._around_facilities(search) if not search.finished}
        harmful = sorted((cut for cut in cuts if cuts[cut] > 0), key=lambda cut: -cuts[cut])
        search.run(Beam(width=1, starts=tuple(harmful[: 2 * _MOST_BUDGETS])))

    def _around_facilities(self, search: Search) -> Iterator[tuple[int, ...]]:
        """The edges into each facility. `supply` misses these cuts, since it ignores distance."""
        demand, (tails, heads, edges) = self.model.demand, self.network.arcs()
        if demand.backwards and not isinstance(search.oracle, GroupOracle):
            for facility in demand.sources[:_MOST_FACILITIES].tolist():
                cut = np.unique(edges[(heads == facility) & (tails != facility)])
                if search.budget.left_after(cut) >= 0:
                    yield tuple(cut.tolist())

    def _supplies(self, hubs: int, limits: Limits) -> Iterator[SupplyInterdiction]:
        """A `supply` problem for the trips' ends and, among arcs, one for their origins. The hubs supply."""
        network, demand, count = self.network, self.model.demand, self.network.vertex_count
        arriving, leaving = np.zeros((2, count))
        for roots, trips in demand.batches():
            arriving += np.bincount(demand.ends[trips], demand.amounts[trips], count)
            leaving += np.bincount(demand.origins_of(roots, trips), demand.amounts[trips], count)
        is_hub = np.isin(np.arange(count), demand.sources)
        sides = [(leaving, True)]
        if not demand.backwards:
            loads = loads_of(self.model, demand.ends[:0], network.edge_count, limits)
            busy = np.bincount(np.append(network.tails, network.heads), np.tile(loads, 2), count)
            is_hub = busy >= np.sort(busy)[-min(hubs, count)]
            sides = (
                [(arriving, False), (leaving, True)] if network.directed else [(arriving + leaving, False)]
            )
        for amounts, backwards in sides:
            tails, heads = (network.heads, network.tails) if backwards else (network.tails, network.heads)
            closed = (
                np.zeros(len(tails), np.bool_) if network.zones is None else (network.zones & ~is_hub)[tails]
            )
            turned = attrs.evolve(network, tails=tails, heads=heads, costs=self.costs, zones=None)
            capacity, supply = np.where(closed & network.directed, 0, math.inf), np.where(is_hub, math.inf, 0)
            yield SupplyInterdiction(turned, supply=supply, demand=amounts, capacity=capacity)

    def _by_items(self, search: Search, supply: SupplyInterdiction) -> NetworkProblem:
        """The supply under the loss of the search's items, at their costs in its units."""
        oracle, costs = search.oracle, search.budget.costs
        if not isinstance(oracle, GroupOracle):
            return attrs.evolve(supply, network=attrs.evolve(supply.network, costs=costs))
        if oracle.members.edge_count > self.network.edge_count:
            return removing_vertices(supply, costs)
        groups = np.split(oracle.members.edges, oracle.members.starts[1:-1])
        return removing_groups(supply, {str(at): edges.tolist() for at, edges in enumerate(groups)}, costs)
