"""Published tables of trips, pairs within a distance, and a generated city."""

import numpy as np
from scipy import spatial

from interdiction import Network, read, removing_vertices, solve
from interdiction_plugins.trips import ReachInterdiction, TravelInterdiction
from tests.benchmarks.tables import header, outcome, row

PENALTIES = {"SiouxFalls": 60, "Anaheim": 60, "Winnipeg": 90}
# The network, the limit, the budget and the time limit.
WITHIN = [
    ("Korean", 50, 10, 10),
    ("Anaheim", 7709, 10, 10),
    ("Anaheim", 11036, 10, 10),
    ("Barcelona", 127, 5, 60),
    ("Barcelona", 127, 10, 60),
    ("Rome", 2888, 5, 60),
]


def by_trips(data, name):
    network = read(data / f"tntp/{name}_net.tntp", weight="free_flow_time")
    return TravelInterdiction(network, trips=data / f"tntp/{name}_trips.tntp", penalty=PENALTIES[name])


def pairs_within(data):
    header("Network, limit, budget", "Intact", "Pairs left", "Bound", "Gap", "Seconds")
    for name, limit, budget, seconds in WITHIN:
        network = read(data / f"within/{name}.txt", directed=False)
        problem = removing_vertices(ReachInterdiction(network, within=limit, budget=budget))
        result = solve(problem, time_limit=seconds)
        row(f"{name}, {limit:,}, {budget}", result.baseline, result.value, result.bound, *outcome(result))


def city(edge_count, seed):
    """The shorter sides of a triangulation of random points, less a fifth. Twenty vertices are facilities."""
    rng = np.random.default_rng(seed)
    points = rng.random((edge_count * 10 // 17, 2)) * 20_000
    triangles = spatial.Delaunay(points).simplices
    sides = np.unique(np.sort(np.concatenate([triangles[:, [at - 1, at]] for at in range(3)])), axis=0)
    lengths = np.ceil(np.hypot(*(points[sides[:, 0]] - points[sides[:, 1]]).T))
    kept = rng.choice(np.argsort(lengths)[: edge_count * 5 // 4], edge_count, replace=False)
    names = range(len(points))
    network = Network(names, *sides[kept].T, lengths[kept], np.ones(edge_count), coordinates=points)
    facility = np.isin(names, rng.choice(len(points), 20, replace=False))
    return TravelInterdiction(
        network, demand=rng.integers(0, 100, len(points)), facility=facility, penalty=30_000
    )
