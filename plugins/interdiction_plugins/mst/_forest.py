"""The operator who builds a minimum spanning forest."""

from __future__ import annotations

import bisect
import functools
import math

import numpy as np

from interdiction import Network, Oracle, Response, SingleLosses
from interdiction.arrays import IntArray
from interdiction.numeric import exact_sum, resolution_of
from interdiction_plugins.mst._kruskal import by_weight, successive_forests
from interdiction_plugins.mst._sweeps import NONE, UNUSED, least_vertices, replacements


class ForestOracle(Oracle):
    """Spans each piece of the intact network. Each further piece that it leaves costs the penalty."""

    def __init__(self, network: Network, penalty: float | None) -> None:
        self.network = network
        self.penalty = math.inf if penalty is None else float(penalty)

    def respond(self, removed: IntArray) -> Response:
        (forest,) = successive_forests(self.network, self._order_without(removed), 1, self.size)
        forest.sort()
        penalties = np.full(self.size - len(forest), self.penalty)
        return Response(exact_sum(np.append(self.network.weights[forest], penalties)), forest)

    @functools.cached_property
    def resolution(self) -> float:
        weights = self.network.weights
        paid = (
            weights if self.penalty == math.inf else np.append(weights[weights < self.penalty], self.penalty)
        )
        return resolution_of(paid, float(paid.max(initial=0)) * self.network.vertex_count)

    def single_losses(self, removed: IntArray) -> SingleLosses:
        network, order = self.network, self._order_without(removed)
        found = replacements(network.vertex_count, network.tails.copy(), network.heads.copy(), order)
        forest, damage = np.flatnonzero(found != UNUSED), np.zeros(network.edge_count)
        instead = np.where(found[forest] == NONE, self.penalty, network.weights[found[forest]])
        damage[forest] = instead - network.weights[forest]
        return SingleLosses(damage, np.maximum(found, NONE, out=found))

    def without_idle(self, removed: IntArray) -> IntArray | None:
        """Only a cut is handled here: all that is needed of it is the edges between two pieces."""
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

    def confined(self, order: IntArray, penalty: float) -> ForestOracle:
        """The operator who has only this part of `order`, and a penalty that is no higher."""
        other = ForestOracle(self.network, penalty)
        end = bisect.bisect_right(order, penalty, key=self.network.weights.__getitem__)
        other.order, other.pieces = order[:end], self.pieces
        return other

    @functools.cached_property
    def order(self) -> IntArray:
        """The edges that the operator may use, lightest first."""
        weights = self.network.weights
        return by_weight(weights)[: np.count_nonzero(weights <= self.penalty)]

    @functools.cached_property
    def pieces(self) -> IntArray:
        """For each vertex, the least one that the whole network connects it to."""
        network = self.network
        return least_vertices(network.vertex_count, network.tails.copy(), network.heads.copy())

    @functools.cached_property
    def size(self) -> int:
        """The number of edges that span the whole network."""
        return int(np.count_nonzero(self.pieces != np.arange(len(self.pieces))))

    def _order_without(self, removed: IntArray) -> IntArray:
        if not len(removed):
            return self.order
        stays = np.ones(self.network.edge_count, dtype=np.bool_)
        stays[removed] = False
        return self.order[stays[self.order]]
