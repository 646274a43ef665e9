"""Serving demand from supplies: a maximum flow, with a helper edge for each supply and each demand."""

from __future__ import annotations

import functools
import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import cast

import attrs
import numpy as np

from interdiction import (
    InputError,
    InterdictionProblem,
    InterdictionWarning,
    Json,
    Limits,
    LinearOracle,
    LinearProgram,
    Measure,
    Members,
    Network,
    NetworkProblem,
    Oracle,
    Reduction,
    Response,
    Search,
    SingleLosses,
    Strategy,
    Terminals,
    Wording,
    edge_field,
    vertex_field,
)
from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import load
from interdiction.numeric import exact_sum
from interdiction_plugins._demand import (
    SERVING,
    demand_details,
    lost_demand,
    shortfalls,
    supplies_and_demands,
)
from interdiction_plugins._losses import RatingGroups
from interdiction_plugins.max_flow import _kernels
from interdiction_plugins.max_flow._cut_program import CutProgram
from interdiction_plugins.max_flow._oracle import FlowOracle
from interdiction_plugins.max_flow._problem import MaxFlowInterdiction


@attrs.frozen(eq=False)
class SupplyInterdiction(NetworkProblem):
    """Leave as little demand as possible that the supplies can still serve.

    It is a transport model: flow takes any route that has room. Without a `capacity`, the edges have the
    network's `capacities`, or no limit. `details["lost_demand"]` lists where less is served than before,
    each as [vertex, amount], the largest first.

    >>> from interdiction import solve
    >>> line = Network.from_edges([("plant", "town"), ("town", "farm")])
    >>> result = solve(SupplyInterdiction(line, supply=[9, 0, 0], demand=[0, 5, 2], budget=1))
    >>> result.baseline, result.value, result.details["lost_demand"]
    (7, 0, [['town', 5.0], ['farm', 2.0]])
    """

    name = "supply"
    accepts_arcs = True
    accepts_mixed = True
    rows_are_arcs = False
    needs_weights = False
    lowers_value = True
    weight_field = "capacity"

    supply: FloatArray = vertex_field(
        default="supply", missing=0, infinite=True, help="What each vertex can give."
    )
    demand: FloatArray = vertex_field(default="demand", missing=0, help="What each vertex needs.")
    capacity: FloatArray | None = edge_field(
        default=None, missing=math.inf, infinite=True, help="The most that an edge carries, as does --weight."
    )

    def __attrs_post_init__(self) -> None:
        for name in ("supply", "demand"):
            if not getattr(self, name).any():
                raise InputError(
                    f"No vertex has any {name}. Give a table of the vertices with the columns supply and "
                    f"demand (--vertices, vertices=), or name another column with --{name} ({name}=)."
                )
        if self.network.zones is not None:
            message = "supply lets flow pass through the zones, which the network forbids to routes."
            warnings.warn(message, InterdictionWarning, stacklevel=3)
        if self.capacity is None:
            object.__setattr__(self, "capacity", self.network.capacities())

    @property
    def wording(self) -> Wording:
        return attrs.evolve(SERVING, unit=self.network.unit_of(self.demand))

    def unserved(self) -> FloatArray | None:
        network = self._as_flow.network
        oracle = FlowOracle(network, *_ends(network))
        sent = oracle.flow_without(np.zeros(0, dtype=np.int64)).sends[-self.network.vertex_count :]
        return shortfalls(self.demand, oracle.in_capacities(sent))

    def oracle(self) -> Oracle:
        flow = self._as_flow
        return _Dispatcher(FlowOracle(flow.network, *_ends(flow.network)), len(self.costs))

    def reduce(self, search: Search) -> Reduction | None:
        # A subclass with its own oracle is another problem, to which this does not apply.
        return Reduction(self._as_flow) if isinstance(search.oracle, _Dispatcher) else None

    def own_strategies(self) -> Sequence[Strategy]:
        return (CutProgram(),)

    def with_vertex_loss(self) -> InterdictionProblem:
        if type(self).oracle is not SupplyInterdiction.oracle:
            return self
        return _WithVertices(self.network, supply=self.supply, demand=self.demand, capacity=self.capacity)

    def split_vertices(self, costs: FloatArray) -> InterdictionProblem | None:
        if type(self).oracle is not SupplyInterdiction.oracle:
            return None
        # A helper edge goes with its vertex, and so does not count as protected.
        flow, helpers = self._as_flow, np.ones(2 * self.network.vertex_count)
        network = attrs.evolve(flow.network, costs=np.append(self.costs, helpers))
        return attrs.evolve(flow, network=network).split_vertices(costs)

    def describe(self, removed: IntArray, before: Response, after: Response) -> Mapping[str, Json]:
        network = self._as_flow.network
        oracle, count = FlowOracle(network, *_ends(network)), self.network.vertex_count
        # The intact flow is grown from the one that is left, so that no vertex seems to gain by the attack.
        left = oracle.flow_without(removed)
        lost = oracle.in_capacities((oracle.flow_without(removed[:0], left).sends - left.sends)[-count:])
        return demand_details(self.network, self.demand, lost)

    def findings(
        self, removed: IntArray, before: Response, after: Response, details: Mapping[str, Json]
    ) -> Iterable[Measure | str]:
        # A variant may describe itself in another way.
        if "lost_demand" not in details:
            return ()
        by_name = dict(cast("list[tuple[str, float]]", details["lost_demand"]))
        lost = np.array([by_name.get(name, 0.0) for name in self.network.vertices])
        return lost_demand(self.network, lost, exact_sum(self.demand), before.value, after.value)

    def terminal_roles(self) -> Sequence[Terminals]:
        return supplies_and_demands(self.supply, self.demand)

    def warm_up(self) -> None:
        load(_kernels)

    @functools.cached_property
    def _as_flow(self) -> MaxFlowInterdiction:
        """The helper edges are a run of supplies and a run of demands, each in the vertices' order."""
        network, count, each = self.network, self.network.vertex_count, np.arange(self.network.vertex_count)
        most = math.ceil(exact_sum(self.demand))
        assert self.capacity is not None
        costs = np.full(network.edge_count + 2 * count, math.inf)
        costs[: len(self.costs)] = self.costs
        links = np.zeros(len(costs), dtype=np.bool_)
        if not network.directed:
            links[: network.edge_count] = True
        elif network.two_way is not None:
            links[: network.edge_count] = network.two_way
        flows = Network(
            [*map(str, each.tolist()), "source", "sink"],
            np.concatenate([network.tails, np.full(count, count), each]),
            np.concatenate([network.heads, each, np.full(count, count + 1)]),
            np.minimum(np.concatenate([self.capacity, self.supply, self.demand]), most),
            costs,
            directed=True,
            two_way=links,
        )
        return MaxFlowInterdiction(flows, source="source", sink="sink", budget=self.budget)


@attrs.frozen(eq=False)
class _WithVertices(SupplyInterdiction):
    """The helper edges can be removed too, so that a lost vertex does not serve itself."""

    name = "supply"

    @property
    def costs(self) -> FloatArray:
        return np.append(self.network.costs, np.ones(2 * self.network.vertex_count))


def _ends(flows: Network) -> tuple[int, int]:
    return flows.vertex_count - 2, flows.vertex_count - 1


class _Dispatcher(RatingGroups, LinearOracle):
    """The operator of the flow, who speaks only of the first edges."""

    def __init__(self, flow: FlowOracle, edge_count: int) -> None:
        self._flow, self.edge_count = flow, edge_count

    @property
    def resolution(self) -> float:
        return self._flow.resolution

    @property
    def relative_tolerance(self) -> float:
        return self._flow.relative_tolerance

    @property
    def utmost_value(self) -> float:
        return 0.0

    def respond(self, removed: IntArray) -> Response:
        flow = self._flow.respond(removed)
        assert flow.worths is not None
        own = flow.edges < self.edge_count
        return Response(flow.value, flow.edges[own], worths=flow.worths[own])

    def group_losses(
        self, members: Members, removed: IntArray, wanted: IntArray, limits: Limits
    ) -> SingleLosses | None:
        return self._flow.group_losses(members, removed, wanted, limits)

    def hedge(self, chances: FloatArray) -> None:
        """There is none, for the same reason as in `FlowOracle`."""

    def program(self) -> LinearProgram:
        program = self._flow.program()
        assert program.hits is not None
        edges, variables = program.hits[:, program.hits[0] < self.edge_count]
        return attrs.evolve(program, hits=(edges, variables))
