"""A few questions from each table of the benchmark, small enough to ask many times.

This file uses only what e0a69f7 has, since a release runs it too.
"""

import functools
import pathlib
import runpy
import warnings

import attrs

from interdiction import cheapest_removal, harden, read, removing_vertices, solve
from interdiction_plugins.disconnection import MaximumComponents
from interdiction_plugins.mst import MSTInterdiction
from interdiction_plugins.power_flow import PowerFlowInterdiction
from interdiction_plugins.shortest_path import ShortestPathInterdiction
from interdiction_plugins.trips import ReachInterdiction, TravelInterdiction
from interdiction_plugins.tsp import TSPInterdiction
from tests.benchmarks import grids, hardening, instances, linear, on_time, paths, stubborn, trips
from tests.benchmarks.rival import in_release
from tests.benchmarks.tables import header, row


def at(budget, problem, question=solve, **arguments):
    return functools.partial(question, attrs.evolve(problem, budget=budget), **arguments)


def trees(shared):
    for name, problem in (*stubborn.problems(2), *stubborn.complete_graphs([1, 2])):
        yield name, at(problem.budget, problem)
    network, penalty = instances.nearest_neighbours(100_000, 1)
    large = MSTInterdiction(network, penalty=penalty)
    yield "350,000 edges", at(300, large)
    yield "350,000 edges, target", at(0, large, cheapest_removal, target=solve(large).baseline * 1.01)
    germany = read(f"{shared}/data/sndlib/germany50.json", lengths="great-circle")
    yield "germany50, 5 vertices", at(5, removing_vertices(MSTInterdiction(germany, penalty=500)))


def flows(shared):
    data = f"{shared}/data"
    yield "supply, case6468rte, 10", at(10, grids.case(data, "case6468rte"))
    yield "supply, case2383wp, 3 vertices", at(3, removing_vertices(grids.case(data, "case2383wp")))
    for size, kind in ((40, "costs 1 to 10"), (20, "costs as capacities")):
        problem = grids.layered_flow(size, kind, 27, 1)
        yield f"flow, {size} by {size}, {kind}", at(problem.budget, problem)
    for case, budget in (("case24_ieee_rts", 4), ("case240_pserc", 3), ("case240_pserc", 6)):
        network = read(f"{data}/matpower/pglib_opf_{case}__api.m", weighted=False)
        yield f"power flow, {case}, {budget}", at(budget, PowerFlowInterdiction(network))
    network = read(f"{data}/matpower/case1354pegase.m", weighted=False)
    yield "power flow, case1354pegase, 5", at(5, PowerFlowInterdiction(network))


def programs(shared):
    for size, budget in ((10, 50), (20, 20), (20, 50)):
        network, delays = paths.layered_grid(size, 1)
        problem = ShortestPathInterdiction(network, source="s", sink="t", delay=delays)
        yield f"delays, {size} by {size}, {budget}", at(budget, problem)
    for kind, make in linear.KINDS.items():
        yield f"{kind}, 10", at(10, make(1))
    kind = runpy.run_path("docs/examples/knapsack/interdiction_knapsack.py")["KnapsackInterdiction"]
    for path in sorted(pathlib.Path(shared, "data/knapsack").glob("*.ki"))[2::6]:
        problem = kind.from_file(path)
        yield f"knapsack, {path.stem}", at(problem.budget, problem)


def routes(shared):
    data = pathlib.Path(shared, "data")
    for name, budget in (("SiouxFalls", 3), ("Anaheim", 5), ("Winnipeg", 5)):
        yield f"travel, {name}, {budget}", at(budget, trips.by_trips(data, name))
    rome = read(data / "within/Rome.txt", directed=False, vertices=f"{shared}/instances/rome-places.csv")
    yield "travel, Rome, 5", at(5, TravelInterdiction(rome, penalty=40_000))
    yield "reach, Rome, 3", at(3, ReachInterdiction(rome, within=10_000))
    yield (
        "reach, hospitals, 4",
        at(4, ReachInterdiction(on_time.porto_alegre(shared, "hospitals"), within=600)),
    )
    korean = read(data / "within/Korean.txt", directed=False)
    yield "pairs within 50, Korean", at(10, removing_vertices(ReachInterdiction(korean, within=50)))
    for name, budget in (("Ecoli", 15), ("ForestFire_n250", 50)):
        network = read(data / f"critical-nodes/{name}.txt", weighted=False)
        yield f"critical nodes, {name}", at(budget, removing_vertices(ReachInterdiction(network)))
    for name, budget in (("kroA100", 1), ("berlin52", 3), ("att48", 6)):
        yield f"tour, {name}, {budget}", at(budget, TSPInterdiction(read(data / f"tsplib/{name}.tsp")))


def defences(shared):
    published = list(hardening.published(pathlib.Path(shared, "data")))
    for name, problem, defence, gap in (*published[1::2], *list(hardening.grids(1))[2::3]):
        yield f"harden, {name}, {defence}", functools.partial(harden, problem, defence, gap=gap)


def hard_trees(shared):
    for name, problem in stubborn.complete_graphs(range(3, 11)):
        yield name, at(problem.budget, problem)
    for name in ("cubic-200, budget 10", "dense-24, pieces for 30", "torus-12, budget 10"):
        problem = dict(stubborn.problems(1))[name]
        yield f"{name}, seed 1", at(problem.budget, problem)
    complete = instances.complete(20, 1, plane=False, costly=False).network
    yield "complete-20, pieces for 60", at(60, MaximumComponents(complete))
    lines = MSTInterdiction(on_time.entsoe(shared), penalty=10**6)
    yield "ENTSO-E, 50 vertices", at(50, removing_vertices(lines))
    germany = read(f"{shared}/data/sndlib/germany50.json", lengths="great-circle")
    yield "germany50, 7 vertices", at(7, removing_vertices(MSTInterdiction(germany, penalty=500)))
    yield "tour, kroA100, 2", at(2, TSPInterdiction(read(f"{shared}/data/tsplib/kroA100.tsp")))
    yield "tour, att48, 1", at(1, TSPInterdiction(read(f"{shared}/data/tsplib/att48.tsp")))


def hard_routes(shared):
    data = pathlib.Path(shared, "data")
    for name, budget in (("SiouxFalls", 4), ("Winnipeg", 2)):
        yield f"travel, {name}, {budget}", at(budget, trips.by_trips(data, name))
    yield "travel, city of 30,000 roads, 5", at(5, trips.city(30_000, 1))
    yield "reach, clinics, 3", at(3, ReachInterdiction(on_time.porto_alegre(shared, "clinics"), within=300))
    anaheim = read(data / "within/Anaheim.txt", directed=False)
    yield "pairs within 7,709, Anaheim", at(10, removing_vertices(ReachInterdiction(anaheim, within=7709)))
    for name, budget in (("BarabasiAlbert_n500m1", 50), ("WattsStrogatz_n500", 125), ("yeast1", 202)):
        network = read(data / f"critical-nodes/{name}.txt", weighted=False)
        yield f"critical nodes, {name}", at(budget, removing_vertices(ReachInterdiction(network)))


FAMILIES = {
    family.__name__: family for family in (trees, flows, programs, routes, defences, hard_trees, hard_routes)
}


def questions(shared, family):
    """Each by name, as a function that takes the time limit."""
    with warnings.catch_warnings(action="ignore"):
        return dict(FAMILIES[family](shared))


def score(answer):
    """How good it is, where more is better; its gap; and its seconds."""
    if hasattr(answer, "undefended"):
        return abs(answer.undefended - answer.value), answer.gap, answer.seconds
    return (answer.damage if answer.target is None else -answer.cost), answer.gap, answer.seconds


def scores(shared, family, time_limit):
    return {name: score(ask(time_limit=time_limit)) for name, ask in questions(shared, family).items()}


def cells(quality, gap, seconds):
    return f"{abs(quality):,.6g}", f"{gap:.1%}" if gap else "proved", f"{seconds:.2f}"


def report(shared, families, time_limit, release):
    header("Question", "Answer", "Gap", "Seconds", *(["Release", "Gap", "Seconds"] if release else []))
    for family in families:
        asked = str(shared), family, time_limit
        ours, theirs = scores(*asked), in_release(release, scores, *asked) if release else {}
        for name in ours:
            row(name, *cells(*ours[name]), *(cells(*theirs[name]) if release else []))
