"""What the plugin's strategies share: they read the graph, so they run on the backbone alone."""

from interdiction import Search
from interdiction.strategies import ParetoStrategy
from interdiction_plugins.mst._backbone import Backbone


class BackboneStrategy(ParetoStrategy):
    """The generic Pareto strategy, with an extraction step for spanning trees."""

    def objection(self, search: Search) -> str | None:
        return objection_without_backbone(search)


def objection_without_backbone(search: Search) -> str | None:
    """The objection of a strategy that reads the graph."""
    if isinstance(search.problem, Backbone):
        return None
    return "it needs a problem that reduces to mst, on single edges"


def backbone_in(search: Search) -> Backbone:
    """The problem of a search that such a strategy has accepted."""
    assert isinstance(search.problem, Backbone)
    return search.problem
