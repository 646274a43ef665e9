"""Critical nodes, beside the best that is known, a specialised package and the simplest of our searches.

At its top, this file uses only what e0a69f7 has, since a release runs it too.
"""

import csv
import importlib.util
import time

import numpy as np

from interdiction import read, removing_vertices, solve
from interdiction_plugins.trips import ReachInterdiction
from tests.benchmarks.rival import in_release
from tests.benchmarks.tables import header, row

# Each file with its budget and the fewest pairs known. `best.csv` lists the small graphs.
LARGE = [
    ("hepth.txt.gz", 988, 106_276),
    ("condmat.txt.gz", 2313, 2_298_596),
    ("facebook.txt.gz", 404, 420_334),
    ("WattsStrogatz_n1000.txt.gz", 200, 109_677),
    ("openflights.txt.gz", 186, 26_783),
]


def solved(path, budget, time_limit):
    """The pairs that are left, which igraph counts again, the bound, and the seconds."""
    network = read(path, weighted=False)
    result = solve(removing_vertices(ReachInterdiction(network, budget=budget)), time_limit=time_limit)
    graph = network.graph.copy()
    graph.delete_vertices(list(result.removed))
    assert len(result.removed) <= budget
    assert result.value == sum(size * (size - 1) // 2 for size in graph.connected_components().sizes())
    return result.value, result.bound, f"{result.seconds:.1f}"


def by_rebuilding(network, budget, time_limit):
    from interdiction_plugins.trips._critical.rebuilding import Graph, Pieces, rebuild

    tails, heads, _ = network.arcs()
    order, count = np.argsort(tails), network.vertex_count
    starts = tails[order].searchsorted(np.arange(count + 1))
    graph = Graph(starts, heads[order], np.ones(count), float(budget))
    taken, seed = np.ones(count, dtype=bool), 0
    pairs, began = rebuild(graph, taken, Pieces.of(taken), 0, seed), time.perf_counter()
    while time.perf_counter() - began < time_limit:
        seed += 1
        pairs = rebuild(graph, taken, Pieces.of(taken), 100, seed)
    return pairs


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
    found = model.solve(problem="CNP", budget=budget, stopping_criterion=stop, seed=1, display=False)
    return found.best_obj_value


def report(folder, sizes, time_limit, release):
    with (folder / "best.csv").open() as listed:
        small = [
            (each["file"], int(each["budget"]), int(each["best_known"])) for each in csv.DictReader(listed)
        ]
    titles = ["Best known", "Pairs left", "Bound", "Seconds", "Rebuilding alone", "cndetector"]
    header("Network, budget", *titles, *(["Release", "Bound", "Seconds"] if release else []))
    for file, budget, best in (each for size in sizes for each in {"small": small, "large": LARGE}[size]):
        given, network = (str(folder / file), budget, time_limit), read(folder / file, weighted=False)
        ours = solved(*given)
        rivals = [rival(network, budget, time_limit) for rival in (by_rebuilding, by_cndetector)]
        theirs = in_release(release, solved, *given) if release else []
        row(f"{file.split('.')[0]}, {budget:,}", best, *ours, *rivals, *theirs)
