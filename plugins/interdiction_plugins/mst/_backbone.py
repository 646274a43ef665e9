"""The backbone: the weight from which on no affordable removal matters.

It is the least weight w such that the budget cannot cut the edges of weight up to w, or the penalty if that
is less. An uncuttable spanning tree of that weight changes the value of no affordable removal, and makes
every value finite. The damage is then supermodular.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

import attrs
import numpy as np

from interdiction import (
    InterdictionProblem,
    Network,
    Reduction,
    Response,
    Search,
    SingleLosses,
    SupermodularOracle,
)
from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins.mst._cuts import Cuts, UndecidedError
from interdiction_plugins.mst._forest import ForestOracle
from interdiction_plugins.mst._minor import ForestMinor
from interdiction_plugins.mst._sparse import needed_edges
from interdiction_plugins.mst._tree_knapsack import by_tree_knapsack


@attrs.frozen(eq=False)
class Backbone(InterdictionProblem):
    """MST interdiction with a backbone, whose weight is the `penalty` of `operator`.

    The vertices' `numbers` are random, and join the network's pieces at one shared vertex,
    which changes no spanning forest. `cut` is an affordable cut of the edges below the backbone.
    """

    name = "mst"

    operator: ForestOracle
    removal_costs: FloatArray
    vertex_count: int
    numbers: IntArray
    cut: IntArray

    @property
    def costs(self) -> FloatArray:
        return self.removal_costs

    # These three are made afresh, since a large network has no memory to spare for them.
    @property
    def tails(self) -> IntArray:
        return self.numbers[self.operator.network.tails]

    @property
    def heads(self) -> IntArray:
        return self.numbers[self.operator.network.heads]

    @property
    def weights(self) -> FloatArray:
        """The weights, in which an edge that the operator never needs is as heavy as the backbone."""
        network = self.operator.network
        is_needed = np.zeros(network.edge_count, dtype=np.bool_)
        is_needed[self.operator.order] = True
        return np.where(is_needed, network.weights, self.top)

    @property
    def top(self) -> float:
        """The weight of the backbone."""
        return self.operator.penalty

    def oracle(self) -> BackboneOracle:
        return BackboneOracle(self)

    def starts(self) -> Iterable[IntArray]:
        return [self.cut]

    def extract(self, search: Search, within: IntArray, beyond: IntArray) -> Iterable[IntArray]:
        return [by_tree_knapsack(search, within, beyond)]

    def cheapest_cut(self, search: Search) -> IntArray:
        """The cheapest cut of the edges below the backbone, or some affordable one if time is short."""
        light = np.flatnonzero(self.weights < self.top)
        cuts = _cuts_among(light, search, self.vertex_count, self.numbers, self.operator.network)
        return light[cuts.cheaper_than(np.flatnonzero(np.isin(light, self.cut)))]


class BackboneOracle(SupermodularOracle):
    """Damage by insertions. The user's operator, on all the edges, checks it when the search ends."""

    def __init__(self, backbone: Backbone) -> None:
        self._backbone = backbone

    def respond(self, removed: IntArray) -> Response:
        return self._backbone.operator.respond(removed)

    def single_losses(self, removed: IntArray) -> SingleLosses:
        return self._backbone.operator.single_losses(removed)

    def harmful(self, edges: IntArray) -> IntArray:
        return edges[(self._backbone.weights < self._backbone.top)[edges]]

    @property
    def resolution(self) -> float:
        return self._backbone.operator.resolution

    def marginals(self, order: IntArray) -> FloatArray:
        return self.minor(order[:0], order).marginals(np.arange(len(order)))

    def minor(self, removed: IntArray, free: IntArray) -> ForestMinor:
        graph = self._backbone
        whole = ForestMinor.on_star(graph.vertex_count, graph.top, graph.tails, graph.heads, graph.weights)
        return whole.restrict(removed, free)[1]


def backbone_of(search: Search, operator: ForestOracle) -> Reduction | None:
    """The reduction. There is none if the budget buys a cut, which is then offered, or if time runs out."""
    network, penalty = operator.network, operator.penalty
    count, numbers = _in_one_piece(operator.pieces)

    order, most = needed_edges(search.budget, operator)
    is_needed = np.zeros(network.edge_count, dtype=np.bool_)
    is_needed[order] = True
    light = np.flatnonzero(is_needed & (network.weights < penalty))
    cuts = _cuts_among(light, search, count, numbers, network)
    try:
        top, cut = cuts.backbone()
    except UndecidedError:
        top, cut = math.inf, light[:0]
    top = min(top, penalty)
    search.prove(search.damage_at(most))
    if top == math.inf:
        if len(cut):
            # Any cut answers the question, so the cheapest is not worth a long wait.
            with search.limits.share(0.05):
                search.offer(light[cuts.cheaper_than(cut)], math.inf)
        return None
    cut = light[cut]
    search.prove(search.damage_at((count - 1) * top * (1 + 1e-15)))
    reduced = operator.confined(order, top)
    return Reduction(
        Backbone(reduced, search.problem.costs, count, numbers, cut, budget=search.problem.budget)
    )


def _cuts_among(edges: IntArray, search: Search, count: int, numbers: IntArray, network: Network) -> Cuts:
    tails, heads = numbers[network.tails[edges]], numbers[network.heads[edges]]
    costs, limit = search.budget.costs[edges], search.budget.limit
    return Cuts(count, tails, heads, network.weights[edges], costs, limit, lambda: search.finished)


def _in_one_piece(pieces: IntArray) -> tuple[int, IntArray]:
    shared = pieces == np.arange(len(pieces))
    count = int((~shared).sum()) + 1
    return count, np.random.default_rng(0).permutation(count)[np.where(shared, 0, np.cumsum(~shared))]
