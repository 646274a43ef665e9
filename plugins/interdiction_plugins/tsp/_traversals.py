"""Compiled traversals. The edges at vertex v are `incident[starts[v]:starts[v + 1]]`, the lightest first."""

import heapq

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.compiled import inlined, kernel


@inlined
def _root(parent: IntArray, vertex: int) -> int:
    while parent[vertex] != vertex:
        parent[vertex] = parent[parent[vertex]]
        vertex = parent[vertex]
    return vertex


@kernel
def join(tails: IntArray, heads: IntArray, piece: IntArray, joins: BoolArray) -> None:
    """Mark the edges that join two pieces, in order. `piece` starts as 0, 1, ... and ends as their roots."""
    for edge in range(len(tails)):
        tail, head = _root(piece, tails[edge]), _root(piece, heads[edge])
        joins[edge] = tail != head
        piece[max(tail, head)] = min(tail, head)
    for vertex in range(len(piece)):
        piece[vertex] = piece[piece[vertex]]


@kernel
def list_incident(tails: IntArray, heads: IntArray, free: IntArray, incident: IntArray) -> None:
    """Fill `incident`, given a copy of `starts` as `free`."""
    for edge in range(len(tails)):
        for end in (tails[edge], heads[edge]):
            incident[free[end]] = edge
            free[end] += 1


@kernel
def label_blocks(
    starts: IntArray, incident: IntArray, ends: IntArray, entered: IntArray, via: IntArray, block: IntArray
) -> None:
    """Search depth first. A vertex gets the time it is `entered`, its edge `via`, and that edge's block.

    `ends` holds the sum of each edge's ends. `entered` and `via` start at -1.
    """
    cursor, low, by_time = starts.copy(), entered.copy(), entered.copy()
    clock = 0
    for vertex in range(len(entered)):
        while True:
            if entered[vertex] < 0:
                entered[vertex] = low[vertex] = clock
                by_time[clock] = vertex
                clock += 1
            if cursor[vertex] < starts[vertex + 1]:
                edge = incident[cursor[vertex]]
                cursor[vertex] += 1
                other = ends[edge] - vertex
                if entered[other] < 0:
                    via[other], vertex = edge, other
                else:
                    low[vertex] = min(low[vertex], entered[other])
            elif via[vertex] < 0 or cursor[vertex] > starts[vertex + 1]:
                break
            else:
                cursor[vertex] += 1
                child, vertex = vertex, ends[via[vertex]] - vertex
                low[vertex] = min(low[vertex], low[child])
    for vertex in by_time:
        parent = vertex if via[vertex] < 0 else ends[via[vertex]] - vertex
        block[vertex] = vertex if low[vertex] >= entered[parent] else block[parent]


@kernel
def trace_circuits(
    starts: IntArray, incident: IntArray, ends: IntArray, times: IntArray, vertices: IntArray, edges: IntArray
) -> int:
    """Hierholzer's circuits, which use up `times`. `edges[i]` leaves `vertices[i]`, or is -1 at an end."""
    cursor, seen = starts.copy(), np.zeros(len(starts), dtype=np.int64)
    stack = np.zeros(len(edges), dtype=np.int64)
    count = 0
    for vertex in range(len(starts) - 1):
        depth = -seen[vertex]
        stack[0] = -1
        while depth >= 0:
            seen[vertex] = 1
            if cursor[vertex] == starts[vertex + 1]:
                edge = stack[depth]
                vertices[count], edges[count] = vertex, edge
                count, depth = count + 1, depth - 1
            elif times[incident[cursor[vertex]]]:
                edge = incident[cursor[vertex]]
                times[edge] -= 1
                depth += 1
                stack[depth] = edge
            else:
                cursor[vertex] += 1
                continue
            if edge >= 0:
                vertex = ends[edge] - vertex
    return count


@kernel
def spread(
    starts: IntArray,
    incident: IntArray,
    ends: IntArray,
    lengths: FloatArray,
    usable: BoolArray,
    sources: IntArray,
    target: int,
    distance: FloatArray,
    via: IntArray,
    origin: IntArray,
) -> IntArray:
    """Dijkstra from sources whose `distance` is set, until `target` is settled. Returns what it reached."""
    heap = [(distance[source], source) for source in sources]
    reached = [source for source in sources]  # noqa: C416
    heapq.heapify(heap)
    while heap:
        so_far, vertex = heapq.heappop(heap)
        if vertex == target:
            break
        if so_far > distance[vertex]:
            continue
        for edge in incident[starts[vertex] : starts[vertex + 1]]:
            other, further = ends[edge] - vertex, so_far + lengths[edge]
            if target >= 0 and further >= distance[target]:
                break
            if usable[edge] and further < distance[other]:
                distance[other], via[other], origin[other] = further, edge, origin[vertex]
                heapq.heappush(heap, (further, other))
                reached.append(other)
    return np.array(reached)


@kernel
def flip_cycles(
    chords: IntArray,
    tails: IntArray,
    ends: IntArray,
    lengths: FloatArray,
    entered: IntArray,
    via: IntArray,
    times: IntArray,
) -> None:
    """Shorten a walk that holds the tree `via`, by changing the parity of all edges on a chord's cycle."""
    for chord in chords:
        gain = lengths[chord] * (2 * times[chord] - 1)
        for flipping in range(2):
            one, other = tails[chord], ends[chord] - tails[chord]
            while one != other:
                if entered[one] < entered[other]:
                    one, other = other, one
                edge = via[one]
                gain += lengths[edge] * (2 * times[edge] - 3)
                if flipping:
                    times[edge] = 3 - times[edge]
                one = ends[edge] - one
            if flipping:
                times[chord] = 1 - times[chord]
            elif gain <= 0:
                break
