"""The local backbone: edges whose removal is wasted, since the budget cannot also cut the lighter ones.

Edges come by rising weight. Removing one matters only along with a cut between its ends among the earlier
ones. If a flow shows that this costs too much, the edge stays for good, and its ends become one group.
"""

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.compiled import kernel

# Flows may look at this many arcs for each edge. That bounds the time, and misses only some useless edges.
_ARCS_PER_EDGE = 100
_MOST_ARCS = 4_000_000


@kernel
def useless_edges(
    vertex_count: int, tails: IntArray, heads: IntArray, costs: FloatArray, order: IntArray, budget: float
) -> BoolArray:
    """The first edges have whole costs, and the rest stay. Edge e is the arcs 2e, from its tail, and 2e+1."""
    given, costs = costs, np.empty(len(tails))
    for edge in range(len(tails)):
        costs[edge] = given[edge] if edge < len(given) else np.inf
    useless = np.zeros(len(tails), dtype=np.bool_)
    # Each group has a list of its arcs, and each arc knows the group that it leads to.
    group, size = np.empty(vertex_count, dtype=np.int64), np.empty(vertex_count, dtype=np.int64)
    first, following = np.empty(vertex_count, dtype=np.int64), np.empty(2 * len(tails), dtype=np.int64)
    for vertex in range(vertex_count):
        group[vertex], first[vertex], size[vertex] = vertex, -1, 0
    leads_to = np.empty(2 * len(tails), dtype=np.int64)
    degree, flow = np.zeros(vertex_count), np.zeros(2 * len(tails))
    flow_of = np.zeros(2 * len(tails), dtype=np.int64)
    seen_in, came_by = np.zeros(vertex_count, dtype=np.int64), np.empty(vertex_count, dtype=np.int64)
    queue = np.empty(vertex_count, dtype=np.int64)
    effort, search = min(_ARCS_PER_EDGE * len(tails), _MOST_ARCS), 0

    for edge in order:
        one, other = tails[edge], heads[edge]
        while group[one] != one:
            one = group[one]
        while group[other] != other:
            other = group[other]
        if size[one] > size[other]:
            one, other = other, one
        missing = budget + 1 - costs[edge] if one != other else 0.0

        while 0 < missing <= min(degree[one], degree[other]) and effort > 0:
            search += 1
            queue[0], seen_in[one], queued, done = one, search, 1, 0
            while done < queued and seen_in[other] != search:
                arc = first[queue[done]]
                done += 1
                while arc >= 0 and seen_in[other] != search:
                    effort -= 1
                    if seen_in[leads_to[arc]] != search:
                        if flow_of[arc] != edge + 1:
                            flow_of[arc] = flow_of[arc ^ 1] = edge + 1
                            flow[arc] = flow[arc ^ 1] = 0
                        if flow[arc] < costs[arc >> 1]:
                            seen_in[leads_to[arc]], came_by[leads_to[arc]] = search, arc
                            queue[queued] = leads_to[arc]
                            queued += 1
                    arc = following[arc]
            if seen_in[other] != search:
                break
            pushed, end = missing, other
            while end != one:
                pushed = min(pushed, costs[came_by[end] >> 1] - flow[came_by[end]])
                end = leads_to[came_by[end] ^ 1]
            end = other
            while end != one:
                flow[came_by[end]] += pushed
                flow[came_by[end] ^ 1] -= pushed
                end = leads_to[came_by[end] ^ 1]
            missing -= pushed

        useless[edge] = missing <= 0
        if useless[edge] and one != other:
            group[one] = other
            size[other] += size[one] + 1
            arc = first[one]
            while arc >= 0:
                moved, arc = arc, following[arc]
                if leads_to[moved] == other:
                    degree[other] -= costs[moved >> 1]
                elif leads_to[moved] != one:
                    degree[other] += costs[moved >> 1]
                    following[moved], first[other] = first[other], moved
                if leads_to[moved] != one:
                    leads_to[moved ^ 1] = other
        elif not useless[edge] and costs[edge] > 0:
            for arc, start, end in ((2 * edge, one, other), (2 * edge + 1, other, one)):
                leads_to[arc], following[arc], first[start] = end, first[start], arc
                degree[start] += costs[edge]
                size[start] += 1
    return useless[: len(given)]
