"""Small instances on which prices alone stall, beside an earlier release."""

import random

import igraph
import numpy as np

from interdiction import Network, solve
from interdiction_plugins.disconnection import MaximumComponents
from interdiction_plugins.mst import MSTInterdiction
from tests.benchmarks.instances import complete
from tests.benchmarks.rival import run_release
from tests.benchmarks.tables import header, outcome, row


def ladders(count):
    """After Weninger and Fukasawa: each vertex hangs by rungs of rising weight, and then by a heavy edge."""
    rows = [(0, end, weight, 1) for end in range(1, count + 1) for weight in range(1, count + 1)]
    rows += [(0, end, 1000, 2 * count) for end in range(1, count + 1)]
    return MSTInterdiction(Network.from_edges(rows), budget=2 * count - 1)


def teeth(count):
    """After the same: each vertex hangs by a dear light edge, a cheap one, and a heavy one."""
    hangers = ((0, count - 1), (1, 1), (1000, 2 * count))
    rows = [(0, end, *hanger) for end in range(1, count + 1) for hanger in hangers]
    return MSTInterdiction(Network.from_edges(rows), budget=2 * count - 1)


def shapes(seed):
    """Each with its budgets, its penalty, and the budget at which its pieces are counted too."""
    igraph.set_random_number_generator(random.Random(seed))
    found = [
        ("lattice-20", igraph.Graph.Lattice([20, 20], circular=False), (10, 30), 1000, None),
        ("barabasi-500", igraph.Graph.Barabasi(500, 3), (10,), 1000, None),
        ("small-world-300", igraph.Graph.Watts_Strogatz(1, 300, 3, 0.1), (10, 30), 1000, None),
        ("cubic-200", igraph.Graph.K_Regular(200, 3), (10,), 1000, 30),
        ("torus-12", igraph.Graph.Lattice([12, 12]), (10, 30), 1000, 30),
        ("dense-24", igraph.Graph.Erdos_Renyi(24, 0.6), (30,), 200, 30),
    ]
    igraph.set_random_number_generator(random)
    return found


def problems(seed):
    yield from ((f"ladders-{count}", ladders(count)) for count in (6, 30))
    yield "teeth-30", teeth(30)
    rng = np.random.default_rng(seed)
    for name, graph, budgets, penalty, pieces in shapes(seed):
        tails, heads = np.array(graph.get_edgelist()).T
        network = Network.from_arrays(tails, heads, rng.integers(1, 101, len(tails)))
        for budget in budgets:
            yield f"{name}, budget {budget}", MSTInterdiction(network, budget=budget, penalty=penalty)
        if pieces:
            yield f"{name}, pieces for {pieces}", MaximumComponents(network, budget=pieces)


def complete_graphs(seeds):
    for seed in seeds:
        instance = complete(100, seed, plane=False, costly=False)
        yield f"random-100-unit, seed {seed}", MSTInterdiction(instance.network, budget=instance.budget)


def report(named, release, time_limit):
    """Return whether each side's bound holds the other's value."""
    header("Instance", "Damage", "Gap", "Seconds", *(["Release: gap", "Seconds"] if release else []))
    agree = True
    for name, problem in named:
        result, theirs = solve(problem, time_limit=time_limit), ()
        if release:
            old = run_release(release, problem, time_limit)
            agree &= old.value <= result.bound and result.value <= old.bound
            theirs = outcome(old)
        row(name, result.damage, *outcome(result), *theirs)
    return agree
