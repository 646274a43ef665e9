"""What a picture of a removal shows, apart from how it looks."""

from collections.abc import Callable, Iterable

import attrs
import numpy as np

from interdiction._engine.cut_off import cut_off
from interdiction.arrays import IntArray, as_positions
from interdiction.errors import InputError
from interdiction.limits import Limits
from interdiction.network import Edge, Network
from interdiction.oracle import Response
from interdiction.problem import InterdictionProblem, NetworkProblem, removes_edges
from interdiction.result import Result

_SECONDS_TO_RESPOND = 3


@attrs.frozen(eq=False)
class Scene:
    """The edges `removed` and those of the solution `before` and `after`, and the vertices that matter."""

    network: Network
    removed: IntArray
    before: IntArray
    after: IntArray
    cut_off: IntArray
    terminals: dict[str, int]
    delays: bool = False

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
    network = problem.network
    return all(0 <= at < len(problem.costs) for at in positions) and all(
        edge.index < network.edge_count
        and attrs.evolve(network.edge(edge.index), cost=edge.cost, id=edge.id) == edge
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
    network, oracle, removed = problem.network, problem.oracle(), as_positions(result.removed)

    def respond(without: IntArray) -> Response:
        return oracle.respond_within(without, Limits(_SECONDS_TO_RESPOND))

    gone = problem.edges_lost(removed)
    assert gone is not None
    before, after = _solutions(problem, respond, removed) if removes_edges(problem) else (gone[:0], gone[:0])
    lost = np.sort(np.concatenate([removed[:0], *cut_off(problem, gone)]))
    attacked = removed if removes_edges(problem) else gone
    return Scene(
        network, attacked, before, after, lost, terminals_of(problem), "delay_on_path" in result.details
    )


def terminals_of(problem: NetworkProblem) -> dict[str, int]:
    """The source and the sink, if the problem has them."""
    network = problem.network
    named = {role: getattr(problem, role, None) for role in ("source", "sink")}
    return {
        role: network.vertex(name)
        for role, name in named.items()
        if isinstance(name, str) and name in network.vertices
    }


def _solutions(
    problem: NetworkProblem, respond: Callable[[IntArray], Response], removed: IntArray
) -> tuple[IntArray, IntArray]:
    first = respond(removed[:0])
    after = np.unique(respond(removed).edges if len(removed) else first.edges)
    # A response may list edges that are gone.
    after = np.setdiff1d(after, as_positions(() if (gone := problem.edges_lost(removed)) is None else gone))
    # Ties that the operator breaks another way would look like the work of the removal.
    elsewhere = np.isfinite(problem.costs)
    elsewhere[removed] = elsewhere[after] = False
    if len(after) and elsewhere[first.edges].any() and first.at_worst is None:
        alike = respond(np.flatnonzero(elsewhere))
        if alike.value == first.value and alike.at_worst is None:
            first = alike
    return np.unique(first.edges), after
