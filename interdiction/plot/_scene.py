"""What a picture of a removal shows, apart from how it looks."""

from collections.abc import Iterable, Mapping

import attrs
import numpy as np

from interdiction._engine.cut_off import cut_off
from interdiction._engine.naming import capacities_of
from interdiction._groups.problem import Grouped
from interdiction.arrays import IntArray, as_positions
from interdiction.errors import InputError
from interdiction.limits import Limits
from interdiction.network import Edge, Network
from interdiction.oracle import Response
from interdiction.plot._demand import Demand, demand_of
from interdiction.problem import InterdictionProblem, NetworkProblem, removes_edges
from interdiction.result import Result

_SECONDS_TO_RESPOND = 3


@attrs.frozen(eq=False)
class Scene:
    """The edges `removed` and those of the solution `before` and `after`, and the vertices that matter.

    Where the items are not edges, the `vertices` or `groups` are those that are taken or hardened.
    """

    network: Network
    removed: IntArray
    before: IntArray
    after: IntArray
    cut_off: IntArray
    terminals: dict[str, int]
    delays: bool = False
    vertices: IntArray = attrs.field(factory=lambda: as_positions(()), kw_only=True)
    groups: Mapping[str, IntArray] = attrs.field(factory=dict, kw_only=True)
    demand: Demand | None = attrs.field(default=None, kw_only=True)

    @property
    def new(self) -> IntArray:
        """The edges that the operator turns to."""
        return np.setdiff1d(self.after, self.before)

    @property
    def others(self) -> IntArray:
        """The edges that play no part."""
        idle = np.ones(self.network.edge_count, dtype=np.bool_)
        idle[self.removed] = idle[self.before] = idle[self.after] = False
        return np.flatnonzero(idle)

    def ends(self, edges: IntArray) -> IntArray:
        """The vertices of these edges."""
        return np.union1d(self.network.tails[edges], self.network.heads[edges])


def check_match(problem: NetworkProblem, result: Result) -> None:
    """Refuse what would make a picture of something that did not happen."""
    if not isinstance(problem, NetworkProblem):
        raise InputError(f"A {type(problem).__name__} cannot be drawn as a network. Give a NetworkProblem.")
    remedy = "Give the problem that was solved, and its result."
    if not isinstance(result, Result):
        raise InputError(f"The result is a {type(result).__name__}. {remedy}")
    if result.problem != problem.name:
        raise InputError(f"The result is one of {result.problem!r}, not of {problem.name!r}. {remedy}")
    if not has_edges(problem, result.removed, result.lost_edges or result.edges):
        raise InputError(f"The result removes edges that this network does not have. {remedy}")
    check_drawable(problem)


def has_edges(problem: NetworkProblem, positions: Iterable[int], edges: Iterable[Edge]) -> bool:
    """Whether the problem has items at these positions, and its network these edges."""
    network, capacities = problem.network, capacities_of(problem)
    weights = network.weights if capacities is None else capacities
    return all(0 <= at < len(problem.costs) for at in positions) and all(
        edge.index < network.edge_count
        and attrs.evolve(network.edge(edge.index), weight=weights[edge.index], cost=edge.cost, id=edge.id)
        == edge
        for edge in edges
    )


def check_drawable(problem: InterdictionProblem) -> None:
    """Refuse a problem that does not say which edges its items stand for."""
    if not isinstance(problem, NetworkProblem) or problem.edges_lost(as_positions(())) is None:
        raise InputError(
            f"{problem.name} cannot be drawn as a network, since its items are not edges. "
            "Leave out the picture, or make it a NetworkProblem with edges_lost."
        )


def scene_of(problem: NetworkProblem, result: Result) -> Scene:
    """Ask the operator for its two solutions."""
    problem.warm_up()
    network, removed = problem.network, as_positions(result.removed)
    gone = problem.edges_lost(removed)
    assert gone is not None
    before = after = gone[:0]
    if isinstance(problem, Grouped):
        # The inner problem may have further items after the edges.
        solutions = _solutions(problem.inner, problem.members.union(removed), problem.edges_stay)
        before, after = (edges[edges < network.edge_count] for edges in solutions)
    elif removes_edges(problem):
        before, after = _solutions(problem, removed, problem.edges_stay)
    vertices = vertices_among(problem, result.removed)
    return Scene(
        network,
        removed if removes_edges(problem) else gone,
        before,
        after,
        np.setdiff1d(np.concatenate([removed[:0], *cut_off(problem, gone)]), vertices),
        terminals_of(problem),
        "delay_on_path" in result.details,
        vertices=vertices,
        groups=groups_among(problem, result.removed),
        demand=demand_of(problem, result),
    )


def takes_vertices(problem: NetworkProblem) -> bool:
    """Whether the items are the network's vertices."""
    return isinstance(problem, Grouped) and problem.noun == "vertex"


def vertices_among(problem: NetworkProblem, items: Iterable[int]) -> IntArray:
    """These items, if they are vertices."""
    return as_positions(sorted({*items}) if takes_vertices(problem) else ())


def groups_among(problem: NetworkProblem, items: Iterable[int]) -> dict[str, IntArray]:
    """The edges of these items by name, if they are groups."""
    if not isinstance(problem, Grouped) or takes_vertices(problem):
        return {}
    return {problem.names[at]: problem.edges_lost(as_positions([at])) for at in items}


def terminals_of(problem: NetworkProblem) -> dict[str, int]:
    """The source and the sink, if the problem has them."""
    roles = problem.terminal_roles()
    return {each.role: int(each.vertices[0]) for each in roles if each.role in ("source", "sink")}


def _solutions(
    problem: InterdictionProblem, removed: IntArray, edges_stay: bool
) -> tuple[IntArray, IntArray]:
    oracle = problem.oracle()

    def respond(without: IntArray) -> Response:
        return oracle.respond_within(without, Limits(_SECONDS_TO_RESPOND))

    first = respond(removed[:0])
    after = np.unique(respond(removed).edges if len(removed) else first.edges)
    # A response may list edges that are gone.
    after = after if edges_stay else np.setdiff1d(after, removed)
    # Ties that the operator breaks another way would look like the work of the removal.
    elsewhere = np.isfinite(problem.costs)
    elsewhere[removed] = elsewhere[after] = False
    if len(after) and elsewhere[first.edges].any() and first.at_worst is None:
        alike = respond(np.flatnonzero(elsewhere))
        if alike.value == first.value and alike.at_worst is None:
            first = alike
    return np.unique(first.edges), after
