"""The worst closures in real cities and in a generated one.

This file uses only what e0a69f7 has, since a release runs it too.
"""

import pathlib
import warnings

import attrs
import numpy as np

from interdiction import harden, read, removing_vertices, solve
from interdiction_plugins.trips import ReachInterdiction, TravelInterdiction
from tests.benchmarks import on_time, trips
from tests.benchmarks.rival import in_release
from tests.benchmarks.tables import header, outcome, row


def reach(places, within):
    return lambda shared: ReachInterdiction(on_time.porto_alegre(shared, places), within=within)


def travel(places):
    return lambda shared: TravelInterdiction(on_time.porto_alegre(shared, places), penalty=3600)


def rome(shared):
    places = f"{shared}/instances/rome-places.csv"
    return read(f"{shared}/data/within/Rome.txt", directed=False, vertices=places)


def by_trips(name):
    return lambda shared: trips.by_trips(pathlib.Path(shared, "data"), name)


def with_costs(shared):
    problem = travel("clinics")(shared)
    costs = np.random.default_rng(1).integers(1, 11, problem.network.edge_count)
    return attrs.evolve(problem, network=attrs.evolve(problem.network, costs=costs))


def with_delays(shared):
    problem = travel("clinics")(shared)
    return attrs.evolve(problem, delay=2 * problem.network.weights)


# Each problem, with its budgets and its time limit.
QUESTIONS = {
    "hospitals within 900": (reach("hospitals", 900), (2, 3), 15),
    "hospitals within 600": (reach("hospitals", 600), (2, 3), 15),
    "clinics within 300": (reach("clinics", 300), (2, 3, 4, 5, 8), 15),
    "travel to hospitals": (travel("hospitals"), (2, 3), 15),
    "travel to clinics": (travel("clinics"), (2, 3, 4, 5), 15),
    "travel to clinics, costs of 1 to 10": (with_costs, (10,), 15),
    "travel to clinics, tripled times": (with_delays, (3,), 15),
    "travel to clinics, vertices": (lambda shared: removing_vertices(travel("clinics")(shared)), (3,), 15),
    "Sioux Falls": (by_trips("SiouxFalls"), (3, 5), 15),
    "Anaheim": (by_trips("Anaheim"), (3, 5), 15),
    "Winnipeg": (by_trips("Winnipeg"), (2, 3, 5), 30),
    "Rome": (lambda shared: TravelInterdiction(rome(shared), penalty=40_000), (3, 5), 30),
    "Rome within 10,000": (lambda shared: ReachInterdiction(rome(shared), within=10_000), (3, 5), 15),
    "Berlin Center": (on_time.berlin, (1, 2, 3), 60),
    "generated city": (lambda _: trips.city(100_000, 1), (2, 3, 5), 60),
}
# The problem, the attack and the defence.
DEFENCES = [("clinics within 300", 2, 3), ("travel to clinics", 3, 3), ("Anaheim", 3, 3)]


def posed(shared, name, budget):
    with warnings.catch_warnings(action="ignore"):
        return attrs.evolve(QUESTIONS[name][0](shared), budget=budget)


def solved(shared, name, budget):
    result = solve(posed(shared, name, budget), time_limit=QUESTIONS[name][2])
    return round(result.damage), *outcome(result)


def hardened(shared, name, budget, defence):
    result = harden(posed(shared, name, budget), defence, time_limit=20)
    return round(abs(result.value - result.baseline)), *outcome(result)


def report(shared, only, release):
    header("Problem, budget", "Damage", "Gap", "Seconds", *(["Release", "Gap", "Seconds"] if release else []))
    asked = [(solved, name, budget) for name, (_, budgets, _) in QUESTIONS.items() for budget in budgets]
    for question, name, *numbers in (*asked, *((hardened, *each) for each in DEFENCES)):
        if not only or any(word in name for word in only):
            given = str(shared), name, *numbers
            title = f"{name}, " + ", defence ".join(map(str, numbers))
            row(title, *question(*given), *(in_release(release, question, *given) if release else []))
