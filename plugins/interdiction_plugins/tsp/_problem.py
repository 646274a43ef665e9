"""Section 6 of Zenklusen's paper: a shortest closed walk is one to two times as long as the minimum tree."""

from collections.abc import Mapping

import attrs

from interdiction import (
    InterdictionProblem,
    Json,
    NetworkProblem,
    Oracle,
    Reduction,
    Response,
    Search,
    Wording,
)
from interdiction.arrays import IntArray
from interdiction.compiled import load
from interdiction_plugins._fields import as_penalty, require_penalty, with_penalty
from interdiction_plugins.mst import MSTInterdiction
from interdiction_plugins.tsp import _detours, _tour_kernels, _traversals
from interdiction_plugins.tsp._details import walk_details
from interdiction_plugins.tsp._oracle import WalkOracle
from interdiction_plugins.tsp._planner import prove_by_detours


@attrs.frozen(eq=False)
class TSPInterdiction(NetworkProblem):
    """Lengthen the shortest closed walk that visits every vertex.

    The walk may repeat vertices and edges. A network that is already in pieces has one walk a piece.
    Without a `penalty`, a budget that buys a cut gives the status `disconnected`. With one, the walker may
    jump at that price between any two vertices that the whole network connects.

    `details["exact"]` says whether `baseline` and `value` are shortest lengths, as they are up to about 100
    vertices. If not, they are the proved lower ends of `baseline_range` and `value_range`.

    >>> from interdiction import Network, solve
    >>> triangle = Network.from_edges([("a", "b", 1), ("b", "c", 4), ("a", "c", 4)])
    >>> result = solve(TSPInterdiction(triangle, budget=1))
    >>> result.baseline, result.value, result.details["walks"]
    (9, 16, [['a', 'c', 'b', 'c', 'a']])
    """

    name = "tsp"
    weight_kind = "length"

    penalty: float | None = attrs.field(
        default=None,
        kw_only=True,
        converter=as_penalty,
        metadata={"help": "What the walker pays to jump between two vertices."},
    )

    @property
    def wording(self) -> Wording:
        unit = self.network.unit_of(self.network.weights)
        in_full = with_penalty("length of the shortest tour", self.penalty, unit, "for each jump")
        return Wording(cut_price="penalty", unlisted=("walk_edges",), unit=unit, in_full=in_full)

    def oracle(self) -> Oracle:
        return WalkOracle(self.network, self.penalty, self._as_tree().oracle())

    def reduce(self, search: Search) -> Reduction | None:
        # A subclass with its own oracle is another problem, to which this does not apply.
        if not isinstance(search.oracle, WalkOracle):
            return None
        search.respond(())
        with search.limits.share(0.1):
            prove_by_detours(search)
        return Reduction(self._as_tree(), factor=2)

    def describe(self, removed: IntArray, before: Response, after: Response) -> Mapping[str, Json]:
        return {"penalty": self.penalty, **walk_details(self.network, before, after)}

    def with_vertex_loss(self) -> InterdictionProblem:
        require_penalty(self.name, self.penalty)
        return self

    def warm_up(self) -> None:
        self._as_tree().warm_up()
        load(_traversals, _tour_kernels, _detours)
        import highspy  # noqa: F401
        import scipy.sparse  # noqa: F401

    def _as_tree(self) -> MSTInterdiction:
        network = self.network
        if self.costs is not network.costs:
            network = attrs.evolve(network, costs=self.costs)
        return MSTInterdiction(network, budget=self.budget, penalty=self.penalty)
