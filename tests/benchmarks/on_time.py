"""Every question on the largest real network of each problem, with limits that are too short.

This file uses only what e0a69f7 has, since a release runs it too.
"""

import itertools
import warnings

import attrs
import numpy as np

from interdiction import (
    InterdictionError,
    cheapest_removal,
    front,
    harden,
    rank,
    read,
    removing_vertices,
    solve,
)
from interdiction_plugins.disconnection import BudgetedDisconnection
from interdiction_plugins.max_flow import MaxFlowInterdiction, SupplyInterdiction
from interdiction_plugins.mst import MSTInterdiction
from interdiction_plugins.power_flow import PowerFlowInterdiction
from interdiction_plugins.shortest_path import ShortestPathInterdiction
from interdiction_plugins.trips import ReachInterdiction, TravelInterdiction
from interdiction_plugins.tsp import TSPInterdiction
from tests.benchmarks.rival import in_release
from tests.benchmarks.tables import header, row, timed


def entsoe(shared):
    return read(f"{shared}/data/grid/entsoe-lines.csv", weight="length")


def france(shared):
    return read(f"{shared}/data/matpower/case6468rte.m", weighted=False)


def porto_alegre(shared, places=None):
    vertices = places and f"{shared}/instances/porto-alegre-{places}.csv"
    return read(f"{shared}/instances/porto-alegre.csv", weight="seconds", directed=True, vertices=vertices)


def berlin(shared):
    network = read(f"{shared}/data/tntp/berlin-center_net.tntp.gz", weight="free_flow_time")
    return TravelInterdiction(network, trips=f"{shared}/data/tntp/berlin-center_trips.tntp.gz", penalty=3000)


def across(network):
    """Two junctions far apart, each with many ways in and out."""
    graph = network.graph
    degrees = np.minimum(graph.indegree(), graph.outdegree())
    hubs = np.argsort(-degrees, kind="stable")[:30].tolist()
    hops = np.nan_to_num(np.array(graph.distances(hubs, hubs), dtype=float), posinf=0)
    source, sink = np.unravel_index(hops.argmax(), hops.shape)
    return {"source": network.vertices[hubs[source]], "sink": network.vertices[hubs[sink]]}


def between(kind, network, **fields):
    return kind(network, **across(network), **fields)


PROBLEMS = {
    "mst, ENTSO-E": lambda at: MSTInterdiction(entsoe(at), penalty=10**6),
    "bgd, ENTSO-E": lambda at: BudgetedDisconnection(entsoe(at)),
    "tsp, ENTSO-E": lambda at: TSPInterdiction(entsoe(at), penalty=10**6),
    "tsp, pr1002": lambda at: TSPInterdiction(read(f"{at}/data/tsplib/pr1002.tsp")),
    "shortest-path, Porto Alegre": lambda at: between(
        ShortestPathInterdiction, porto_alegre(at), penalty=7200
    ),
    "max-flow, Berlin Center": lambda at: between(
        MaxFlowInterdiction, read(f"{at}/data/tntp/berlin-center_net.tntp.gz", weight="capacity")
    ),
    "supply, case6468rte": lambda at: SupplyInterdiction(france(at)),
    "power-flow, case6468rte": lambda at: PowerFlowInterdiction(france(at)),
    "power-flow by vertices": lambda at: removing_vertices(PowerFlowInterdiction(france(at))),
    "travel, Berlin Center": berlin,
    "reach, hospitals": lambda at: ReachInterdiction(porto_alegre(at, "hospitals"), within=900),
    "reach, all pairs": lambda at: ReachInterdiction(porto_alegre(at)),
    "reach, pairs within 600": lambda at: ReachInterdiction(porto_alegre(at), within=600),
    "critical nodes, condmat": lambda at: removing_vertices(
        ReachInterdiction(read(f"{at}/data/critical-nodes/condmat.txt.gz", weighted=False))
    ),
}


def by_target(problem, limit, baseline):
    """The target is a thousandth of the baseline away."""
    target = baseline * (0.999 if problem.lowers_value else 1.001)
    return cheapest_removal(problem, target, time_limit=limit).damage


def by_front(problem, limit, _):
    traced = front(problem, up_to=5, time_limit=limit)
    return abs(traced.points[-1].value - traced.baseline)


QUESTIONS = {
    "solve": lambda problem, limit, _: solve(problem, time_limit=limit).damage,
    "target": by_target,
    "front": by_front,
    "rank": lambda problem, limit, _: rank(problem, time_limit=limit).damages.max(initial=0),
    "harden": lambda problem, limit, _: harden(problem, 2, time_limit=limit).undefended_attack.damage,
}


def posed(shared, name, budget):
    with warnings.catch_warnings(action="ignore"):
        problem = attrs.evolve(PROBLEMS[name](shared), budget=budget)
    problem.warm_up()
    return problem


def asked(shared, name, questions, limits):
    """The seconds of a response, and each question's damage and seconds by the wall clock at each limit."""
    problem = posed(shared, name, 3)
    baseline, response = solve(problem, time_limit=0).baseline, 0.0
    if not name.startswith("tsp"):  # Its operator takes whatever time it is given.
        oracle = problem.oracle()
        response = timed(lambda: oracle.respond(np.arange(0)))[1]
    answers = []
    for limit, question in itertools.product(limits, questions):
        try:
            damage, seconds = timed(lambda: QUESTIONS[question](problem, limit, baseline))  # noqa: B023
        except InterdictionError:
            damage, seconds = 0, 0
        answers.append((float(damage), seconds))
    return response, answers


def report(shared, names, questions, limits, release):
    """Return whether every answer was on time and did damage."""
    header("Problem, limit", "Response", *questions)
    is_met = True
    for name, python in itertools.product(names, [None, *([release] if release else [])]):
        given = str(shared), name, questions, limits
        response, answers = in_release(python, asked, *given) if python else asked(*given)
        for at, limit in enumerate(limits):
            cells = []
            for damage, seconds in answers[at * len(questions) : (at + 1) * len(questions)]:
                is_late = seconds > limit + 1 + 2 * response
                cells.append(f"{damage:,.0f} in {seconds:.1f} s" + (", late" if is_late else ""))
                is_met &= python is not None or (damage > 0 and not is_late)
            row(f"{name}, {limit:g} s" + (" (release)" if python else ""), f"{response:.2f}", *cells)
    return is_met


def solved(shared, name, budget, limit):
    result = solve(posed(shared, name, budget), time_limit=limit)
    return round(result.damage), f"{result.gap:.1%}", f"{result.seconds:.1f}"


def by_budget(shared, names, budgets, limit, release):
    header("Problem, budget", "Damage", "Gap", "Seconds", *(["Release", "Gap", "Seconds"] if release else []))
    for name, budget in itertools.product(names, budgets):
        given = str(shared), name, budget, limit
        row(f"{name}, {budget}", *solved(*given), *(in_release(release, solved, *given) if release else []))
