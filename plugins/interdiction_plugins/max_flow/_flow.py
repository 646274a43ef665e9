"""Maximum flows without rounding.

Capacities become whole numbers, which are Python's integers if they are large. The kernel sees only the
leading bits of what is left of them, again and again, until a cut is full. Most networks need one round.
"""

from typing import Any, TypeAlias

import attrs
import numpy as np

from interdiction import Network
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction_plugins._routes import Arcs
from interdiction_plugins.max_flow._kernels import Residual, greatest_flow

# An array of 64-bit integers, or of Python's own where those are too small.
Integers: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[Any]]

KERNEL_BITS = 60


def as_integers(values: FloatArray, resolution: float = 0.0) -> Integers:
    """Integers in exact proportion to finite values, which are multiples of any `resolution` given."""
    if resolution:
        multiples = np.rint(values / resolution)
        return multiples.astype(np.int64).astype(np.int64 if multiples.sum() < 2**KERNEL_BITS else object)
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


@attrs.frozen(eq=False)
class Adjacency:
    """Edges as the kernels take them. Edge `i` has the arcs `places[i]` and `places[edge_count + i]`."""

    starts: IntArray
    heads: IntArray
    mates: IntArray
    places: IntArray

    @classmethod
    def of(cls, vertex_count: int, tails: IntArray, heads: IntArray) -> "Adjacency":
        tails, heads = np.append(tails, heads), np.append(heads, tails)
        order, places = np.argsort(tails, kind="stable"), np.empty(len(tails), dtype=np.int64)
        places[order] = np.arange(len(tails))
        starts = np.append(0, np.bincount(tails, minlength=vertex_count).cumsum())
        return cls(starts, heads[order], np.roll(places, len(tails) // 2)[order], places)

    def with_room(self, room: IntArray) -> Residual:
        return Residual(self.starts, self.heads, self.mates, self.forwards, room)

    @property
    def forwards(self) -> IntArray:
        return self.places[: len(self.places) // 2]

    def placed(self, by_arc: Integers) -> IntArray:
        """Numbers for all edges forwards and then backwards, in the kernels' order."""
        placed = np.empty(len(by_arc), dtype=np.int64)
        placed[self.places] = by_arc
        return placed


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
        self.adjacency = Adjacency.of(network.vertex_count, network.tails, network.heads)
        # No vertex ever holds more than its arcs bring it.
        self._bits = KERNEL_BITS - int(np.diff(self.adjacency.starts).max()).bit_length()

    def maximum_flow(self, capacities: Integers, start: Flow | None = None) -> Flow:
        """A maximum flow under these capacities, which may add to one that fits them."""
        count = self.network.edge_count
        room = np.zeros(2 * count, capacities.dtype)
        room[self.usable] = capacities[self.arcs.edges]
        before = room[:count].copy()
        if start is not None:
            room += np.append(-start.sends, start.sends)
        near = np.arange(self.network.vertex_count) == self.source
        while missing := int(room[near[self.tails] & ~near[self.heads]].sum()):
            shift = max(missing.bit_length() - self._bits, 0)
            # An arc with more room than all the flow that is missing is in no minimum cut.
            forwards, near = self._send(np.minimum(room >> shift, (missing >> shift) + 1))
            sent = forwards.astype(room.dtype) << shift
            room[:count] -= sent
            room[count:] += sent
        return Flow(before - room[:count], self.edges_leaving(near), room)

    def _send(self, room: Integers) -> tuple[IntArray, BoolArray]:
        """The flow forwards along each edge, and the source's side of a minimum cut."""
        adjacency = self.adjacency
        left = adjacency.placed(room)
        before = left[adjacency.forwards]
        near = greatest_flow(adjacency.with_room(left), self.source, self.sink)
        return before - left[adjacency.forwards], near

    def edges_leaving(self, near: BoolArray) -> IntArray:
        """The edges by which flow can leave this set of vertices."""
        arcs = self.arcs
        return np.sort(arcs.edges[near[arcs.tails] & ~near[arcs.heads]])
