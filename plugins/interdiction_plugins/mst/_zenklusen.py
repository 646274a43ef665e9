"""The 14-approximation of R. Zenklusen, "An O(1)-Approximation for Minimum Spanning Tree Interdiction".

Section 2, rounding: `Zenklusen.run`. The uncuttable top level is the backbone.
Section 3, the extreme supported tuples and the three cases: the generic `ParetoStrategy`.
Algorithm 1 and the best of two of its corollary: `_OnPowersOfTwo.extract`.
Section 4, removal patterns and Algorithm 2: `_patterns`.
"""

from collections.abc import Iterable

import attrs
import numpy as np

from interdiction import Reduction, Search, Strategy
from interdiction.arrays import FloatArray, IntArray
from interdiction.strategies import Segment
from interdiction_plugins.mst._forest import ForestOracle
from interdiction_plugins.mst._on_backbone import BackboneStrategy, backbone_in, objection_without_backbone
from interdiction_plugins.mst._patterns import Levels, greedy_pattern


class Zenklusen(Strategy):
    """Zenklusen's 14-approximation for spanning trees, as in the paper. Its answers are far from the best."""

    name = "zenklusen"

    def objection(self, search: Search) -> str | None:
        return objection_without_backbone(search)

    def run(self, search: Search) -> None:
        backbone = backbone_in(search)
        network = attrs.evolve(backbone.operator.network, weights=round_down(backbone.weights))
        # Rounding keeps the order of the weights, so the rounded backbone is that of the rounded weights.
        top = float(round_down(np.array([backbone.top]))[0])
        rounded = attrs.evolve(backbone, operator=ForestOracle(network, top))
        search.run(_OnPowersOfTwo(), Reduction(rounded, factor=2))


class _OnPowersOfTwo(BackboneStrategy):
    """The 7-approximation for weights that are 0 or powers of two."""

    ratio = 7

    def extract(self, search: Search, segment: Segment) -> Iterable[IntArray]:
        # Algorithm 1. U1 is `segment.within`, which has been offered, and nu* is the value at the bound.
        if search.baseline + search.damage >= (search.baseline + segment.bound) / 7:
            return
        backbone = backbone_in(search)
        levels = Levels.of(backbone, search.budget.costs, segment.beyond)
        # The best of two: Algorithm 2 on U2, and a cheapest cut below the top level.
        yield levels.removal(greedy_pattern(levels, search.budget.limit))
        yield backbone.cheapest_cut(search)


def round_down(weights: FloatArray) -> FloatArray:
    """Each weight to the power of two at or below it. Zero stays."""
    return np.where(weights > 0, np.ldexp(0.5, np.frexp(weights)[1]), 0.0)
