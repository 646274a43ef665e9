"""Appendix A of Zenklusen's paper: with weights 0 and a backbone of weight 1, a tree counts the pieces."""

import functools
import math
from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from interdiction import (
    Json,
    NetworkProblem,
    Oracle,
    Reduction,
    Response,
    Search,
    SingleLosses,
    Strategy,
    Wording,
)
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
    wording = Wording(in_full="number of pieces")

    def oracle(self) -> Oracle:
        tree = self._as_tree.oracle()
        # With weights of 0 the operator uses a whole spanning forest.
        return _PieceCounter(tree, self.network.vertex_count - len(tree.respond(np.arange(0)).edges))

    def reduce(self, search: Search) -> Reduction | None:
        return Reduction(self._as_tree) if isinstance(search.oracle, _PieceCounter) else None

    def own_strategies(self) -> Sequence[Strategy]:
        return [_PairCap()]

    def describe(self, removed: IntArray, before: Response, after: Response) -> Mapping[str, Json]:
        import igraph

        # The operator's forest has the same pieces as all that is left, and far fewer edges.
        ends = np.column_stack([self.network.tails[after.edges], self.network.heads[after.edges]])
        graph = igraph.Graph(n=self.network.vertex_count, edges=ends.tolist())
        pieces: dict[int, list[str]] = {}
        for vertex, piece in zip(self.network.vertices, graph.connected_components().membership, strict=True):
            pieces.setdefault(piece, []).append(vertex)
        return {"pieces": sorted(pieces.values(), key=len, reverse=True)}

    def warm_up(self) -> None:
        super().warm_up()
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


class _PairCap(Strategy):
    """The pairs that stay joined must fit in the pieces, and most fit if all but one are single vertices.

    This bound is exact for a complete graph with equal costs, where prices are at their weakest.
    """

    name = "pair bound"
    needs = (_PieceCounter,)

    def run(self, search: Search) -> None:
        assert isinstance(search.problem, NetworkProblem)
        network, budget = search.problem.network, search.budget
        count, apart = network.vertex_count, network.tails != network.heads
        pairs = np.minimum(network.tails, network.heads) * count + np.maximum(network.tails, network.heads)
        costs = np.sort(np.bincount(np.unique(pairs[apart], return_inverse=True)[1], budget.costs[apart]))
        joined = len(costs) - int(costs.cumsum().searchsorted(budget.limit, side="right"))
        largest = (math.isqrt(8 * joined - 7) + 3) // 2 if joined else 1
        search.prove(search.damage_at(count - largest + 1))
