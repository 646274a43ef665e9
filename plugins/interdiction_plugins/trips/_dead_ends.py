"""About how much demand each arc cuts off: that which has no other way from or to the main junctions."""

import numpy as np

from interdiction import Limits
from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins.trips._model import Model

# One hub might itself lie behind a single road.
_HUBS = 8


def demand_behind(model: Model, removed: IntArray) -> FloatArray:
    """For each arc, in the model's unit of amounts."""
    roads, demand = model.roads, model.demand
    count, is_open = len(roads.starts) - 1, roads.without(removed) < np.inf
    tails, heads = roads.tails[is_open], roads.heads[is_open]
    arriving = np.zeros(count)
    arriving[roads.arrival :] = demand.at_ends(count - roads.arrival)
    behind = np.zeros(len(is_open))
    if len(roads.roots) == 1:
        behind[is_open] = _dominated(tails, heads, roads.roots, arriving)
        return behind
    degrees = np.minimum(np.bincount(tails, minlength=count), np.bincount(heads, minlength=count))
    hubs = np.argsort(-degrees, kind="stable")[:_HUBS]
    leaving = np.bincount(roads.roots, demand.by_root, count).astype(np.float64)
    behind[is_open] = _dominated(tails, heads, hubs, arriving) + _dominated(heads, tails, hubs, leaving)
    return behind


def _dominated(tails: IntArray, heads: IntArray, sources: IntArray, amounts: FloatArray) -> FloatArray:
    """For each arc, the amounts of the nodes to which every path from a source takes it."""
    with Limits.current().paused():
        import igraph

    # Each arc gets a node in its middle, and one more node leads to the sources.
    middles, start = len(amounts) + np.arange(len(tails)), len(amounts) + len(tails)
    froms = np.concatenate([tails, middles, np.full(len(sources), start)])
    tos = np.concatenate([middles, heads, sources])
    graph = igraph.Graph(n=start + 1, edges=zip(froms.tolist(), tos.tolist(), strict=True), directed=True)
    dominators, sums = graph.dominator(start), [*amounts.tolist(), *[0.0] * (len(tails) + 1)]
    for node in reversed(graph.bfs(start)[0][1:]):
        sums[dominators[node]] += sums[node]
    return np.array(sums[len(amounts) : start])
