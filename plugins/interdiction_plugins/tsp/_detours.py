"""The longest way round a lost edge that the attacker can force.

Take shortest paths between the edge's ends one after another, and charge each one's cheapest item to all its
items. Hitting them all costs at least the sum of the charges. Once that is over the budget, one of them
survives any removal, and is no longer than the last.
"""

import functools
from typing import NamedTuple

import attrs
import numpy as np

from interdiction import Limits, Threat
from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import inlined, light_kernel
from interdiction_plugins._heap import pop, push

# The arcs that are scanned between two looks at the clock. One detour that takes more is given up.
_WORK = 5_000_000


class ByVertex(NamedTuple):
    """Where each vertex's ways start, and their far ends, edges and lengths, the shortest first."""

    starts: IntArray
    ends: IntArray
    edges: IntArray
    lengths: FloatArray


@attrs.frozen(eq=False, slots=False)
class Ways:
    """Links between `tails` and `heads`. Each is lost with its entry of `edges`."""

    vertex_count: int
    tails: IntArray
    heads: IntArray
    edges: IntArray
    lengths: FloatArray

    @functools.cached_property
    def by_vertex(self) -> ByVertex:
        near, far = np.append(self.tails, self.heads), np.append(self.heads, self.tails)
        lengths = np.tile(self.lengths, 2)
        order = np.lexsort((lengths, near))
        starts = np.append(0, np.bincount(near, minlength=self.vertex_count).cumsum())
        return ByVertex(starts, far[order], np.tile(self.edges, 2)[order], lengths[order])


class _Attacker(NamedTuple):
    """A `Threat`, and what is `left` of each item's cost after the charges so far."""

    costs: FloatArray
    limit: float
    starts: IntArray
    takers: IntArray
    left: FloatArray


class _Search(NamedTuple):
    """Room for a search from both ends, in which the target's side is numbered after the source's.

    Each vertex has a distance, which is infinite between searches, and the vertex and the edge before it.
    `keys` and `queued` are a heap. The last search `reached` some vertices, and found the edges of a `path`.
    """

    distances: FloatArray
    before: IntArray
    came_by: IntArray
    keys: FloatArray
    queued: IntArray
    reached: IntArray
    path: IntArray

    @classmethod
    def on(cls, ways: Ways) -> "_Search":
        count, room = 2 * ways.vertex_count, 4 * len(ways.tails) + 2
        before, came_by, path = np.empty((3, count), dtype=np.int64)
        queued, reached = np.empty((2, room), dtype=np.int64)
        return cls(np.full(count, np.inf), before, came_by, np.empty(room), queued, reached, path)


class _Lost(NamedTuple):
    """The ways to go round, each from a source to a target, and room for the `worst` length of each."""

    sources: IntArray
    targets: IntArray
    edges: IntArray
    worst: FloatArray


class Detours:
    """No detour is longer than `cap`, such as a penalty, which may be infinite."""

    def __init__(self, ways: Ways, threat: Threat, cap: float) -> None:
        self._ways, self._threat, self._cap = ways, threat, float(cap)
        self._known = np.full(len(ways.edges), np.nan)

    def extra_lengths(self, positions: IntArray, limits: Limits) -> FloatArray:
        """The most that going round each of these ways adds, after any affordable removal that takes it.

        Each is worked out once. Those that the limits leave no time for go by the cap.
        """
        ways, threat, known = self._ways, self._threat, self._known
        waiting = np.unique(positions[np.isnan(known[positions])])
        while len(waiting) and not limits.expired:
            attacker = _Attacker(
                threat.costs.copy(), float(threat.limit), threat.starts, threat.takers, threat.costs.copy()
            )
            lost = _Lost(
                ways.tails[waiting], ways.heads[waiting], ways.edges[waiting], np.zeros(len(waiting))
            )
            done = _worst_detours(ways.by_vertex, attacker, self._cap, lost, _Search.on(ways))
            known[waiting[:done]] = lost.worst[:done]
            waiting = waiting[done:]
        extra: FloatArray = np.maximum(np.fmin(known[positions], self._cap) - ways.lengths[positions], 0)
        return extra


@inlined
def _cheapest(edge: int, starts: IntArray, takers: IntArray, left: FloatArray) -> float:
    least = np.inf
    for at in range(starts[edge], starts[edge + 1]):
        least = min(least, left[takers[at]])
    return least


@light_kernel
def _shortest_path(
    ways: ByVertex, attacker: _Attacker, cap: float, source: int, target: int, search: _Search
) -> tuple[float, int, int]:
    """Its length, the number of its edges, and the work. At the cap it has no edges.

    It avoids the edges that are free to take. It searches from both ends, and so stops soon if either is cut
    off.
    """
    starts, ends, edges, lengths = ways
    distances, before, came_by, keys, queued, reached, path = search
    count = len(distances) // 2
    distances[source] = distances[count + target] = keys[0] = keys[1] = 0.0
    queued[0] = reached[0] = source
    queued[1] = reached[1] = count + target
    size = seen = 2
    # Of the heap's entries, this many are on the target's side.
    backwards = 1
    best, meeting, work = (0.0 if source == target else cap), -1, 0
    while 0 < backwards < size and 2 * keys[0] < best:
        so_far, vertex = keys[0], queued[0]
        size = pop(keys, queued, size)
        side, row = vertex // count, vertex % count
        backwards -= side
        if so_far > distances[vertex]:
            continue
        for way in range(starts[row], starts[row + 1]):
            other, further = side * count + ends[way], so_far + lengths[way]
            if further >= best:
                break
            work += 1
            if further >= distances[other]:
                continue
            if _cheapest(edges[way], attacker.starts, attacker.takers, attacker.left) <= 0:
                continue
            distances[other], before[other], came_by[other] = further, vertex, edges[way]
            reached[seen] = other
            seen, backwards = seen + 1, backwards + side
            size = push(keys, queued, size, further, other)
            through = further + distances[(1 - side) * count + ends[way]]
            if through < best:
                best, meeting = through, ends[way]
    steps = 0
    for side in range(2 if meeting >= 0 else 0):
        vertex = side * count + meeting
        while vertex != reached[side]:
            path[steps], vertex = came_by[vertex], before[vertex]
            steps += 1
    for at in range(seen):
        distances[reached[at]] = np.inf
    return best, steps, work + 10 * seen


@light_kernel
def _worst_detours(ways: ByVertex, attacker: _Attacker, cap: float, lost: _Lost, search: _Search) -> int:
    """Fill in the worst lengths for the first of the lost ways, and return how many the work allowed."""
    costs, limit, starts, takers, left = attacker
    # Each item is charged once for a path. Those that were charged are listed, to get their costs back.
    charged_in, charged = np.zeros(len(costs), dtype=np.int64), np.zeros(len(costs), dtype=np.int64)
    work = paths = 0
    for at in range(len(lost.edges)):
        if work > _WORK:
            return at
        most_work = work + _WORK
        for entry in range(starts[lost.edges[at]], starts[lost.edges[at] + 1]):
            taker = takers[entry]
            budget, first_path = limit - costs[taker], paths + 1
            left[taker], count = 0.0, 0
            while budget >= 0:
                length, steps, more = _shortest_path(
                    ways, attacker, cap, lost.sources[at], lost.targets[at], search
                )
                work, paths, charge = work + more, paths + 1, np.inf
                for step in range(steps):
                    charge = min(charge, _cheapest(search.path[step], starts, takers, left))
                if charge > budget or work > most_work:
                    lost.worst[at] = max(lost.worst[at], length if charge > budget else cap)
                    break
                budget -= charge
                for step in range(steps):
                    for place in range(starts[search.path[step]], starts[search.path[step] + 1]):
                        item = takers[place]
                        if charged_in[item] < first_path:
                            charged[count] = item
                            count += 1
                        if charged_in[item] < paths:
                            charged_in[item] = paths
                            left[item] -= charge
            left[taker] = costs[taker]
            for place in range(count):
                left[charged[place]] = costs[charged[place]]
    return len(lost.edges)
