"""Maximum flows without rounding, on igraph.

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
        self._graph = Arcs(network.vertex_count, self.tails, self.heads, arcs.edges[:0]).graph()
        self.usable = arcs.edges + network.edge_count * (arcs.tails != network.tails[arcs.edges])
        self._first_arcs = np.flatnonzero(self.tails == source)

    def maximum_flow(self, capacities: Integers, start: Flow | None = None) -> Flow:
        """A maximum flow under these capacities, which may add to one that fits them."""
        count = self.network.edge_count
        room = np.zeros(2 * count, object)
        room[self.usable] = capacities[self.arcs.edges]
        before = room[:count].copy()
        if start is not None:
            room += np.append(-start.sends, start.sends)
        # No vertex ever holds more than the first arcs bring it.
        bits = _EXACT_BITS - len(self._first_arcs).bit_length()
        near = np.arange(self.network.vertex_count) == self.source
        while missing := int(room[near[self.tails] & ~near[self.heads]].sum()):
            shift = max(missing.bit_length() - bits, 0)
            # An arc with more room than all the flow that is missing is in no minimum cut.
            leading = np.minimum(room >> shift, (missing >> shift) + 1)
            found = self._graph.maxflow(self.source, self.sink, leading.tolist())
            sent = np.array(found.flow).astype(np.int64)
            forwards = (sent[:count] - sent[count:]).astype(object) << shift
            room[:count] -= forwards
            room[count:] += forwards
            sides = np.array(found.membership)
            near = sides == sides[self.source]
        return Flow(before - room[:count], self.edges_leaving(near), room)

    def edges_leaving(self, near: BoolArray) -> IntArray:
        """The edges by which flow can leave this set of vertices."""
        arcs = self.arcs
        return np.sort(arcs.edges[near[arcs.tails] & ~near[arcs.heads]])
