"""The least demand served in MATPOWER's cases, beside a plain integer program; and the loss of vertices."""

import numpy as np
from scipy import optimize, sparse

from interdiction import read, removing_vertices, solve
from interdiction_plugins.max_flow import SupplyInterdiction
from interdiction_plugins.mst import MSTInterdiction
from tests.benchmarks.tables import header, outcome, row, timed

BUDGETS = {
    "case24_ieee_rts": (3, 10),
    "case118": (3, 10),
    "case1354pegase": (3, 10, 20),
    "case_ACTIVSg2000": (3, 10, 20),
}


def plain_program(problem, time_limit):
    """Wood's, with the columns: a side for each vertex, and whether each edge stays and goes."""
    network = problem.network
    vertices, edges, each = network.vertex_count, network.edge_count, sparse.eye_array(network.edge_count)
    ends = sparse.eye_array(vertices, format="csr")
    apart = ends[network.heads] - ends[network.tails]
    capacities = np.minimum(problem.capacity, problem.demand.sum())
    found = optimize.milp(
        np.concatenate([problem.supply - problem.demand, capacities, np.zeros(edges)]),
        integrality=np.repeat([1, 0, 1], [vertices, edges, edges]),
        bounds=(0, 1),
        constraints=[
            optimize.LinearConstraint(
                sparse.block_array([[apart, -each, -each], [-apart, -each, -each]]), ub=0
            ),
            optimize.LinearConstraint(
                np.append(np.zeros(vertices + edges), network.costs), ub=problem.budget
            ),
        ],
        options={"time_limit": time_limit, "mip_rel_gap": 0},
    )
    total = problem.demand.sum()
    return round(total + (0 if found.fun is None else found.fun), 2), round(total + found.mip_dual_bound, 2)


def supply(data, time_limit):
    header("Case, budget", "Served", "Gap", "Seconds", "Plain program: served", "Bound", "Seconds")
    for case, budgets in BUDGETS.items():
        network = read(data / f"matpower/{case}.m", weighted=False)
        for budget in budgets:
            problem = SupplyInterdiction(network, budget=budget)
            result = solve(problem, time_limit=time_limit)
            plain, seconds = timed(lambda: plain_program(problem, time_limit))  # noqa: B023
            row(f"{case}, {budget}", result.value, *outcome(result), *plain, f"{seconds:.2f}")


def vertices(data, time_limit):
    header("Network, vertices taken", "Damage", "Gap", "Seconds")
    lines = read(data / "grid/entsoe-lines.csv", weight="length")
    germany = read(data / "sndlib/germany50.json", lengths="great-circle")
    for name, network, penalty, budget in [
        ("germany50", germany, 500, 5),
        ("ENTSO-E", lines, 10**6, 10),
        ("ENTSO-E", lines, 10**6, 50),
    ]:
        problem = removing_vertices(MSTInterdiction(network, penalty=penalty, budget=budget))
        result = solve(problem, time_limit=time_limit)
        row(f"{name}, {budget}", round(result.damage), *outcome(result))
