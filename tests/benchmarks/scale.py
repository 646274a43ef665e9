"""Time and memory on large geometric networks, sparse and complete, in units of one igraph spanning tree."""

import multiprocessing
import pathlib
import resource
import statistics
import tempfile
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from interdiction import rank, read, solve
from interdiction_plugins.mst import MSTInterdiction
from tests.benchmarks.instances import nearest_neighbours
from tests.benchmarks.tables import timed


def write(path, vertices, seed):
    network, penalty = nearest_neighbours(vertices, seed)
    rows = np.column_stack([network.tails, network.heads, network.weights, network.costs])
    np.savetxt(path, rows, "%d,%d,%.17g,%d", header="from,to,length,cost", comments="")
    return penalty


def write_points(path, points, seed):
    """A TSPLIB file, which stands for the complete graph."""
    places = np.random.default_rng(seed).integers(0, 15_000, (points, 2))
    header = f"NAME: points\nTYPE: TSP\nDIMENSION: {points}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION"
    rows = np.column_stack([np.arange(1, points + 1), places])
    np.savetxt(path, rows, "%d", header=header, footer="EOF", comments="")


def measure(path, budget, penalty):
    network, reading = timed(lambda: read(path))
    problem = MSTInterdiction(network, budget=budget, penalty=penalty)
    near = solve(problem, gap=0.01, time_limit=600)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    weights = network.weights.tolist()
    tree = statistics.median(
        timed(lambda: network.graph.spanning_tree(weights, return_tree=False))[1] for _ in range(3)
    )
    ranking, best = rank(problem), solve(problem, time_limit=120)
    proof = f"gap {best.gap:.4%}" if best.gap else f"{best.seconds / tree:.1f}"
    return (
        f"| {network.edge_count:,} | {budget:,} | {reading:.1f} | {tree:.3f} "
        f"| {near.seconds:.2f} ({near.seconds / tree:.1f}) "
        f"| {megabytes:.0f} | {best.seconds:.2f} ({proof}) "
        f"| {ranking.seconds:.2f} ({ranking.seconds / tree:.1f}) |"
    )


def report(sizes, points, budget, seed):
    print(
        "| Edges | Budget | Reading | One tree | To a gap of 1% (trees) | Peak MB "
        "| To the optimum (trees) | Ranking (trees) |"
    )
    print("|--:" * 8 + "|")
    # A fresh process for each step, so that the peak of memory is its own.
    context = multiprocessing.get_context("spawn")
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool,
    ):
        path = pathlib.Path(folder, "points.tsp")
        for count in points:
            write_points(path, count, seed)
            print(pool.submit(measure, path, budget or 6, None).result(), flush=True)
        path = pathlib.Path(folder, "network.csv")
        for vertices in sizes:
            penalty = pool.submit(write, path, vertices, seed).result()
            print(pool.submit(measure, path, budget or max(vertices // 300, 1), penalty).result(), flush=True)
