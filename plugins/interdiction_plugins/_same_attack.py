"""The attack of a search, posed on another problem on the same network."""

import attrs
import numpy as np

from interdiction import GroupOracle, NetworkProblem, Search, removing_groups, removing_vertices
from interdiction.arrays import FloatArray


def under_same_attack(search: Search, other: NetworkProblem, costs: FloatArray) -> NetworkProblem:
    """The other problem, with the search's edges, vertices or groups as its items, and the same budget.

    The items' `costs`, and so the budget, are in the units of `search.budget`.
    """
    other, oracle = attrs.evolve(other, budget=search.budget.limit), search.oracle
    if not isinstance(oracle, GroupOracle):
        return attrs.evolve(other, network=attrs.evolve(other.network, costs=costs))
    if search.problem.item_noun == "vertex":
        return removing_vertices(other, costs)
    groups = np.split(oracle.members.edges, oracle.members.starts[1:-1])
    return removing_groups(other, {str(at): edges.tolist() for at, edges in enumerate(groups)}, costs)
