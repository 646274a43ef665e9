"""Minimum cuts at a multiplier, each found from the flow of the last.

The numbers are the oracle's, scaled to fill 64 bits and rounded down, so a cut is never overstated.
"""

from fractions import Fraction

import attrs
import numpy as np

from interdiction import Network
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction_plugins.max_flow._flow import KERNEL_BITS, Adjacency, FlowNetwork, as_integers
from interdiction_plugins.max_flow._kernels import FAR, NEAR, Capacities, least_cut
from interdiction_plugins.max_flow._oracle import FlowOracle


@attrs.frozen(eq=False)
class Cut:
    """The `edges` that leave the vertices that are `near` the source."""

    near: BoolArray
    edges: IntArray


class Cuts:
    """It numbers anew the oracle's `edges` that can carry flow. Their `capacities` count in `unit`s."""

    def __init__(self, oracle: FlowOracle) -> None:
        flows, count = oracle.flows, len(oracle.whole)
        self.vertex_count, self._terminals = flows.network.vertex_count, [flows.source, flows.sink]
        forwards, backwards = np.isin(np.arange(2 * count), flows.usable).reshape(2, count)
        self.edges = edges = np.flatnonzero((forwards | backwards) & (oracle.whole > 0))
        arcs = np.where(forwards[edges], edges, count + edges)
        self.tails, self.heads = flows.tails[arcs], flows.heads[arcs]
        self._are_links = forwards[edges] & backwards[edges]
        self._ways = 1 + self._are_links.astype(np.int64)
        room = np.zeros(2 * len(edges), dtype=np.int64)
        self._network = Adjacency.of(self.vertex_count, self.tails, self.heads).with_room(room)
        # An edge that could carry all the flow stays in no cut of interest.
        intact = sum(oracle.whole[oracle.flow_without(edges[:0]).cut].tolist())
        whole = np.minimum(oracle.whole[edges].astype(object), intact + 1)
        degree = int(np.delete(np.diff(self._network.starts), self._terminals).max(initial=1))
        shift = KERNEL_BITS + 1 - ((intact + 1) * max(degree, 1)).bit_length()
        self.capacities: IntArray = (whole << shift if shift >= 0 else whole >> -shift).astype(np.int64)
        self.unit, self.are_rounded = oracle.unit / Fraction(2) ** shift, shift < 0
        self._given = oracle.capacities[edges]
        self.sent = np.zeros(len(edges), dtype=np.int64)

    def ties(self) -> IntArray:
        """The sides of the source and the sink, with all other vertices untied."""
        ties = np.zeros(self.vertex_count, dtype=np.int64)
        ties[self._terminals] = NEAR, FAR
        return ties

    def around(self, near: BoolArray) -> Cut:
        tails, heads = near[self.tails], near[self.heads]
        return Cut(near, np.flatnonzero((tails != heads) & (tails | self._are_links)))

    def least(self, ties: IntArray, charges: FloatArray, multiplier: float) -> tuple[Cut, int]:
        """A minimum cut and its capacity, with each edge capped at its charge times the multiplier."""
        limits = Capacities(self._ways, self.capacities, charges, float(multiplier))
        near, total = least_cut(self._network, limits, ties, self.sent)
        return self.around(near), total

    def least_unrounded(self, ties: IntArray, charges: FloatArray, multiplier: float) -> Fraction:
        """The same capacity, slowly, from the user's own numbers."""
        joined = np.select([ties == NEAR, ties == FAR], self._terminals, np.arange(len(ties)))
        with np.errstate(invalid="ignore"):
            capped = np.fmin(self._given, charges * (multiplier * float(self.unit)))
        ends, names = (joined[self.tails], joined[self.heads]), tuple(map(str, range(len(ties))))
        network = Network(names, *ends, capped, np.ones(len(capped)), directed=True, two_way=self._are_links)
        cut = FlowNetwork(network, *self._terminals).maximum_flow(as_integers(capped)).cut
        return sum(map(Fraction, capped[cut].tolist())) / self.unit
