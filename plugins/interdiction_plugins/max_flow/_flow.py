"""Maximum flows without rounding, on igraph or scipy.

igraph computes in doubles, so a small flow that shares a vertex with a large capacity can vanish. Small
whole numbers are exact, though. So capacities become Python integers, and igraph sees only the leading bits
of what is left of them, again and again, until a cut is full. Most networks need one round.
"""

from typing import TypeAlias

import attrs
import numpy as np

from interdiction import Network
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction_plugins._routes import Arcs

Integers: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[np.object_]]

_EXACT_BITS = 52
# With many supplies, igraph's method takes minutes on a large network. scipy's, which is Dinic's, does not,
# but it is slower to call, and counts in 32 bits.
_MOST_FOR_IGRAPH, _DINIC_BITS = 20_000, 29


def as_integers(values: FloatArray, resolution: float = 0.0) -> Integers:
    """Python integers in exact proportion to finite values, which are multiples of any `resolution` given."""
    if resolution:
        return np.rint(values / resolution).astype(np.int64).astype(object)
    fractions, exponents = np.frexp(values)
    digits = np.ldexp(fractions, 53).astype(np.int64).astype(object)
    whole: Integers = digits << (exponents - exponents.min(initial=0)).astype(object)
    return whole


@attrs.frozen(eq=False)
class Flow:
    """A maximum flow: what it `sends` forwards along each edge, and the edges of a minimum `cut`.

    `room` is what each arc could still take.
    """

    sends: Integers
    cut: IntArray
    room: Integers


class FlowNetwork:
    """A network between two vertices. Edge `i` has arc `i` forwards and arc `edge_count + i` backwards.

    Only the ways in `arcs`, which are the arcs `usable`, have any capacity. The others take flow back.
    """

    def __init__(self, network: Network, source: int, sink: int) -> None:
        self.network, self.source, self.sink = network, source, sink
        self.arcs = arcs = Arcs.of(network, source)
        self.tails = np.concatenate([network.tails, network.heads])
        self.heads = np.concatenate([network.heads, network.tails])
        self.usable = arcs.edges + network.edge_count * (arcs.tails != network.tails[arcs.edges])
        kind = _Dinic if len(self.tails) > _MOST_FOR_IGRAPH else _PushRelabel
        self._method = kind(Arcs(network.vertex_count, self.tails, self.heads, arcs.edges[:0]), source, sink)

    def maximum_flow(self, capacities: Integers, start: Flow | None = None) -> Flow:
        """A maximum flow under these capacities, which may add to one that fits them."""
        count = self.network.edge_count
        room = np.zeros(2 * count, object)
        room[self.usable] = capacities[self.arcs.edges]
        before = room[:count].copy()
        if start is not None:
            room += np.append(-start.sends, start.sends)
        near = np.arange(self.network.vertex_count) == self.source
        while missing := int(room[near[self.tails] & ~near[self.heads]].sum()):
            shift = max(missing.bit_length() - self._method.bits, 0)
            # An arc with more room than all the flow that is missing is in no minimum cut.
            leading = np.minimum(room >> shift, (missing >> shift) + 1)
            sent, near = self._method.send(leading)
            forwards = (sent[:count] - sent[count:]).astype(object) << shift
            room[:count] -= forwards
            room[count:] += forwards
        return Flow(before - room[:count], self.edges_leaving(near), room)

    def edges_leaving(self, near: BoolArray) -> IntArray:
        """The edges by which flow can leave this set of vertices."""
        arcs = self.arcs
        return np.sort(arcs.edges[near[arcs.tails] & ~near[arcs.heads]])


class _PushRelabel:
    """It is exact if the capacities, and those of some cut together, have no more than so many `bits`."""

    def __init__(self, arcs: Arcs, source: int, sink: int) -> None:
        self._graph, self._source, self._sink = arcs.graph(), source, sink
        # No vertex ever holds more than the first arcs bring it.
        self.bits = _EXACT_BITS - int(np.count_nonzero(arcs.tails == source)).bit_length()

    def send(self, capacities: Integers) -> tuple[IntArray, BoolArray]:
        """The flow on each arc, and the source's side of a minimum cut."""
        found = self._graph.maxflow(self._source, self._sink, capacities.tolist())
        sides = np.array(found.membership)
        return np.array(found.flow).astype(np.int64), sides == sides[self._source]


class _Dinic:
    """The same on scipy, which has one entry for all the arcs of a pair."""

    bits = _DINIC_BITS

    def __init__(self, arcs: Arcs, source: int, sink: int) -> None:
        self._count, self._source, self._sink = arcs.vertex_count, source, sink
        keys = arcs.tails * self._count + arcs.heads
        self._order = np.argsort(keys, kind="stable")
        pairs, self._firsts, self._pair_of = np.unique(
            keys[self._order], return_index=True, return_inverse=True
        )
        self._tails, self._heads = np.divmod(pairs, self._count)

    def send(self, capacities: Integers) -> tuple[IntArray, BoolArray]:
        from scipy.sparse import csgraph, csr_array

        listed, tails, heads = capacities.astype(np.int64)[self._order], self._tails, self._heads
        joint = np.minimum(np.add.reduceat(listed, self._firsts), 2**self.bits) * (tails != heads)
        shape = self._count, self._count
        matrix = csr_array((joint.astype(np.int32), (tails.astype(np.int32), heads.astype(np.int32))), shape)
        flows = csgraph.maximum_flow(matrix, self._source, self._sink).flow[tails, heads]
        # The arcs of a pair fill up in turn.
        before, sent = listed.cumsum() - listed, np.empty_like(listed)
        sent[self._order] = np.clip((flows + before[self._firsts])[self._pair_of] - before, 0, listed)
        # As with igraph, the far side is all that can still reach the sink.
        has_room, near = flows < joint, np.ones(self._count, dtype=np.bool_)
        backwards = csr_array((np.ones(has_room.sum()), (heads[has_room], tails[has_room])), shape)
        near[csgraph.breadth_first_order(backwards, self._sink, return_predecessors=False)] = False
        return sent, near
