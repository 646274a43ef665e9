"""The compiled step of fixing: how much more must a cut hold if it parts the two ends of an arc?"""

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import kernel

# Each probe looks at so many arcs at most, and passes over those with little room. That only loses fixings.
_EFFORT = 20_000
_LEAST_SHARE = 1 / 128


@kernel
def probe(
    starts: IntArray,
    listed: IntArray,
    heads: IntArray,
    room: FloatArray,
    source: int,
    sink: int,
    enough: float,
    probed: IntArray,
) -> None:
    """Give unlimited room to each probed arc across which `enough` can flow.

    That is from its tail or the source, to its head or the sink. No cut of interest holds such an arc.
    The rooms are whole numbers. The arcs of a vertex are `listed` from its start on, and arc a is the
    reverse of arc a ^ 1.
    """
    count = len(starts) - 1
    seen_in, came_by = np.zeros(count, dtype=np.int64), np.empty(count, dtype=np.int64)
    queue = np.empty(count, dtype=np.int64)
    used, sent = np.empty(_EFFORT + count, dtype=np.int64), np.empty(_EFFORT + count)
    search = 0
    for tested in probed:
        tail, head = heads[tested ^ 1], heads[tested]
        missing = 0.0 if tail == sink or head == source else enough
        effort, logged = _EFFORT, 0
        # Forwards from the tail to the head or the sink, and then backwards from the head to the source.
        for back in range(2):
            first, goal, other_goal = (head, source, tail) if back else (tail, head, sink)
            while missing > 0 and effort > 0 and first != source and first != sink:
                search += 1
                queue[0], seen_in[first], done, queued, end = first, search, 0, 1, -1
                while done < queued and end < 0:
                    vertex = queue[done]
                    done += 1
                    for at in range(starts[vertex], starts[vertex + 1]):
                        arc, other = listed[at], heads[listed[at]]
                        if seen_in[other] != search and room[arc ^ back] > _LEAST_SHARE * enough:
                            seen_in[other], came_by[other] = search, arc
                            if other in (goal, other_goal):
                                end = other
                                break
                            if other != source and other != sink:
                                queue[queued] = other
                                queued += 1
                    effort -= starts[vertex + 1] - starts[vertex]
                if end < 0:
                    break
                pushed, vertex = missing, end
                while vertex != first:
                    pushed, vertex = min(pushed, room[came_by[vertex] ^ back]), heads[came_by[vertex] ^ 1]
                while end != first:
                    used[logged], sent[logged] = came_by[end] ^ back, pushed
                    room[used[logged]] -= pushed
                    room[used[logged] ^ 1] += pushed
                    end, logged = heads[came_by[end] ^ 1], logged + 1
                missing -= pushed
        for at in range(logged):
            room[used[at]] += sent[at]
            room[used[at] ^ 1] -= sent[at]
        if missing <= 0:
            room[tested] = np.inf
