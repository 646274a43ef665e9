"""The compiled steps of flows, in whole numbers.

The arcs of a vertex lie side by side from its entry of `starts` on. Each has its `mate` the other way, and
`room` for more flow. No number outgrows the sum of the capacities at one vertex.
"""

from typing import NamedTuple

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.compiled import inlined, kernel

UNTIED, NEAR, FAR = 0, 1, -1
UNLIMITED = 2**62
# The heights drift from the distances, and are measured again after every arc was scanned so often.
_SCANS = 2


class Residual(NamedTuple):
    """The arcs with their `room`. Edge `i` has the arc `forwards[i]`, and its mate."""

    starts: IntArray
    heads: IntArray
    mates: IntArray
    forwards: IntArray
    room: IntArray


class Capacities(NamedTuple):
    """Each edge has 1 or 2 `ways` of its `given` capacity, which is capped at a multiple of its charge."""

    ways: IntArray
    given: IntArray
    charges: FloatArray
    multiplier: float


class Losable(NamedTuple):
    """The `items` to rate. Each has the `edges` from its entry of `firsts` on."""

    items: IntArray
    firsts: IntArray
    edges: IntArray


@inlined
def _measure(network: Residual, excess: IntArray, ties: IntArray, height: IntArray, queue: IntArray) -> int:
    """Give each vertex its distance to a deficit, list those that have one, and count them."""
    starts, heads, mates, _, room = network
    count, queued, done = len(height), 0, 0
    for vertex in range(count):
        height[vertex] = count + 1 if ties[vertex] else count
        if not ties[vertex] and excess[vertex] < 0:
            height[vertex], queue[queued] = 0, vertex
            queued += 1
    while done < queued:
        vertex = queue[done]
        done += 1
        for arc in range(starts[vertex], starts[vertex + 1]):
            other = heads[arc]
            if height[other] == count and room[mates[arc]] > 0:
                height[other], queue[queued] = height[vertex] + 1, other
                queued += 1
    return queued


@kernel
def balance(network: Residual, excess: IntArray, ties: IntArray) -> BoolArray:
    """Move excess to deficits among the untied vertices, by pushing and relabelling (Goldberg and Tarjan).

    Returns the near side of a minimum cut: all that is tied near, or cannot reach a deficit.
    """
    starts, heads, mates, _, room = network
    count = len(excess)
    height, nearest = np.empty(count, dtype=np.int64), np.empty(count, dtype=np.int64)
    waiting = np.empty(count + 1, dtype=np.int64)
    while True:
        first = last = 0
        for vertex in nearest[: _measure(network, excess, ties, height, nearest)][::-1]:
            if excess[vertex] > 0:
                waiting[last] = vertex
                last += 1
        if not last:
            near: BoolArray = (height == count) | (ties == NEAR)
            return near
        work = _SCANS * len(heads)
        while first != last and work > 0:
            vertex, first = waiting[first], first + 1 if first < count else 0
            while excess[vertex] > 0 and height[vertex] < count:
                lowest = count
                for arc in range(starts[vertex], starts[vertex + 1]):
                    other = heads[arc]
                    if room[arc] > 0 and height[other] < height[vertex]:
                        sent = min(excess[vertex], room[arc])
                        if excess[other] <= 0 < excess[other] + sent:
                            waiting[last], last = other, last + 1 if last < count else 0
                        room[arc] -= sent
                        room[mates[arc]] += sent
                        excess[vertex] -= sent
                        excess[other] += sent
                        if not excess[vertex]:
                            break
                    elif room[arc] > 0:
                        lowest = min(lowest, height[other] + 1)
                if excess[vertex]:
                    height[vertex] = lowest
                work -= starts[vertex + 1] - starts[vertex] + 2


@kernel
def greatest_flow(network: Residual, source: int, sink: int) -> BoolArray:
    """Take a maximum flow out of the room, and return the source's side of a minimum cut."""
    starts, heads, mates, _, room = network
    excess, ties = np.zeros(len(starts) - 1, dtype=np.int64), np.zeros(len(starts) - 1, dtype=np.int64)
    ties[source], ties[sink] = NEAR, FAR
    for end in (source, sink):
        for own in range(starts[end], starts[end + 1]):
            arc = own if end == source else mates[own]
            excess[heads[own]] += ties[end] * room[arc]
            room[arc], room[mates[arc]] = 0, room[mates[arc]] + room[arc]
    near = balance(network, excess, ties)
    # What is left over goes back: excess to the source, and deficit to the sink.
    ties[:], excess[source], excess[sink] = UNTIED, 0, 0
    deficits = np.minimum(excess, 0)
    excess -= deficits
    excess[source] = -excess.sum()
    balance(network, excess, ties)
    deficits[sink] = -deficits.sum()
    balance(network, deficits, ties)
    return near


@kernel
def least_cut(network: Residual, limits: Capacities, ties: IntArray, sent: IntArray) -> tuple[BoolArray, int]:
    """The near side and the capacity of a minimum cut.

    What each edge has `sent` is the start, and is updated. That need not be a flow: what no longer fits turns
    into excess and deficit.
    """
    _, heads, mates, forwards, room = network
    ways, capacities, charges, multiplier = limits
    excess, capped = np.zeros(len(ties), dtype=np.int64), capacities.copy()
    for edge, arc in enumerate(forwards):
        tail, head = heads[mates[arc]], heads[arc]
        if charges[edge] * multiplier < capped[edge]:
            capped[edge] = min(int(charges[edge] * multiplier), capped[edge])
        least, most = capped[edge] * (1 - ways[edge]), capped[edge]
        if ties[tail] != ties[head]:
            sent[edge] = most if ties[tail] > ties[head] else least
        sent[edge] = min(max(sent[edge], least), most)
        room[arc], room[mates[arc]] = most - sent[edge], sent[edge] - least
        if ties[tail] == UNTIED:
            excess[tail] -= sent[edge]
        if ties[head] == UNTIED:
            excess[head] += sent[edge]
    near = balance(network, excess, ties)
    total = 0
    for edge, arc in enumerate(forwards):
        sent[edge] = capped[edge] - room[arc]
        tail, head = near[heads[mates[arc]]], near[heads[arc]]
        if tail != head and (tail or ways[edge] == 2):
            total = min(total + capped[edge], UNLIMITED)
    return near, total


@kernel
def _reroute(
    network: Residual, first: int, last: int, amount: int, came_by: IntArray, queues: IntArray
) -> tuple[int, list[tuple[int, int]], int]:
    """Send up to an amount between two vertices. Returns what is left over, each change, and the work.

    It searches from both ends, on the side that has had less work, and so stays local. `came_by` has an entry
    for each vertex on each side. It must be all -1, and is left so.
    """
    starts, heads, mates, _, room = network
    count, changes, work = len(starts) - 1, [(0, room[0])], 0
    done, queued = np.empty(2, dtype=np.int64), np.empty(2, dtype=np.int64)
    effort = np.empty(2, dtype=np.int64)
    while amount > 0 and first != last:
        queues[0], queues[count], came_by[first], came_by[count + last] = first, last, -2, -2
        done[:], queued[:], effort[:], meeting = 0, 1, 0, -1
        while meeting < 0 and done[0] < queued[0] and done[1] < queued[1]:
            one, other = queues[done[0]], queues[count + done[1]]
            degrees = starts[one + 1] - starts[one], starts[other + 1] - starts[other]
            side, vertex = (1, other) if effort[1] + degrees[1] < effort[0] + degrees[0] else (0, one)
            effort[side] += degrees[side]
            done[side] += 1
            for arc in range(starts[vertex], starts[vertex + 1]):
                reached, used = heads[arc], mates[arc] if side else arc
                if room[used] > 0 and came_by[side * count + reached] == -1:
                    came_by[side * count + reached], queues[side * count + queued[side]] = used, reached
                    queued[side] += 1
                    if came_by[(1 - side) * count + reached] != -1:
                        meeting = reached
                        break
        path = []
        for side in range(2):
            vertex = meeting
            while meeting >= 0 and came_by[side * count + vertex] >= 0:
                arc = came_by[side * count + vertex]
                path.append(arc)
                vertex = heads[arc if side else mates[arc]]
            for vertex in queues[side * count : side * count + queued[side]]:
                came_by[side * count + vertex] = -1
        work += effort[0] + effort[1]
        if meeting < 0:
            return amount, changes, work
        sent = amount
        for arc in path:
            sent = min(sent, room[arc])
        for arc in path:
            changes += [(arc, room[arc]), (mates[arc], room[mates[arc]])]
            room[arc] -= sent
            room[mates[arc]] += sent
        amount -= sent
    return 0, changes, work


@kernel
def losses_of(
    network: Residual, intact_room: IntArray, source: int, sink: int, losable: Losable, most_work: int
) -> IntArray:
    """The flow that is lost with each of the first items, as many as the work allows.

    The network has the room of a maximum flow, and `intact_room` is that without any. Each edge's flow is
    sent round it, and what finds no way round is taken back.
    """
    starts, heads, mates, forwards, room = network
    items, firsts, edges = losable
    came_by, queues = np.full(2 * len(starts) - 2, -1), np.empty(2 * len(starts) - 2, dtype=np.int64)
    lost, work = np.zeros(len(items), dtype=np.int64), 0
    for at, item in enumerate(items):
        if work > most_work:
            return lost[:at]
        changes = [(0, room[0])]
        for entry in range(firsts[item], firsts[item + 1]):
            arc = forwards[edges[entry]]
            arc = arc if room[arc] <= intact_room[arc] else mates[arc]
            tail, head, carried = heads[mates[arc]], heads[arc], intact_room[arc] - room[arc]
            changes += [(arc, room[arc]), (mates[arc], room[mates[arc]])]
            room[arc] = room[mates[arc]] = 0
            left, made, more = _reroute(network, tail, head, carried, came_by, queues)
            lost[at] += left
            if entry + 1 < firsts[item + 1]:
                made += _reroute(network, tail, source, left, came_by, queues)[1]
                made += _reroute(network, sink, head, left, came_by, queues)[1]
            changes += made
            work += more + 10
        for arc, before in changes[::-1]:
            room[arc] = before
    return lost


@kernel
def best_knapsack(gains: FloatArray, costs: FloatArray, limit: int) -> BoolArray:
    """The items that gain most within the limit, by a table. The costs are whole."""
    best, taken = np.zeros(limit + 1), np.zeros((len(gains), limit + 1), dtype=np.bool_)
    for item, cost in enumerate(costs.astype(np.int64)):
        for spent in range(limit, cost - 1, -1):
            if best[spent - cost] + gains[item] > best[spent]:
                best[spent], taken[item, spent] = best[spent - cost] + gains[item], True
    chosen = np.zeros(len(gains), dtype=np.bool_)
    for item in range(len(gains) - 1, -1, -1):
        chosen[item] = taken[item, limit]
        limit -= int(costs[item]) * chosen[item]
    return chosen
