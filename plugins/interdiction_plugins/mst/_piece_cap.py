"""A bound that knows the budget, for the case in which prices are at their weakest.

Where the penalty dwarfs the weights and the network has no weak spot, sets far over the budget are much
more efficient than any affordable one. But the damage is the sum of two parts, each much easier to bound:
that done with the penalty lowered to the heaviest edge, and the rest of the penalty for each piece.
"""

import attrs
import numpy as np

from interdiction import Search, Strategy
from interdiction.strategies import BranchAndBound
from interdiction_plugins.mst._forest import ForestOracle
from interdiction_plugins.mst._on_backbone import backbone_in, objection_without_backbone

# The two parts seldom peak together, so their sum cannot improve on a smaller gap.
_LEAST_GAP = 0.15


class PieceCap(Strategy):
    """Bounds the pieces that the budget can buy, and the damage among the edges, apart."""

    def objection(self, search: Search) -> str | None:
        return objection_without_backbone(search)

    def run(self, search: Search) -> None:
        backbone = backbone_in(search)
        light = backbone.weights < backbone.top
        heaviest = float(backbone.weights[light].max(initial=0))
        if not 0 < heaviest < backbone.top / 2 or search.damage > (1 - _LEAST_GAP) * search.bound:
            return
        network = backbone.operator.network
        counting = ForestOracle(attrs.evolve(network, weights=np.where(light, 0.0, 1.0)), 1)
        bounds = []
        for operator, share in ((ForestOracle(network, heaviest), 0.3), (counting, 0.8)):
            part = Search(attrs.evolve(backbone, operator=operator), search.limits)
            with search.limits.share(share):
                part.run(BranchAndBound())
            search.offer(part.best)
            bounds.append(part.bound)
        search.prove((bounds[0] + (backbone.top - heaviest) * bounds[1]) * (1 + 1e-11))
