"""Matching interdiction: remove edges so that the best pairing of vertices is worth as little as possible."""

import attrs
import networkx as nx

from interdiction import Network, NetworkProblem, Oracle, Response
from interdiction.arrays import IntArray
from interdiction.numeric import exact_sum


@attrs.frozen(eq=False)
class MatchingInterdiction(NetworkProblem):
    """Make the maximum-weight matching as light as possible."""

    name = "matching"
    lowers_value = True

    min_weight: float = attrs.field(default=0, kw_only=True, metadata={"help": "Never match a lighter edge."})

    def oracle(self) -> Oracle:
        return Matcher(self.network, self.min_weight)


class Matcher(Oracle):
    """The operator, who pairs up vertices."""

    def __init__(self, network: Network, min_weight: float) -> None:
        self.weights = network.weights
        edges = map(network.edge, range(network.edge_count))
        # Lightest first, so that the heaviest of parallel edges is the one that stays in the graph.
        self.edges = sorted((e for e in edges if e.weight >= min_weight), key=lambda e: e.weight)

    def respond(self, removed: IntArray) -> Response:
        gone, graph = set(removed.tolist()), nx.Graph()
        for edge in self.edges:
            if edge.index not in gone:
                graph.add_edge(edge.tail, edge.head, weight=edge.weight, index=edge.index)
        matched = [graph.edges[pair]["index"] for pair in nx.max_weight_matching(graph)]
        return Response(exact_sum(self.weights[matched]), matched)
