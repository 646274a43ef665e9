"""Dense networks: if the budget buys at most k edges, only the first k + 1 successive forests matter.

Any other edge has k + 1 disjoint paths of lighter edges between its ends. One survives, so the operator
never needs the edge. Free edges all stay in, and build no forests.
"""

import math

import numpy as np

from interdiction import Budget
from interdiction.arrays import IntArray
from interdiction_plugins.mst._forest import ForestOracle
from interdiction_plugins.mst._kruskal import successive_forests

# Thinning pays from this many edges on, if the forests hold at most this share of them. The time grows with
# the square of the number of forests.
LEAST_EDGES, LARGEST_SHARE, _MOST_FORESTS = 2000, 0.25, 128


def needed_edges(budget: Budget, operator: ForestOracle) -> tuple[IntArray, float]:
    """The edges that the operator may need within the budget, lightest first, and a bound on the value."""
    network, order, size = operator.network, operator.order, operator.size
    most = min(int(LARGEST_SHARE * len(order) / max(size, 1)), _MOST_FORESTS)
    if len(order) < LEAST_EDGES or not most:
        return order, math.inf
    costs = budget.costs
    is_free = costs == 0
    count = int(np.sort(costs[~is_free])[:most].cumsum().searchsorted(budget.limit, side="right")) + 1
    if count > most:
        return order, math.inf
    forests = successive_forests(network, order[~is_free[order]], count, size)
    # One of the forests is left whole, and none is heavier than the last.
    last = np.append(network.weights[forests[-1]], np.full(size - len(forests[-1]), operator.penalty))
    is_needed = is_free
    is_needed[np.concatenate(forests)] = True
    return order[is_needed[order]], float(last.sum()) * (1 + 1e-12)
