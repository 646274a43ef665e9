"""The operator, who sends as much as possible."""

from fractions import Fraction

import numpy as np

from interdiction import (
    LagrangianOracle,
    Limits,
    LinearOracle,
    LinearProgram,
    Members,
    Network,
    Response,
    SingleLosses,
)
from interdiction.arrays import FloatArray, IntArray
from interdiction.numeric import exact_sum, resolution_of
from interdiction_plugins._losses import RatingGroups
from interdiction_plugins.max_flow._flow import KERNEL_BITS, Flow, FlowNetwork, Integers, as_integers
from interdiction_plugins.max_flow._kernels import Losable, losses_of

_KERNEL_WORK = 10_000_000
_ROUNDING = 64


class FlowOracle(RatingGroups, LagrangianOracle, LinearOracle):
    """The value is the capacity of a minimum cut, added up from the user's own numbers.

    The `capacities` are `whole` multiples of `unit`.
    """

    def __init__(self, network: Network, source: int, sink: int) -> None:
        self.flows = FlowNetwork(network, source, sink)
        self.capacities, self.edge_count = network.weights, network.edge_count
        self._resolution = resolution_of(self.capacities)
        self.whole = as_integers(self.capacities, self._resolution)
        largest = int(self.capacities.argmax())
        if self._resolution:
            self.unit = Fraction(self._resolution)
        else:
            self.unit = Fraction(self.capacities[largest]) / max(int(self.whole[largest]), 1)
        self._last: tuple[bytes, Flow] | None = None

    @property
    def resolution(self) -> float:
        return self._resolution

    @property
    def relative_tolerance(self) -> float:
        return 1e-12

    @property
    def utmost_value(self) -> float:
        return 0.0

    def respond(self, removed: IntArray) -> Response:
        flow = self.flow_without(removed)
        used = np.flatnonzero(flow.sends)
        value = exact_sum(self.capacities[np.setdiff1d(flow.cut, removed)])
        return Response(value, used, worths=self.in_capacities(np.abs(flow.sends[used])))

    def group_losses(
        self, members: Members, removed: IntArray, wanted: IntArray, limits: Limits
    ) -> SingleLosses | None:
        """By sending each group's flow round it, in the room that a maximum flow leaves."""
        flows, flow = self.flows, self.flow_without(removed)
        # No edge needs more room than it takes to reverse its own flow and then carry the whole flow.
        enough = int(np.abs(flow.sends).max(initial=0)) + int(np.abs(flow.sends[flow.cut]).sum())
        shift = max(enough.bit_length() - KERNEL_BITS, 0)
        room = flows.adjacency.placed(np.minimum(flow.room, enough) >> shift)
        sends = (np.abs(flow.sends) >> shift) * np.sign(flow.sends)
        intact_room = room + flows.adjacency.placed(np.append(sends, -sends))
        network = flows.adjacency.with_room(room)
        damage, waiting = np.full(members.count, np.nan), wanted
        while len(waiting) and not limits.expired:
            losable = Losable(waiting, members.starts, members.edges)
            lost = losses_of(network, intact_room, flows.source, flows.sink, losable, _KERNEL_WORK)
            if shift:
                # What rounding alone keeps from going round is no loss.
                lost[lost < _ROUNDING] = 0
            damage[waiting[: len(lost)]] = self.in_capacities(lost.astype(flow.room.dtype) << shift)
            waiting = waiting[len(lost) :]
        return SingleLosses(damage, np.full(members.count, -1))

    def hedge(self, chances: FloatArray) -> None:
        """There is none, since the linear program's hedges would be only as exact as HiGHS."""

    def best_tradeoff(self, charges: FloatArray) -> IntArray:
        # Each edge of a cut either stays, at its capacity, or goes, at its charge.
        cut = self.flows.maximum_flow(as_integers(np.minimum(self.capacities, charges))).cut
        return cut[charges[cut] < self.capacities[cut]]

    def program(self) -> LinearProgram:
        """The flow on each arc. A charge of 1 takes back all that a unit can bring."""
        from scipy.sparse import csr_array

        flows, arcs = self.flows, self.flows.arcs
        each = np.arange(len(arcs.edges))
        entries = np.repeat([1.0, -1], len(each)), (np.append(arcs.heads, arcs.tails), np.tile(each, 2))
        inner = np.delete(np.arange(arcs.vertex_count), [flows.source, flows.sink])
        return LinearProgram(
            (arcs.heads == flows.sink).astype(np.float64) - (arcs.tails == flows.sink),
            charges=np.ones(len(each)),
            equalities=(csr_array(entries, (arcs.vertex_count, len(each)))[inner], np.zeros(len(inner))),
            upper=self.capacities[arcs.edges],
            hits=(arcs.edges, each),
            maximise=True,
        )

    def flow_without(self, removed: IntArray, start: Flow | None = None) -> Flow:
        """A maximum flow after the removal."""
        whole = self.whole.copy()
        whole[removed] = 0
        if start is not None:
            return self.flows.maximum_flow(whole, start)
        # The single losses after a removal are mostly asked for right after its response.
        if self._last is None or self._last[0] != removed.tobytes():
            self._last = removed.tobytes(), self.flows.maximum_flow(whole)
        return self._last[1]

    def in_capacities(self, amounts: Integers) -> FloatArray:
        """Multiples of `unit`, in the user's numbers."""
        if self._resolution:
            return np.asarray(amounts, dtype=np.float64) * self._resolution
        return np.asarray(amounts * self.unit.numerator / self.unit.denominator, dtype=np.float64)
