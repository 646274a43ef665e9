"""A vertex as an arc between its two halves, so that losing it is losing an edge."""

import numpy as np

from interdiction import Network
from interdiction.arrays import FloatArray
from interdiction_plugins._routes import Arcs


def split(network: Network, source: int, costs: FloatArray) -> Network | None:
    """Vertex v becomes arc v, from "in v" to "out v". Only those arcs can be lost, at these `costs`.

    There is no such network if two protected edges could carry flow through a vertex that is lost.
    """
    arcs, count = Arcs.of(network, source), network.vertex_count
    protected = np.isinf(network.costs[arcs.edges])
    for vertex in np.intersect1d(arcs.tails[protected], arcs.heads[protected]).tolist():
        survivors = arcs.edges[protected & ((arcs.tails == vertex) | (arcs.heads == vertex))]
        if vertex < len(costs) and costs[vertex] < np.inf and survivors.min() < survivors.max():
            return None
    each, capacities = np.arange(count), network.weights[arcs.edges]
    through = np.maximum(*(np.bincount(ends, capacities, count) for ends in (arcs.tails, arcs.heads)))
    return Network(
        [f"{half} {vertex}" for half in ("in", "out") for vertex in range(count)],
        np.append(each, count + arcs.tails),
        np.append(count + each, arcs.heads),
        np.append(np.ceil(through * (1 + 1e-9)), capacities),
        np.append(costs, np.full(count + len(capacities) - len(costs), np.inf)),
        directed=True,
    )
