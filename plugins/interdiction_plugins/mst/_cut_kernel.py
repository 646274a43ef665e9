"""The compiled step of finding cuts: contracting into a core the vertices that a flow ties to it."""

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.compiled import kernel


@kernel
def absorb(
    starts: IntArray,
    arcs: IntArray,
    ends: IntArray,
    weights: FloatArray,
    costs: FloatArray,
    level: float,
    needed: float,
    vertices: IntArray,
    in_core: BoolArray,
    reached: BoolArray,
) -> int:
    """Contract each vertex in turn that can send the `needed` flow to the core, over edges up to `level`.

    Returns how many could. For the first that cannot, `reached` is set to its side of a cheapest cut.
    Edge e is the arcs 2e and 2e + 1; arc a leads to `ends[a]`, and `arcs` lists them by vertex and weight.
    """
    flow, flow_of = np.empty(len(ends)), np.zeros(len(ends), dtype=np.int64)
    seen_in = np.zeros(len(in_core), dtype=np.int64)
    came_by, queue = np.empty(len(in_core), dtype=np.int64), np.empty(len(in_core), dtype=np.int64)
    search = 0
    for turn in range(len(vertices)):
        source, missing = vertices[turn], needed
        while missing > 0:
            # One breadth-first search, which pushes along all the paths of the least length that it meets.
            search += 1
            queue[0], seen_in[source] = source, search
            before, done, queued, layer_end = missing, 0, 1, 1
            while done < queued and missing > 0 and (done < layer_end or missing == before):
                if done == layer_end:
                    layer_end = queued
                vertex = queue[done]
                done += 1
                for at in range(starts[vertex], starts[vertex + 1]):
                    arc = arcs[at]
                    if weights[arc >> 1] > level:
                        break
                    if seen_in[ends[arc]] == search:
                        continue
                    if flow_of[arc] != turn + 1:
                        flow_of[arc] = flow_of[arc ^ 1] = turn + 1
                        flow[arc] = flow[arc ^ 1] = 0
                    if flow[arc] >= costs[arc >> 1]:
                        continue
                    came_by[ends[arc]] = arc
                    if not in_core[ends[arc]]:
                        seen_in[ends[arc]], queue[queued] = search, ends[arc]
                        queued += 1
                        continue
                    pushed, end = missing, ends[arc]
                    while end != source:
                        pushed = min(pushed, costs[came_by[end] >> 1] - flow[came_by[end]])
                        end = ends[came_by[end] ^ 1]
                    if pushed <= 0:
                        break
                    missing, end = missing - pushed, ends[arc]
                    while end != source:
                        flow[came_by[end]] += pushed
                        flow[came_by[end] ^ 1] -= pushed
                        end = ends[came_by[end] ^ 1]
            if missing == before:
                for vertex in range(len(reached)):
                    reached[vertex] = seen_in[vertex] == search
                return turn
        in_core[source] = True
    return len(vertices)
