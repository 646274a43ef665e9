"""The operator, who sends as much as possible."""

import numpy as np

from interdiction import LagrangianOracle, Network, Response
from interdiction.arrays import FloatArray, IntArray
from interdiction.numeric import exact_sum, resolution_of
from interdiction_plugins.max_flow._flow import Flow, FlowNetwork, as_integers


class FlowOracle(LagrangianOracle):
    """The value is the capacity of a minimum cut, added up from the user's own numbers."""

    def __init__(self, network: Network, source: int, sink: int) -> None:
        self.flows = FlowNetwork(network, source, sink)
        self.capacities = network.weights
        self._resolution = resolution_of(self.capacities)
        self._whole = as_integers(self.capacities, self._resolution)

    @property
    def resolution(self) -> float:
        return self._resolution

    def respond(self, removed: IntArray) -> Response:
        flow = self.flow_without(removed)
        return Response(exact_sum(self.capacities[flow.cut]), flow.used)

    def best_tradeoff(self, charges: FloatArray) -> IntArray:
        # Each edge of a cut either stays, at its capacity, or goes, at its charge.
        cut = self.flows.maximum_flow(as_integers(np.minimum(self.capacities, charges))).cut
        return cut[charges[cut] < self.capacities[cut]]

    def flow_without(self, removed: IntArray) -> Flow:
        """A maximum flow after the removal. Its cut lists only edges that are still there."""
        whole = self._whole.copy()
        whole[removed] = 0
        flow = self.flows.maximum_flow(whole)
        return Flow(flow.used, np.setdiff1d(flow.cut, removed))
