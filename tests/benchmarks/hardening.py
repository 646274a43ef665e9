"""Hardening, beside the textbook method of branching on each worst attack."""

import math
import time

import attrs
import numpy as np

from interdiction import harden, read, solve
from interdiction_plugins.max_flow import MaxFlowInterdiction
from interdiction_plugins.mst import MSTInterdiction
from interdiction_plugins.shortest_path import ShortestPathInterdiction
from tests.benchmarks.paths import layered_grid
from tests.benchmarks.tables import header, outcome, row, timed
from tests.plugins.max_flow.two_terminal import grid


def by_branching(problem, defence, time_limit):
    """A better defence must harden an edge of the worst attack. The least damage, or None if time is up."""
    deadline = time.perf_counter() + time_limit

    def least(hardened, barred):
        costs = problem.network.costs.copy()
        costs[hardened] = math.inf
        guarded = attrs.evolve(problem, network=attrs.evolve(problem.network, costs=costs))
        attack = solve(guarded, time_limit=max(deadline - time.perf_counter(), 0))
        if time.perf_counter() > deadline:
            raise TimeoutError
        edges = [edge for edge in attack.removed if edge not in barred and len(hardened) < defence]
        below = (least([*hardened, edge], barred | {*edges[:at]}) for at, edge in enumerate(edges))
        return min([attack.damage, *below])

    try:
        return least([], set())
    except TimeoutError:
        return None


def published(data):
    """The problem, the defence and the gap to reach."""
    germany = read(data / "sndlib/germany50.json", lengths="great-circle")
    for budget in (4, 8):
        yield "germany50", MSTInterdiction(germany, budget=budget, penalty=500), budget, 0
    for name, defence in (("berlin52", 5), ("berlin52", 15), ("kroA100", 10)):
        yield name, MSTInterdiction(read(data / f"tsplib/{name}.tsp"), budget=10), defence, 0
    yield (
        "Rome",
        MSTInterdiction(read(data / "roads/rome99.gr", directed=False), budget=20, penalty=5000),
        20,
        0.01,
    )
    lines = read(data / "grid/entsoe-lines.csv", weight="length", cost="circuits")
    for budget in (20, 100):
        yield "ENTSO-E", MSTInterdiction(lines, budget=budget, penalty=10**6), budget, 0.01


def grids(seed):
    ends, (layers, delays) = {"source": "s", "sink": "t"}, layered_grid(10, seed)
    pipes = grid(10, seed, cost=lambda _: 1)
    for size in (3, 5, 8):
        yield "Path, 10 by 10", ShortestPathInterdiction(_unit_costs(layers), budget=size, **ends), size, 0
    for size in (3, 5, 8):
        delayed = ShortestPathInterdiction(_unit_costs(layers), budget=size, delay=delays, **ends)
        yield "Delays, 10 by 10", delayed, size, 0
    for size in (3, 5, 8):
        yield "Flow, 10 by 10", MaxFlowInterdiction(pipes, budget=size, **ends), size, 0


def _unit_costs(network):
    return attrs.evolve(network, costs=np.where(np.isfinite(network.costs), 1, math.inf))


def report(cases, time_limit, textbook_limit):
    """Return whether the two methods agree wherever both finish."""
    header("Network: attack, defence", "Damage undefended", "Defended", "Gap", "Seconds", "Branching")
    agree = True
    for name, problem, defence, gap in cases:
        result = harden(problem, defence, time_limit=time_limit, gap=gap)
        least, seconds = timed(lambda: by_branching(problem, defence, textbook_limit))  # noqa: B023
        damages = [
            round(abs(value - result.baseline), 2)
            for value in (result.undefended, result.value, result.bound)
        ]
        agree &= least is None or damages[2] <= round(least, 2) <= damages[1]
        theirs = f">{textbook_limit:g}" if least is None else f"{seconds:.2f}"
        row(f"{name}: {problem.budget:g}, {defence}", *damages[:2], *outcome(result), theirs)
    return agree
