"""The backbone: the weight from which on no affordable removal matters.

Let it be the least weight at which the budget cannot cut the edges that are no heavier, or the penalty if
that is less. An uncuttable spanning tree of that weight changes the value of no affordable removal, and
makes every value finite. The damage is then supermodular.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable

import attrs
import numpy as np

from interdiction import InterdictionProblem, Reduction, Response, Search, SupermodularOracle
from interdiction.arrays import FloatArray, IntArray
from interdiction.numeric import exact_sum
from interdiction_plugins.mst._cuts import Cuts, UndecidedError
from interdiction_plugins.mst._forest import ForestOracle
from interdiction_plugins.mst._minor import ForestMinor
from interdiction_plugins.mst._sweeps import UNUSED, least_vertices, replacements
from interdiction_plugins.mst._tree_knapsack import by_tree_knapsack


@attrs.frozen(eq=False)
class Backbone(InterdictionProblem):
    """MST interdiction with a backbone, whose weight is the `penalty` of `operator`.

    `tails` and `heads` number the vertices at random, and join the network's pieces at one shared vertex,
    which changes no spanning forest. `cut` is an affordable cut of the edges below the backbone.
    """

    name = "mst"

    operator: ForestOracle
    removal_costs: FloatArray
    vertex_count: int
    tails: IntArray
    heads: IntArray
    cut: IntArray

    @property
    def costs(self) -> FloatArray:
        return self.removal_costs

    @property
    def weights(self) -> FloatArray:
        return self.operator.network.weights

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
        cuts = _cuts_among(light, search, self.vertex_count, self.tails, self.heads, self.weights)
        return light[cuts.cheaper_than(np.flatnonzero(np.isin(light, self.cut)))]


class BackboneOracle(SupermodularOracle):
    """The compiled operator. igraph checks its answer when the search ends."""

    def __init__(self, backbone: Backbone) -> None:
        self._backbone = backbone

    def respond(self, removed: IntArray) -> Response:
        graph = self._backbone
        order = graph.operator.by_weight_without(removed)
        forest = np.flatnonzero(replacements(graph.vertex_count, graph.tails, graph.heads, order) != UNUSED)
        from_backbone = np.full(graph.vertex_count - 1 - len(forest), graph.top)
        return Response(exact_sum(np.append(graph.weights[forest], from_backbone)), forest)

    @property
    def resolution(self) -> float:
        return self._backbone.operator.resolution

    def marginals(self, order: IntArray) -> FloatArray:
        return self.minor(order[:0], order).marginals(np.arange(len(order)))

    def minor(self, removed: IntArray, free: IntArray) -> ForestMinor:
        return self._whole.restrict(removed, free)[1]

    @functools.cached_property
    def _whole(self) -> ForestMinor:
        graph = self._backbone
        return ForestMinor.on_star(graph.vertex_count, graph.top, graph.tails, graph.heads, graph.weights)


def backbone_of(search: Search, operator: ForestOracle) -> Reduction | None:
    """The reduction. There is none if the budget buys a cut, which is then offered, or if time runs out."""
    network, penalty = operator.network, operator.penalty
    count, tails, heads = _in_one_piece(network.vertex_count, network.tails.copy(), network.heads.copy())

    light = np.flatnonzero(network.weights < penalty)
    cuts = _cuts_among(light, search, count, tails, heads, network.weights)
    try:
        top, cut = cuts.backbone()
    except UndecidedError:
        top, cut = math.inf, light[:0]
    top = min(top, penalty)
    if top == math.inf:
        if len(cut):
            # Any cut answers the question, so the cheapest is not worth a long wait.
            with search.limits.share(0.05):
                search.offer(cuts.cheaper_than(cut), math.inf)
        return None
    cut = light[cut]
    search.prove(search.damage_at((count - 1) * top * (1 + 1e-15)))
    reduced = ForestOracle(network, top)
    return Reduction(
        Backbone(reduced, search.problem.costs, count, tails, heads, cut, budget=search.problem.budget)
    )


def _cuts_among(
    edges: IntArray, search: Search, count: int, tails: IntArray, heads: IntArray, weights: FloatArray
) -> Cuts:
    costs, limit = search.budget.costs[edges], search.budget.limit
    return Cuts(count, tails[edges], heads[edges], weights[edges], costs, limit, lambda: search.finished)


def _in_one_piece(vertex_count: int, tails: IntArray, heads: IntArray) -> tuple[int, IntArray, IntArray]:
    shared = least_vertices(vertex_count, tails, heads) == np.arange(vertex_count)
    count = int((~shared).sum()) + 1
    numbers = np.random.default_rng(0).permutation(count)[np.where(shared, 0, np.cumsum(~shared))]
    return count, numbers[tails], numbers[heads]
