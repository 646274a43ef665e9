"""Flows on power grids and layered grids, beside a plain integer program; and the loss of vertices."""

import functools
import itertools
import math
import statistics

import attrs
import numpy as np
from scipy import optimize, sparse

from interdiction import harden, rank, read, removing_vertices, solve
from interdiction_plugins.max_flow import MaxFlowInterdiction, SupplyInterdiction
from interdiction_plugins.mst import MSTInterdiction
from tests.benchmarks.paths import layered_grid
from tests.benchmarks.rival import in_release
from tests.benchmarks.tables import header, outcome, row, timed

# Each case, with the budget of attack and defence at which it is hardened.
CASES = {"case1354pegase": 5, "case2383wp": 3, "case_ACTIVSg2000": 4, "case6468rte": 3}
BUDGETS = (1, 2, 3, 5, 10, 20, 50)
# The least and the most capacity and cost of an arc.
LAYERED = {"unit costs": (1, 50, 1, 1), "costs 1 to 10": (1, 50, 1, 10), "costs 4 or 5": (90, 100, 4, 5)}
# Here an arc costs its capacity, and the budget is counted in average arcs.
IN_PROPORTION = "costs as capacities"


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
    return round(total + (0 if found.fun is None else found.fun), 2), round(
        total + (found.mip_dual_bound or -total), 2
    )


def case(data, name, budget=math.inf):
    return SupplyInterdiction(read(f"{data}/matpower/{name}.m", weighted=False), budget=budget)


def solved(data, name, budget, taking, time_limit):
    problem = case(data, name, budget)
    problem.warm_up()
    if taking == "harden":
        result = harden(problem, budget, time_limit=time_limit)
    else:
        result = solve(removing_vertices(problem) if taking == "vertices" else problem, time_limit=time_limit)
    return round(result.baseline - result.value, 2), *outcome(result)


def supply(data, time_limit, release):
    others = ["Release: MW lost", "Gap", "Seconds"] if release else []

    def both(*asked):
        asked = str(data), *asked, time_limit
        return *solved(*asked), *(in_release(release, solved, *asked) if release else [])

    header("Case, budget", "MW lost", "Gap", "Seconds", *others, "Plain program: MW lost", "Seconds")
    ratios = []
    for name, budget in itertools.product(CASES, BUDGETS):
        problem, cells = case(data, name, budget), both(name, budget, "edges")
        (served, _), seconds = timed(functools.partial(plain_program, problem, time_limit))
        ratios.append(min(seconds, time_limit) / max(float(cells[2]), 0.01))
        lost = solve(attrs.evolve(problem, budget=0)).baseline - served
        row(f"{name}, {budget}", *cells, round(max(lost, 0), 2), f"{seconds:.2f}")
    print(f"\nBy geometric mean, {statistics.geometric_mean(ratios):.0f} times as fast as the plain program.")
    header("Case, vertices taken", "MW lost", "Gap", "Seconds", *others)
    for name, budget in itertools.product(CASES, (1, 3, 10)):
        row(f"{name}, {budget}", *both(name, budget, "vertices"))
    header("Case: attack and defence", "MW lost", "Gap", "Seconds", *others, "Rank")
    for name, budget in CASES.items():
        row(f"{name}: {budget}", *both(name, budget, "harden"), f"{rank(case(data, name)).seconds:.2f}")


def layered_flow(size, kind, budget, seed):
    network, rng = layered_grid(size, seed)[0], np.random.default_rng(seed)
    (least, most, cheapest, dearest), inner = LAYERED.get(kind, (1, 50, 1, 1)), np.isfinite(network.costs)
    weights = np.where(inner, rng.integers(least, most + 1, len(inner)), 10**4)
    costs = np.where(inner, rng.integers(cheapest, dearest + 1, len(inner)), math.inf)
    if kind == IN_PROPORTION:
        costs, budget = costs * weights, budget * (least + most) // 2
    network = attrs.evolve(network, weights=weights, costs=costs)
    return MaxFlowInterdiction(network, source="s", sink="t", budget=budget)


def on_layers(size, kind, budget, seed, time_limit):
    result = solve(layered_flow(size, kind, budget, seed), time_limit=time_limit)
    return result.value, *outcome(result)


def layers(seed, time_limit, release):
    header("Grid, budget", "Flow left", "Gap", "Seconds", *(["Release", "Gap", "Seconds"] if release else []))
    for size, kind, budget in itertools.product((20, 40), [*LAYERED, IN_PROPORTION], (11, 27)):
        asked = size, kind, budget, seed, time_limit
        theirs = in_release(release, on_layers, *asked) if release else []
        row(f"{size} by {size}, {kind}, {budget}", *on_layers(*asked), *theirs)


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
