"""An operator who runs Dijkstra's algorithm. The generic strategies do the rest."""

import math
from collections.abc import Mapping

import attrs
import numpy as np

from interdiction import Json, Network, NetworkProblem, Oracle, Response, Search
from interdiction.arrays import IntArray
from interdiction.numeric import exact_sum, resolution_of
from interdiction_plugins._fields import as_penalty
from interdiction_plugins._routes import Arcs, check_ends
from interdiction_plugins.shortest_path._cut import try_to_cut

# Longer than any path, yet finite: igraph skips an edge of infinite weight.
_NO_WAY = 1e300


@attrs.frozen(eq=False)
class ShortestPathInterdiction(NetworkProblem):
    """Make the shortest path from a source to a sink as long as possible.

    Without a `penalty`, a budget that buys a cut gives the status `disconnected`. With one, the operator
    pays it when cut off, and so never takes a longer path. `details["path"]` lists the vertices of the path
    after the removal, and is empty if the operator takes none.

    >>> from interdiction import solve
    >>> roads = Network.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 2)])
    >>> result = solve(ShortestPathInterdiction(roads, source="a", sink="c", budget=1))
    >>> result.value, result.details["path"]
    (3, ['a', 'b', 'c'])
    """

    name = "shortest-path"
    weight_kind = "length"
    accepts_arcs = True
    accepts_mixed = True

    source: str = attrs.field(kw_only=True, converter=str, metadata={"help": "The vertex to start from."})
    sink: str = attrs.field(kw_only=True, converter=str, metadata={"help": "The vertex to reach."})
    penalty: float | None = attrs.field(
        default=None,
        kw_only=True,
        converter=as_penalty,
        metadata={"help": "What the operator pays when cut off from the sink."},
    )

    def __attrs_post_init__(self) -> None:
        check_ends(self.network, self.source, self.sink)

    def oracle(self) -> Oracle:
        return _PathOracle(self.network, *self._ends, self.penalty)

    def reduce(self, search: Search) -> None:
        # A variant with an operator of its own is another problem.
        if isinstance(search.oracle, _PathOracle):
            try_to_cut(search, self.network, *self._ends)

    def describe(self, removed: IntArray, before: Response, after: Response) -> Mapping[str, Json]:
        network = self.network
        path = [self._ends[0]] if len(after.edges) else []
        for edge in after.edges:
            path.append(network.heads[edge] if network.tails[edge] == path[-1] else network.tails[edge])
        return {"path": [network.vertices[vertex] for vertex in path], "penalty": self.penalty}

    @property
    def _ends(self) -> tuple[int, int]:
        return self.network.vertex(self.source), self.network.vertex(self.sink)


class _PathOracle(Oracle):
    """Giving up is one more edge, the last, straight from the source to the sink."""

    def __init__(self, network: Network, source: int, sink: int, penalty: float | None) -> None:
        self._ends = source, sink
        arcs = Arcs.of(network, source)
        self._edges, self._graph = arcs.edges, arcs.graph()
        self._graph.add_edges([self._ends])
        self._penalty = math.inf if penalty is None else penalty
        self._weights = np.minimum(np.append(network.weights[arcs.edges], math.inf), self._penalty)
        self._lengths: list[float] = np.minimum(self._weights, _NO_WAY).tolist()
        self._resolution = resolution_of(self._weights)

    @property
    def resolution(self) -> float:
        return self._resolution

    def respond(self, removed: IntArray) -> Response:
        lengths = self._lengths.copy()
        for arc in np.flatnonzero(np.isin(self._edges, removed)).tolist():
            lengths[arc] = math.inf
        path = self._graph.get_shortest_path(*self._ends, lengths, output="epath", algorithm="dijkstra")
        if path == [len(lengths) - 1]:
            return Response(self._penalty, ())
        return Response(exact_sum(self._weights[path]), self._edges[path])
