"""The problem as users pose it."""

from collections.abc import Iterable, Mapping, Sequence

import attrs
import numpy as np

from interdiction import (
    Budget,
    InterdictionProblem,
    Json,
    NetworkProblem,
    Oracle,
    Response,
    Search,
    Strategy,
    Terminals,
    Wording,
)
from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import load
from interdiction_plugins._routes import check_ends, source_and_sink
from interdiction_plugins.max_flow import _kernels
from interdiction_plugins.max_flow._cut_program import CutProgram
from interdiction_plugins.max_flow._oracle import FlowOracle
from interdiction_plugins.max_flow._splitting import split


@attrs.frozen(eq=False)
class MaxFlowInterdiction(NetworkProblem):
    """Make the maximum flow from a source to a sink as small as possible.

    An edge's weight is its capacity. `details["minimum_cut"]` lists the edges that limit the flow after the
    removal, each as [from, to, capacity].

    >>> from interdiction import Network, solve
    >>> pipes = Network.from_edges([("a", "b", 5), ("b", "c", 4), ("a", "c", 2)], directed=True)
    >>> result = solve(MaxFlowInterdiction(pipes, source="a", sink="c", budget=1))
    >>> result.baseline, result.value, result.details["minimum_cut"]
    (6, 2, [['a', 'c', 2.0]])
    """

    name = "max-flow"
    weight_kind = "capacity"
    accepts_arcs = True
    accepts_mixed = True
    lowers_value = True

    source: str = attrs.field(kw_only=True, converter=str, metadata={"help": "The vertex to start from."})
    sink: str = attrs.field(kw_only=True, converter=str, metadata={"help": "The vertex to reach."})

    def __attrs_post_init__(self) -> None:
        check_ends(self.network, self.source, self.sink)

    @property
    def wording(self) -> Wording:
        return Wording(
            solution="flow",
            unit=self.network.unit_of(self.network.weights),
            in_full=f"flow from {self.source} to {self.sink}",
        )

    def oracle(self) -> Oracle:
        return FlowOracle(self.network, *self._ends)

    def extract(self, search: Search, within: IntArray, beyond: IntArray) -> Iterable[IntArray]:
        """Spend the budget on the cut of each corner: by capacity for the cost, and by capacity alone."""
        oracle = search.oracle
        # A subclass with its own oracle is another problem, to which this does not apply.
        if not isinstance(oracle, FlowOracle):
            return
        for corner in (within, beyond):
            if search.finished:
                return
            cut = np.setdiff1d(np.union1d(corner, oracle.flow_without(corner).cut), search.budget.free)
            cut = cut[oracle.capacities[cut] > 0]
            for worth in (oracle.capacities[cut] / search.budget.costs[cut], oracle.capacities[cut]):
                yield _as_many_as_fit(cut[np.argsort(-worth, kind="stable")], search.budget)

    def own_strategies(self) -> Sequence[Strategy]:
        return (CutProgram(),)

    def split_vertices(self, costs: FloatArray) -> InterdictionProblem | None:
        source, sink = self._ends
        is_own = type(self).oracle is MaxFlowInterdiction.oracle
        halves = split(attrs.evolve(self.network, costs=self.costs), source, costs) if is_own else None
        if halves is None:
            return None
        return MaxFlowInterdiction(halves, source=f"in {source}", sink=f"out {sink}")

    def describe(self, removed: IntArray, before: Response, after: Response) -> Mapping[str, Json]:
        flow = FlowOracle(self.network, *self._ends).flow_without(removed)
        cut = map(self.network.edge, np.setdiff1d(flow.cut, removed))
        return {"minimum_cut": [[edge.tail, edge.head, edge.weight] for edge in cut]}

    def terminal_roles(self) -> Sequence[Terminals]:
        return source_and_sink(*self._ends)

    def warm_up(self) -> None:
        super().warm_up()
        load(_kernels)

    @property
    def _ends(self) -> tuple[int, int]:
        return self.network.vertex(self.source), self.network.vertex(self.sink)


def _as_many_as_fit(edges: IntArray, budget: Budget) -> IntArray:
    taken, left = budget.free.tolist(), budget.limit
    for edge in edges.tolist():
        if budget.costs[edge] <= left:
            taken.append(edge)
            left -= budget.costs[edge]
    return np.array(taken, dtype=np.int64)
