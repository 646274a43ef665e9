"""The operator who builds a minimum spanning forest."""

import functools
import math

import numpy as np

from interdiction import Network, Oracle, Response, SingleLosses
from interdiction.arrays import IntArray
from interdiction.numeric import exact_sum, resolution_of


class ForestOracle(Oracle):
    """Connects what the whole network connects. Each piece that it cannot, or will not, costs the penalty."""

    def __init__(self, network: Network, penalty: float | None) -> None:
        self.network = network
        self.penalty = math.inf if penalty is None else float(penalty)

    def respond(self, removed: IntArray) -> Response:
        weights = self.network.weights.copy()
        weights[removed] = math.inf
        # igraph still spans with the removed edges where it must, so each of those marks a further piece.
        # Its default, Kruskal's method, is up to nine times slower where the weights are equal or sorted.
        spanning = self.network.graph.spanning_tree(weights.tolist(), return_tree=False, method="prim")
        forest = np.sort(np.array(spanning, dtype=np.int64))
        used = (weights[forest] <= self.penalty) & np.isfinite(weights[forest])
        return Response(exact_sum(np.minimum(weights[forest], self.penalty)), forest[used])

    @functools.cached_property
    def resolution(self) -> float:
        paid = np.minimum(np.append(self.network.weights, math.inf), self.penalty)
        paid = paid[np.isfinite(paid)]
        return resolution_of(paid, float(paid.max(initial=0)) * self.network.vertex_count)

    def single_losses(self, removed: IntArray) -> SingleLosses:
        from interdiction_plugins.mst._sweeps import NONE, UNUSED, replacements

        network, order = self.network, self.by_weight_without(removed)
        found = replacements(network.vertex_count, network.tails.copy(), network.heads.copy(), order)
        instead = np.append(network.weights, self.penalty)[np.maximum(found, NONE)]
        return SingleLosses(np.where(found == UNUSED, 0, instead - network.weights), np.maximum(found, NONE))

    def without_idle(self, removed: IntArray) -> IntArray | None:
        """Only a cut is handled here: all that is needed of it is the edges between two pieces."""
        from interdiction_plugins.mst._sweeps import NONE, least_vertices, replacements

        if self.penalty < math.inf:
            return None
        network, count = self.network, self.network.vertex_count
        pieces = least_vertices(count, np.delete(network.tails, removed), np.delete(network.heads, removed))
        tails, heads = pieces[network.tails[removed]], pieces[network.heads[removed]]
        order = np.argsort(-network.costs[removed], kind="stable")
        joins = order[replacements(count, tails, heads, order)[order] >= NONE]
        if not len(joins):
            return None
        sides = least_vertices(count, tails[joins[:-1]], heads[joins[:-1]])
        return removed[np.flatnonzero(sides[tails] != sides[heads])]

    def by_weight_without(self, removed: IntArray) -> IntArray:
        """The edges that the operator may still use, lightest first."""
        stays = np.ones(self.network.edge_count, dtype=np.bool_)
        stays[removed] = False
        return self._by_weight[stays[self._by_weight]]

    @functools.cached_property
    def _by_weight(self) -> IntArray:
        usable = np.flatnonzero(self.network.weights <= self.penalty)
        return usable[np.argsort(self.network.weights[usable], kind="stable")]
