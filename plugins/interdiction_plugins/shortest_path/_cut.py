"""Whether the budget can cut the sink off. Enumeration would take long to find out."""

import math

import numpy as np

from interdiction import Network, Search
from interdiction_plugins._routes import Arcs

# Below this, igraph's sums of whole capacities are exact.
_LARGEST_LIMIT = 2**51


def try_to_cut(search: Search, network: Network, source: int, sink: int) -> None:
    """Offer a cheapest cut if the budget buys it, and otherwise prove a finite bound."""
    budget = search.budget
    if budget.limit >= _LARGEST_LIMIT:
        return
    # With costs as capacities, try to send one unit more than the budget, through a new first edge.
    arcs = Arcs.of(network, source)
    graph = arcs.graph()
    graph.add_vertices(1)
    graph.add_edges([(network.vertex_count, source)])
    capacities = np.minimum(np.append(budget.costs[arcs.edges], math.inf), budget.limit + 1)
    flow = graph.maxflow(network.vertex_count, sink, capacities.tolist())
    if flow.value <= budget.limit:
        search.offer(arcs.edges[flow.cut])
    else:
        # No affordable removal stops that flow, so a path survives among the edges that carry it.
        length = math.fsum(arcs.weights[np.flatnonzero(flow.flow[:-1])])
        search.prove(search.damage_at(length * (1 + 1e-15)))
