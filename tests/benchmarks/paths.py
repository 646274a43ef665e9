"""Shortest paths: delays on grids beside a plain dual program, and a road network."""

import math

import numpy as np
from scipy import optimize, sparse

from interdiction import Network, read, solve
from interdiction_plugins.shortest_path import ShortestPathInterdiction
from tests.benchmarks.tables import header, outcome, row, timed


def layered_grid(size, seed):
    """After Israeli and Wood (2002): arcs up, down and to the three cells ahead. Also the delays."""
    rng = np.random.default_rng(seed)
    steps = [(-1, 0), (1, 0), (-1, 1), (0, 1), (1, 1)]
    cells = [(y, x) for y in range(size) for x in range(size)]
    arcs = [((y, x), (y + dy, x + dx)) for y, x in cells for dy, dx in steps if 0 <= y + dy < size > x + dx]
    rows = [(*arc, int(rng.integers(1, 11)), int(rng.integers(1, 6))) for arc in arcs]
    rows += [(*ends, 0, math.inf) for y in range(size) for ends in (("s", (y, 0)), ((y, size - 1), "t"))]
    return Network.from_edges(rows, directed=True), rng.integers(1, 11, len(rows)).astype(float)


def plain_program(network, delays, budget, time_limit):
    """The textbook program: the value and the bound."""
    edges, vertices = network.edge_count, network.vertex_count
    each, attackable = sparse.eye_array(vertices, format="csr"), np.isfinite(network.costs)
    rows = sparse.hstack([sparse.diags_array(-delays), each[network.heads] - each[network.tails]])
    costs = np.append(np.where(attackable, network.costs, 0), np.zeros(vertices))
    found = optimize.milp(
        -np.append(np.zeros(edges), np.arange(vertices) == network.vertex("t")),
        integrality=np.arange(edges + vertices) < edges,
        bounds=(0, np.append(attackable, np.where(np.arange(vertices) == network.vertex("s"), 0, np.inf))),
        constraints=[
            optimize.LinearConstraint(rows, ub=network.weights),
            optimize.LinearConstraint(costs, ub=budget),
        ],
        options={"time_limit": time_limit, "mip_rel_gap": 0},
    )
    return round(-found.fun, 4), round(-found.mip_dual_bound, 2)


def grids(seed, time_limit, sizes=(10, 20)):
    header("Grid, budget", "Value", "Bound", "Seconds", "Plain program: value", "Bound", "Seconds")
    for size in sizes:
        network, delays = layered_grid(size, seed)
        for budget in (20, 50):
            problem = ShortestPathInterdiction(network, source="s", sink="t", delay=delays, budget=budget)
            result = solve(problem, time_limit=time_limit)
            plain, seconds = timed(lambda: plain_program(network, delays, budget, time_limit))  # noqa: B023
            row(
                f"{size} by {size}, {budget}",
                result.value,
                result.bound,
                outcome(result)[1],
                *plain,
                f"{seconds:.2f}",
            )


def roads(path, time_limit):
    network = read(path)
    header("From, to, attack", "Value", "Bound", "Gap", "Seconds")
    asked = [(1000, 3000, 10, network.weights)] + [(*ends, None) for ends in well_joined(network)]
    for source, sink, budget, delay in asked:
        problem = ShortestPathInterdiction(network, source=source, sink=sink, budget=budget)
        if delay is not None:
            problem = ShortestPathInterdiction(network, source=source, sink=sink, budget=budget, delay=delay)
        result = solve(problem, time_limit=time_limit)
        kind = "removals" if delay is None else "delays"
        row(f"{source}, {sink}, {budget} {kind}", result.value, result.bound, *outcome(result))


def well_joined(network, budget=4, count=3):
    """The pairs furthest apart that the budget cannot part."""
    graph = network.graph
    hubs = [at for at in range(graph.vcount()) if min(graph.indegree(at), graph.outdegree(at)) > budget]
    hops = np.array(graph.distances(hubs, hubs))
    found = []
    for one, other in zip(
        *np.unravel_index(np.argsort(-hops, axis=None, kind="stable"), hops.shape), strict=True
    ):
        ends = hubs[one], hubs[other]
        is_new = not {network.vertices[end] for end in ends} & {end for each in found for end in each[:2]}
        if is_new and one != other and graph.edge_connectivity(*ends) > budget:
            found.append((*(network.vertices[end] for end in ends), budget))
        if len(found) == count:
            break
    return found
