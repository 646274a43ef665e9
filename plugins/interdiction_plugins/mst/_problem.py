"""The problem as users pose it."""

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
from interdiction_plugins.mst import _insertion, _local_backbone, _sweeps
from interdiction_plugins.mst._backbone import backbone_of
from interdiction_plugins.mst._forest import ForestOracle


@attrs.frozen(eq=False)
class MSTInterdiction(NetworkProblem):
    """Make the minimum spanning tree as heavy as possible.

    A network that is already in pieces is solved on its spanning forest. Without a `penalty`, a budget
    that buys a cut gives the status `disconnected`. With one, the operator pays it for each further piece,
    and so never uses a dearer edge.

    >>> from interdiction import Network, solve
    >>> path = Network.from_edges([("a", "b", 1), ("b", "c", 2)])
    >>> solve(MSTInterdiction(path, budget=1, penalty=10)).value
    12
    """

    name = "mst"
    weight_kind = "length"

    penalty: float | None = attrs.field(
        default=None,
        kw_only=True,
        converter=as_penalty,
        metadata={"help": "What the operator pays for each further piece left unconnected."},
    )

    @property
    def wording(self) -> Wording:
        unit, tree = self.network.unit_of(self.network.weights), "length of the shortest spanning tree"
        in_full = with_penalty(tree, self.penalty, unit, "for any longer or missing edge")
        return Wording(cut_price="penalty", unit=unit, in_full=in_full)

    def oracle(self) -> Oracle:
        return ForestOracle(self.network, self.penalty)

    def reduce(self, search: Search) -> Reduction | None:
        # A subclass with its own oracle is another problem, to which this does not apply.
        return backbone_of(search, search.oracle) if isinstance(search.oracle, ForestOracle) else None

    def describe(self, removed: IntArray, before: Response, after: Response) -> Mapping[str, Json]:
        if self.penalty is None:
            return {"penalty": None}
        size = ForestOracle(self.network, self.penalty).size
        return {
            "penalty": self.penalty,
            "penalised_pieces": size - len(after.edges),
            "penalised_pieces_before": size - len(before.edges),
        }

    def with_vertex_loss(self) -> InterdictionProblem:
        require_penalty(self.name, self.penalty)
        return self

    def warm_up(self) -> None:
        load(_insertion, _sweeps, _local_backbone)
