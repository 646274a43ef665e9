"""A bound on damage: the walker keeps the first walk, and goes round each removed edge.

Take shortest paths between an edge's ends one after another, and charge each one's cheapest edge to all
its edges. Hitting them all costs at least the sum of the charges. Once that is over the budget, one of
them survives any removal, and is no longer than the last.
"""

import math

import numpy as np

from interdiction import Search
from interdiction.arrays import FloatArray
from interdiction_plugins.tsp._graph import Graph, Router
from interdiction_plugins.tsp._oracle import Walk, WalkOracle


def prove_by_detours(search: Search, oracle: WalkOracle) -> None:
    """Bound the damage by a knapsack of the worst detours, unless time runs out."""
    walk, graph, budget = search.respond(()), oracle.graph, search.budget
    assert isinstance(walk, Walk)
    costs = budget.costs[graph.ids]
    times = np.zeros(len(budget.costs) + graph.count)
    times[walk.route.ids] = walk.times
    edges = np.flatnonzero((times[graph.ids] > 0) & (costs < math.inf))
    router, extra = Router(graph), np.zeros(len(edges))
    for at, edge in enumerate(edges.tolist()):
        detour = min(_worst_detour(search, graph, router, costs, edge), oracle.jump)
        if detour == math.inf or search.limits.expired:
            return
        extra[at] = max(detour - graph.lengths[edge], 0) * times[graph.ids[edge]] * oracle.unit
    damage = search.damage_at(walk.length) + _knapsack(extra, costs[edges], budget.limit)
    search.prove(damage * (1 + 1e-12))


def _worst_detour(search: Search, graph: Graph, router: Router, costs: FloatArray, edge: int) -> float:
    """`costs` are charged as paths are found, and restored."""
    left, before = search.budget.limit - costs[edge], {edge: costs[edge]}
    router.usable[edge] = False
    while True:
        length, path = router.path(int(graph.tails[edge]), int(graph.heads[edge]))
        charge = costs[path].min(initial=math.inf)
        left -= charge
        if left < 0 or search.limits.expired:
            break
        before = dict(zip(path, costs[path], strict=True)) | before
        costs[path] -= charge
        router.usable[path] = costs[path] > 0
    costs[list(before)], router.usable[list(before)] = list(before.values()), True
    return length


def _knapsack(gains: FloatArray, costs: FloatArray, limit: float) -> float:
    """The most gain within the limit, with a fraction of one item."""
    free, gains, costs = gains[costs == 0].sum(), gains[costs > 0], costs[costs > 0]
    order = np.argsort(-gains / costs)
    left = limit - (costs[order].cumsum() - costs[order])
    return float(free + gains[order] @ np.clip(left / costs[order], 0, 1))
