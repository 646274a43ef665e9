"""Appendix A of Zenklusen's paper: with weights 0 and a backbone of weight 1, a tree counts the pieces."""

import functools
from collections.abc import Mapping

import attrs
import numpy as np

from interdiction import Json, NetworkProblem, Oracle, Reduction, Response, Search, SingleLosses
from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins.mst import MSTInterdiction


@attrs.frozen(eq=False)
class BudgetedDisconnection(NetworkProblem):
    """Break the network into the most pieces within a budget.

    The value is the number of pieces, and `details["pieces"]` lists their vertices, the largest first.
    `cheapest_removal` with a target of k gives the minimum k-cut.

    >>> from interdiction import Network, solve
    >>> path = Network.from_edges([("a", "b", 0, 5), ("b", "c", 0, 2)])
    >>> solve(BudgetedDisconnection(path, budget=3)).details["pieces"]
    [['a', 'b'], ['c']]
    """

    name = "bgd"
    needs_weights = False

    def oracle(self) -> Oracle:
        return _PieceCounter(self._as_tree.oracle(), len(self._as_tree.network.graph.connected_components()))

    def reduce(self, search: Search) -> Reduction | None:
        return Reduction(self._as_tree) if isinstance(search.oracle, _PieceCounter) else None

    def describe(self, removed: IntArray, before: Response, after: Response) -> Mapping[str, Json]:
        graph = self._as_tree.network.graph.copy()
        graph.delete_edges(removed.tolist())
        pieces: dict[int, list[str]] = {}
        for vertex, piece in zip(self.network.vertices, graph.connected_components().membership, strict=True):
            pieces.setdefault(piece, []).append(vertex)
        return {"pieces": sorted(pieces.values(), key=len, reverse=True)}

    def warm_up(self) -> None:
        self._as_tree.warm_up()

    @functools.cached_property
    def _as_tree(self) -> MSTInterdiction:
        network = attrs.evolve(self.network, weights=np.zeros(self.network.edge_count), costs=self.costs)
        return MSTInterdiction(network, budget=self.budget, penalty=1)


@attrs.frozen(eq=False)
class MaximumComponents(BudgetedDisconnection):
    """Break the network into the most pieces with a number of edges, which is the budget.

    Every edge costs 1, unless it is protected.
    """

    name = "mcp"

    @property
    def costs(self) -> FloatArray:
        return np.where(np.isfinite(self.network.costs), 1.0, np.inf)


@attrs.frozen
class _PieceCounter(Oracle):
    _tree: Oracle
    _pieces_before: int

    @property
    def resolution(self) -> float:
        return 1.0

    def respond(self, removed: IntArray) -> Response:
        further = self._tree.respond(removed)
        return Response(self._pieces_before + further.value, further.edges)

    def single_losses(self, removed: IntArray) -> SingleLosses | None:
        return self._tree.single_losses(removed)
