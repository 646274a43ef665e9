"""The longest way round a lost edge that the attacker can force. Importing this module loads numba.

Take shortest paths between the edge's ends one after another, and charge each one's cheapest item to all its
items. Hitting them all costs at least the sum of the charges. Once that is over the budget, one of them
survives any removal, and is no longer than the last.
"""

import functools
import heapq

import attrs
import numpy as np

from interdiction import Limits, Threat
from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import inlined, kernel

# The arcs that are scanned between two looks at the clock. One detour that takes more is given up.
_WORK = 5_000_000


@attrs.frozen(eq=False, slots=False)
class Ways:
    """Arcs from `tails` to `heads`, or links if not `directed`. Each is lost with its entry of `edges`."""

    vertex_count: int
    tails: IntArray
    heads: IntArray
    edges: IntArray
    lengths: FloatArray
    directed: bool = attrs.field(kw_only=True)

    @functools.cached_property
    def by_vertex(self) -> tuple[IntArray, IntArray, IntArray, FloatArray]:
        """Where each vertex's ways start, and their far ends, edges and lengths, the shortest first.

        Among arcs, those that come in follow, as if they left a mirror image of the vertex.
        """
        mirror, lengths = self.vertex_count * self.directed, np.tile(self.lengths, 2)
        near, far = np.append(self.tails, self.heads + mirror), np.append(self.heads, self.tails)
        order = np.lexsort((lengths, near))
        firsts = np.append(0, np.bincount(near, minlength=self.vertex_count + mirror).cumsum())
        return firsts, far[order], np.tile(self.edges, 2)[order], lengths[order]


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
            found = _worst_detours(
                *ways.by_vertex, threat.starts, threat.takers, threat.costs.copy(), threat.limit, self._cap,
                ways.vertex_count, ways.tails[waiting], ways.heads[waiting], ways.edges[waiting],
            )  # fmt: skip
            known[waiting[: len(found)]], waiting = found, waiting[len(found) :]
        extra: FloatArray = np.maximum(np.fmin(known[positions], self._cap) - ways.lengths[positions], 0)
        return extra


@inlined
def _cheapest(edge: int, starts: IntArray, takers: IntArray, costs: FloatArray) -> float:
    least = np.inf
    for at in range(starts[edge], starts[edge + 1]):
        least = min(least, costs[takers[at]])
    return least


@kernel
def _shortest_path(
    firsts: IntArray,
    ends: IntArray,
    edges: IntArray,
    lengths: FloatArray,
    starts: IntArray,
    takers: IntArray,
    costs: FloatArray,
    cap: float,
    source: int,
    target: int,
    distance: FloatArray,
    trail: IntArray,
) -> tuple[float, list[int], int]:
    """Its length, its edges and the work, avoiding edges that are free to take. At the cap it has no edges.

    It searches from both ends, so that it stops soon if either is cut off. The target's side is numbered
    after the source's. `trail` holds the vertex and the edge before each.
    """
    count = len(distance) // 2
    heap, reached, waiting = [(0.0, source), (0.0, count + target)], [source, count + target], [1, 1]
    distance[source] = distance[count + target] = 0
    best, meeting, work = (0.0 if source == target else cap), -1, 0
    while waiting[0] and waiting[1] and 2 * heap[0][0] < best:
        so_far, vertex = heapq.heappop(heap)
        side, row = vertex // count, vertex % (len(firsts) - 1)
        waiting[side] -= 1
        if so_far > distance[vertex]:
            continue
        for way in range(firsts[row], firsts[row + 1]):
            other, further = side * count + ends[way], so_far + lengths[way]
            if further >= best:
                break
            work += 1
            if further < distance[other] and _cheapest(edges[way], starts, takers, costs) > 0:
                distance[other], trail[2 * other], trail[2 * other + 1] = further, vertex, edges[way]
                heapq.heappush(heap, (further, other))
                reached.append(other)
                waiting[side] += 1
                through = further + distance[(1 - side) * count + ends[way]]
                if through < best:
                    best, meeting = through, ends[way]
    path = reached[:0]
    for vertex, end in ((meeting, source), (count + meeting, count + target)):
        while meeting >= 0 and vertex != end:
            path.append(trail[2 * vertex + 1])
            vertex = trail[2 * vertex]
    for vertex in reached:
        distance[vertex] = np.inf
    return best, path, work + 10 * len(reached)


@kernel
def _worst_detours(
    firsts: IntArray,
    ends: IntArray,
    edges: IntArray,
    lengths: FloatArray,
    starts: IntArray,
    takers: IntArray,
    costs: FloatArray,
    limit: float,
    cap: float,
    vertex_count: int,
    sources: IntArray,
    targets: IntArray,
    lost: IntArray,
) -> FloatArray:
    """The lengths for the first of the lost edges, as many as the work allows. `costs` is scratch."""
    distance, trail = np.full(2 * vertex_count, np.inf), np.empty(4 * vertex_count, dtype=np.int64)
    worst, work = np.zeros(len(lost)), 0
    for at in range(len(lost)):
        if work > _WORK:
            return worst[:at]
        most_work = work + _WORK
        for taker in takers[starts[lost[at]] : starts[lost[at] + 1]]:
            left, charged = limit - costs[taker], [(taker, costs[taker])]
            costs[taker] = 0
            while left >= 0:
                length, path, more = _shortest_path(
                    firsts, ends, edges, lengths, starts, takers, costs, cap,
                    sources[at], targets[at], distance, trail,
                )  # fmt: skip
                work, charge = work + more, np.inf
                for edge in path:
                    charge = min(charge, _cheapest(edge, starts, takers, costs))
                if charge > left or work > most_work:
                    worst[at] = max(worst[at], length if charge > left else cap)
                    break
                left -= charge
                items = [item for edge in path for item in takers[starts[edge] : starts[edge + 1]]]
                for item in set(items):
                    charged.append((item, costs[item]))
                    costs[item] -= charge
            for item, cost in charged[::-1]:
                costs[item] = cost
    return worst
