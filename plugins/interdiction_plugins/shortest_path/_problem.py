"""The problem as users pose it. The generic strategies solve it."""

import math
from collections.abc import Iterable, Mapping, Sequence

import attrs
import numpy as np

from interdiction import (
    Json,
    Measure,
    NetworkProblem,
    Oracle,
    Response,
    Search,
    Terminals,
    Wording,
    edge_field,
)
from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import load
from interdiction.numeric import exact_sum
from interdiction_plugins._fields import as_penalty, with_penalty
from interdiction_plugins._routes import check_ends, source_and_sink
from interdiction_plugins.shortest_path import _a_star
from interdiction_plugins.shortest_path._cut import try_to_cut
from interdiction_plugins.shortest_path._oracles import DelayOracle, PathOracle


@attrs.frozen(eq=False)
class ShortestPathInterdiction(NetworkProblem):
    """Make the shortest path from a source to a sink as long as possible.

    Without a `penalty`, a budget that buys a cut gives the status `disconnected`. With one, the operator
    pays it when cut off, and so never takes a longer path. `details["path"]` lists the vertices of the path
    after the removal, and is empty if the operator takes none. With a `delay`, an attacked edge stays, and
    is longer by that much.

    >>> from interdiction import Network, solve
    >>> roads = Network.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 2)])
    >>> result = solve(ShortestPathInterdiction(roads, source="a", sink="c", budget=1))
    >>> result.value, result.details["path"]
    (3, ['a', 'b', 'c'])
    """

    name = "shortest-path"
    weight_kind = "length"
    accepts_arcs = True
    accepts_mixed = True
    accepts_reverse_weights = True

    source: str = attrs.field(kw_only=True, converter=str, metadata={"help": "The vertex to start from."})
    sink: str = attrs.field(kw_only=True, converter=str, metadata={"help": "The vertex to reach."})
    penalty: float | None = attrs.field(
        default=None,
        kw_only=True,
        converter=as_penalty,
        metadata={"help": "What the operator pays when cut off from the sink."},
    )
    delay: FloatArray | None = edge_field(default=None, help="An attacked edge stays, and is longer by this.")

    def __attrs_post_init__(self) -> None:
        check_ends(self.network, self.source, self.sink)

    def oracle(self) -> Oracle:
        if self.delay is None:
            return PathOracle(self.network, *self._ends, self.penalty)
        return DelayOracle(self.network, *self._ends, self.penalty, self.delay)

    def reduce(self, search: Search) -> None:
        # A subclass with its own oracle is another problem, to which this does not apply.
        if isinstance(search.oracle, PathOracle) and self.delay is None:
            try_to_cut(search, self.network, *self._ends)

    @property
    def edges_stay(self) -> bool:
        return self.delay is not None

    def warm_up(self) -> None:
        super().warm_up()
        load(_a_star)

    def describe(self, removed: IntArray, before: Response, after: Response) -> Mapping[str, Json]:
        network = self.network
        path = [self._ends[0]] if len(after.edges) else []
        for edge in after.edges:
            path.append(network.heads[edge] if network.tails[edge] == path[-1] else network.tails[edge])
        details: dict[str, Json] = {"path": [network.vertices[at] for at in path], "penalty": self.penalty}
        if self.delay is not None:
            details["delay_on_path"] = exact_sum(self.delay[np.intersect1d(after.edges, removed)])
        return details

    def findings(
        self, removed: IntArray, before: Response, after: Response, details: Mapping[str, Json]
    ) -> Iterable[Measure | str]:
        for name, response in (("used_before", before), ("used_after", after)):
            used = np.zeros(self.network.edge_count, dtype=np.bool_)
            used[response.edges] = math.isfinite(response.value)
            yield Measure.on_edges(self.network, name, used, prominent=False)

    @property
    def wording(self) -> Wording:
        unit, route = self.network.unit_of(self.network.weights), f"from {self.source} to {self.sink}"
        in_full = with_penalty(f"shortest path {route}", self.penalty, unit, "if it is longer or missing")
        closing = Wording(cut_price="penalty", solution="route", unit=unit, in_full=in_full)
        return closing if self.delay is None else attrs.evolve(closing, attack="delay", attacked="delayed")

    def terminal_roles(self) -> Sequence[Terminals]:
        return source_and_sink(*self._ends)

    @property
    def _ends(self) -> tuple[int, int]:
        return self.network.vertex(self.source), self.network.vertex(self.sink)
