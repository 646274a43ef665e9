"""Travel time, reach and critical nodes: on published networks, and on a generated city."""

import csv
import importlib.util
import resource

import attrs
import numpy as np
from scipy import spatial

from interdiction import Network, harden, rank, read, removing_vertices, solve
from interdiction.strategies import Beam
from interdiction_plugins.trips import ReachInterdiction, TravelInterdiction
from tests.benchmarks.tables import header, outcome, row, timed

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


def damages(data, places, time_limit):
    problems = {name: by_trips(data, name) for name in PENALTIES}
    if places:
        rome = read(data / "within/Rome.txt", directed=False, vertices=places)
        problems["Rome"] = TravelInterdiction(rome, penalty=40_000)
        problems["Rome, reach"] = ReachInterdiction(rome, within=10_000)
    header("Network", "Rank", *(f"Budget {budget}" for budget in (1, 2, 3, 5)))
    for name, problem in problems.items():
        results = (solve(attrs.evolve(problem, budget=each), time_limit=time_limit) for each in (1, 2, 3, 5))
        cells = ["{:,.2f}: {}, {}".format(result.damage, *outcome(result)) for result in results]
        row(name, f"{rank(problem).seconds:.2f}", *cells)
    header("Hardening: attack, defence", "Damage undefended", "Defended", "Gap", "Seconds")
    result = harden(attrs.evolve(problems["Anaheim"], budget=3), 3, time_limit=3 * time_limit)
    damage = [round(value - result.baseline, 2) for value in (result.undefended, result.value)]
    row("Anaheim: 3, 3", *damage, *outcome(result))


def pairs_within(data):
    header("Network, limit, budget", "Intact", "Pairs left", "Bound", "Gap", "Seconds")
    for name, limit, budget, seconds in WITHIN:
        network = read(data / f"within/{name}.txt", directed=False)
        problem = removing_vertices(ReachInterdiction(network, within=limit, budget=budget))
        result = solve(problem, time_limit=seconds)
        row(f"{name}, {limit:,}, {budget}", result.baseline, result.value, result.bound, *outcome(result))


def by_cndetector(network, budget, time_limit):
    """The pairs that its best removal leaves, if the package is installed."""
    if importlib.util.find_spec("cndetector") is None:
        return ""
    import cndetector

    model = cndetector.Model()
    for vertex in range(network.vertex_count):
        model.add_node(vertex)
    for tail, head in zip(network.tails.tolist(), network.heads.tolist(), strict=True):
        model.add_edge(tail, head)
    stop = cndetector.MaxRuntime(time_limit)
    return model.solve(
        problem="CNP", budget=budget, stopping_criterion=stop, seed=1, display=False
    ).best_obj_value


def critical_nodes(data, time_limit):
    header("Network, budget", "Best known", "Pairs left", "Bound", "Seconds", "cndetector")
    with (data / "critical-nodes/best.csv").open() as listed:
        for entry in csv.DictReader(listed):
            network, budget = (
                read(data / "critical-nodes" / entry["file"], weighted=False),
                int(entry["budget"]),
            )
            result = solve(
                removing_vertices(ReachInterdiction(network, budget=budget)), time_limit=time_limit
            )
            name, rival = entry["file"].removesuffix(".txt"), by_cndetector(network, budget, time_limit)
            row(
                f"{name}, {budget}",
                int(entry["best_known"]),
                result.value,
                result.bound,
                outcome(result)[1],
                rival,
            )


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


def large_city(edge_count, seed, time_limit):
    problem = attrs.evolve(city(edge_count, seed), budget=5)
    header("Edges", "Rank", "Peak MB", "Damage at 5", "Gap", "Seconds", "Growing and swapping", "Seconds")
    ranking, peak = rank(problem), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    result = solve(problem, time_limit=time_limit)
    grown, seconds = timed(lambda: solve(problem, Beam(width=1), time_limit=time_limit))
    row(
        edge_count,
        f"{ranking.seconds:.2f}",
        peak,
        result.damage,
        *outcome(result),
        grown.damage,
        f"{seconds:.2f}",
    )
