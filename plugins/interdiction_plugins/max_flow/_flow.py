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
    """The edges that are `used` by a maximum flow, and those of a minimum `cut`."""

    used: IntArray
    cut: IntArray


class FlowNetwork:
    """A network between two vertices. Edge `i` has arc `i` forwards and arc `edge_count + i` backwards."""

    def __init__(self, network: Network, source: int, sink: int) -> None:
        import igraph

        self.network, self.source, self.sink = network, source, sink
        self._tails = np.concatenate([network.tails, network.heads])
        self._heads = np.concatenate([network.heads, network.tails])
        self._graph = igraph.Graph(n=network.vertex_count, directed=True)
        self._graph.add_edges(zip(self._tails.tolist(), self._heads.tolist(), strict=True))
        self._first_arcs = np.flatnonzero(self._tails == source)

    def maximum_flow(self, capacities: Integers) -> Flow:
        """A maximum flow and a minimum cut under these capacities."""
        count = self.network.edge_count
        room = np.concatenate([capacities, np.zeros(count, object) if self.network.directed else capacities])
        # No vertex ever holds more than the first arcs bring it.
        bits = _EXACT_BITS - len(self._first_arcs).bit_length()
        near = np.arange(self.network.vertex_count) == self.source
        while missing := int(room[near[self._tails] & ~near[self._heads]].sum()):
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
        return Flow(np.flatnonzero(room[:count] != capacities), self.edges_leaving(near))

    def edges_leaving(self, near: BoolArray) -> IntArray:
        """The edges by which flow can leave this set of vertices."""
        tails, heads = near[self.network.tails], near[self.network.heads]
        return np.flatnonzero(tails & ~heads if self.network.directed else tails != heads)
