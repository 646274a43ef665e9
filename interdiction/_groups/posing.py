"""From a problem on edges to one on vertices or groups."""

import math
from collections.abc import Iterable, Mapping, Sequence

import attrs
import numpy as np

from interdiction._data.columns import Column, as_columns
from interdiction._data.names import COST, matching
from interdiction._groups.problem import Grouped, ItemCosts, item_costs, never_taken
from interdiction.arrays import FloatArray, IntArray
from interdiction.errors import InputError
from interdiction.io._columns import names as usual
from interdiction.io._columns.cells import truths
from interdiction.io._files.source import FileSource
from interdiction.io._formats.frames import Frame
from interdiction.io._groups import EdgeFinder, read_groups
from interdiction.members import Members
from interdiction.network import Network
from interdiction.problem import InterdictionProblem, NetworkProblem, removes_edges


def removing_vertices(problem: NetworkProblem, costs: ItemCosts = None) -> NetworkProblem:
    """The problem in which the attacker takes whole vertices, within the same budget, for any question.

    A vertex takes its edges with it, except those that are protected, and stays as a piece of its own.
    `costs` are a number for each vertex, a mapping from some of their names, or a column's name. By default
    they are the vertices' column `cost`, or else 1. A protected terminal, such as a source or a sink, is
    never taken.

    >>> from interdiction import solve
    >>> from interdiction_plugins.disconnection import BudgetedDisconnection
    >>> path = Network.from_edges([("a", "b"), ("b", "c")])
    >>> result = solve(removing_vertices(BudgetedDisconnection(path, budget=1)))
    >>> result.items, result.value
    ((Item(index=1, name='b', cost=1.0),), 3)
    """
    network = _network_of(problem)
    count, inner = network.vertex_count, problem.with_vertex_loss()
    own_costs = _vertex_costs(network, costs)
    own_costs[never_taken(problem)] = math.inf
    edges, own = np.arange(network.edge_count), np.arange(len(inner.costs) - network.edge_count)
    owners = np.concatenate([network.tails, network.heads, own % max(count, 1)])
    members = _members(inner, owners, np.concatenate([edges, edges, network.edge_count + own]), count)
    return _grouped(problem, inner, members, own_costs, "vertex", network.vertices, network.vertex_data)


def removing_groups(
    problem: NetworkProblem,
    groups: Mapping[str, Iterable[int | str]] | FileSource | Frame,
    costs: ItemCosts = None,
    *,
    encoding: str | None = None,
) -> NetworkProblem:
    """The problem in which the attacker takes groups of edges, within the same budget, for any question.

    `groups` gives each group's edges by position or by id, or is a table with the columns group, edge and,
    optionally, cost, or a file of polygons, each of which is a group of the edges that it touches.
    Groups may overlap, and a protected edge survives its group. A group costs 1, unless
    the table or `costs` says otherwise, in any form that `removing_vertices` takes. `encoding` is that of a
    file, as for `read`.
    """
    network, data, doubts = _network_of(problem), as_columns(None), list[str]()
    if isinstance(groups, Mapping):
        finder, given = EdgeFinder(network), dict[str, float]()
        found = {
            str(name): [
                at for edge in _listed(edges, name, network) for at in finder.find(edge, f"Group {name!r}")
            ]
            for name, edges in groups.items()
        }
    else:
        found, given, data = read_groups(groups, network, encoding, doubts)
    names = tuple(found)
    own_costs = item_costs(costs, names, "group", data, usual=[given.get(name, 1) for name in names])
    owners = np.repeat(np.arange(len(names)), [len(edges) for edges in found.values()])
    edges = np.array([edge for edges in found.values() for edge in edges], dtype=np.int64)
    members = _members(problem, owners, edges, len(names))
    return attrs.evolve(
        _grouped(problem, problem, members, own_costs, "group", names, data), warnings=tuple(doubts)
    )


def _listed(edges: Iterable[int | str], group: str, network: Network) -> Iterable[int | str]:
    if isinstance(edges, Iterable) and not isinstance(edges, str | bytes):
        return edges
    if isinstance(edges, str) and edges in (network.edge_ids or ()):
        return [edges]
    raise InputError(f"Group {group!r} is {edges!r}, which is no edge's id. Give a list of ids or positions.")


def _network_of(problem: NetworkProblem) -> Network:
    if not isinstance(problem, InterdictionProblem) or not removes_edges(problem):
        name = getattr(problem, "name", type(problem).__name__)
        raise InputError(f"The items of {name} are not the edges of a network, so they cannot be grouped.")
    return problem.network


def _vertex_costs(network: Network, given: ItemCosts) -> FloatArray:
    def place(at: int) -> str:
        return f"vertex {network.vertices[at]!r}"

    found = matching(COST, network.vertex_data) if given is None or isinstance(given, Mapping) else []
    if len(found) > 1:
        raise InputError(
            f"Several vertex columns could be the cost: {found}. Keep one, or give it as costs=."
        )
    own = network.vertex_column(found[0], missing=1) if found else None
    costs = item_costs(given, network.vertices, "vertex", network.vertex_data, usual=own)
    for name in matching(usual.PROTECTED, network.vertex_data):
        cells = ["" if cell != cell else cell for cell in network.vertex_data[name]]
        costs[truths(cells, name, place, blank=True)] = math.inf
    return costs


def _members(inner: InterdictionProblem, owners: IntArray, edges: IntArray, count: int) -> Members:
    unprotected = np.isfinite(inner.costs)[edges]
    return Members.of(owners[unprotected], edges[unprotected], count, len(inner.costs))


def _grouped(
    problem: NetworkProblem,
    inner: InterdictionProblem,
    members: Members,
    own_costs: FloatArray,
    noun: str,
    names: Sequence[str],
    data: Mapping[str, Column],
) -> Grouped:
    unlimited = attrs.evolve(inner, budget=math.inf)
    return Grouped(
        problem.network, problem, unlimited, members, own_costs, noun, names, data, budget=problem.budget
    )
