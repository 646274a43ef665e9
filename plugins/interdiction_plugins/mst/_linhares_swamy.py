"""The 4-approximation as a strategy. `_tree_knapsack` has its rounding step."""

from collections.abc import Iterable

import numpy as np

from interdiction import Search
from interdiction.arrays import IntArray
from interdiction.strategies import Segment
from interdiction_plugins.mst._on_backbone import BackboneStrategy, backbone_in
from interdiction_plugins.mst._tree_knapsack import by_tree_knapsack


class TreeKnapsack(BackboneStrategy):
    """The 4-approximation for spanning trees, after Linhares and Swamy."""

    name = "tree-knapsack"
    ratio = 4

    def extract(self, search: Search, segment: Segment) -> Iterable[IntArray]:
        yield by_tree_knapsack(search, segment.within, segment.beyond)
        yield np.union1d(search.budget.free, backbone_in(search).cheapest_cut(search))
