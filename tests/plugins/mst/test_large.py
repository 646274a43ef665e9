"""The methods for large networks, with their thresholds lowered, and runs that are stopped early."""

import math
import random
from itertools import combinations

import attrs
import igraph
import numpy as np
import pytest

from interdiction import Network, cheapest_removal, solve
from interdiction.numeric import decimal_places, resolution_of
from interdiction.strategies._prices import core, root
from interdiction_plugins.disconnection import BudgetedDisconnection, MaximumComponents
from interdiction_plugins.mst import MSTInterdiction, _kruskal, _sparse
from interdiction_plugins.tsp import TSPInterdiction
from tests import brute
from tests.cases import COSTS, WEIGHTS, TreeCase, assert_sound, at_most, cut_after, reduced, same


@pytest.fixture
def lowered(monkeypatch):
    monkeypatch.setattr(_kruskal, "LEAST_BATCH", 2)
    monkeypatch.setattr(_sparse, "LEAST_EDGES", 0)
    monkeypatch.setattr(_sparse, "LARGEST_SHARE", 2)
    monkeypatch.setattr(root, "LARGE", 0)
    monkeypatch.setattr(core, "LARGEST_CORE", 1)


def random_case(seed, vertices, edges):
    """A multigraph with loops, at times in pieces, and a budget for few edges."""
    rng = random.Random(seed)
    weight, (kind, cost) = rng.choice([*WEIGHTS.values()]), rng.choice([*COSTS.items()])
    ends = [rng.choices(range(vertices), k=2) for _ in range(edges)]
    if rng.random() < 0.3:
        ends[:4] = [("x", "y")] * 4
    penalty = rng.choice([None, max(weight(rng), weight(rng)), 5 * weight(rng)])
    budget = rng.choice([0.1, 0.2, 0.3] if kind == "decimal" else [1, 2, 2])
    return TreeCase([(*pair, weight(rng), cost(rng)) for pair in ends], budget, penalty)


def points(count):
    rng = random.Random(count)
    places = [(rng.random(), rng.random()) for _ in range(count)]
    pairs = combinations(range(count), 2)
    return Network.from_edges((a, b, round(1000 * math.dist(places[a], places[b]))) for a, b in pairs)


@pytest.mark.parametrize("kind", WEIGHTS)
def test_the_quick_sort_is_the_stable_one(kind):
    rng = random.Random(1)
    weights = np.array([WEIGHTS[kind](rng) for _ in range(5000)] + [math.inf, 0], dtype=float)
    assert np.array_equal(_kruskal.by_weight(weights), weights.argsort(kind="stable"))


def test_the_first_values_alone_do_not_decide_the_grid():
    assert decimal_places(np.append(np.ones(30_000), 0.25), 1e5) == 2
    assert decimal_places(np.append(np.ones(30_000), math.pi), 1e5) is None
    assert [resolution_of(np.append(np.full(30_000, first), 6.0)) for first in (0, 1, 4)] == [6, 1, 2]


@pytest.mark.usefixtures("lowered")
def test_the_operator_agrees_with_igraph():
    for seed in range(30):
        case = attrs.evolve(random_case(seed, 40, 30 + 20 * seed), penalty=None)
        network = case.problem.network
        forest = igraph.Graph.spanning_tree(network.graph, network.weights.tolist(), return_tree=False)
        response = case.problem.oracle().respond(np.arange(0))
        assert sorted(network.weights[response.edges]) == sorted(network.weights[forest])


@pytest.mark.usefixtures("lowered")
def test_successive_forests_change_no_affordable_value():
    thinned = 0
    for seed in range(60):
        case = random_case(seed, 3 + seed % 2, 16)
        if (search := reduced(case.problem)) is not None:
            values = {edges: case.value(edges) for edges, _ in brute.removals(case.costs, case.budget)}
            assert all(search.respond(edges).value == same(value) for edges, value in values.items())
            assert at_most(max(values.values()), search.baseline + search.bound)
            thinned += len(_sparse.needed_edges(search.budget, case.problem.oracle())[0]) < 12
        assert_sound(case, solve(case.problem), case.optimum())
    assert thinned > 20


@pytest.mark.usefixtures("lowered")
@pytest.mark.parametrize("passes", [1, 64])
def test_the_bound_of_a_core_holds_for_all_edges(monkeypatch, passes):
    cores, original = [], core.core_of
    monkeypatch.setattr(root, "core_of", lambda *given: cores.append(original(*given)) or cores[-1])
    monkeypatch.setattr(root, "_HEURISTICS_AFTER", (passes, 200))
    monkeypatch.setattr(root, "_PASSES_ON_CORE", passes)
    for seed in range(80):
        case = random_case(seed, 8, 15)
        assert_sound(case, solve(case.problem), case.optimum())
    assert sum(each is not None and len(each.places) < 10 for each in cores) > 10


def test_a_dense_network_gives_the_same_answers_as_without_forests(monkeypatch):
    problem = MSTInterdiction(points(70), budget=3)

    def answers():
        value = solve(problem).value
        return value, cheapest_removal(problem, value).cost

    thinned = answers()
    monkeypatch.setattr(_sparse, "LEAST_EDGES", math.inf)
    assert thinned == answers()


@pytest.mark.usefixtures("lowered")
@pytest.mark.parametrize("polls", [0, 3, 8])
def test_a_stopped_run_has_the_best_single_loss(monkeypatch, polls):
    for seed in range(40):
        case = random_case(seed, 5, 14)
        cut_after(monkeypatch, polls)
        result = solve(case.problem, time_limit=1000)
        assert_sound(case, result, case.optimum())
        singles = [at for at, cost in enumerate(case.costs) if cost <= case.budget]
        assert all(at_most(case.value([edge]), result.value) for edge in singles)


@pytest.mark.parametrize("kind", [MSTInterdiction, BudgetedDisconnection, MaximumComponents, TSPInterdiction])
def test_so_has_a_problem_that_reduces_to_trees(monkeypatch, kind):
    network = Network.from_edges([("a", "b", 1), ("b", "c", 4), ("a", "c", 4), ("c", "d", 1)])
    cut_after(monkeypatch, 0)
    assert solve(kind(network, budget=1), time_limit=1000).removed == (3,)


def test_a_stopped_run_on_a_dense_network_has_a_bound(monkeypatch):
    network = points(70)
    best = [solve(MSTInterdiction(network, budget=budget)).value for budget in (1, 3)]
    cut_after(monkeypatch, 0)
    one, three = (solve(MSTInterdiction(network, budget=budget), time_limit=1000) for budget in (1, 3))
    assert one.value == one.bound == three.value == best[0]
    assert best[1] <= three.bound < math.inf


@pytest.mark.parametrize("penalty", [None, 2000])
@pytest.mark.parametrize("budget", [1, 4])
def test_a_stopped_target_takes_few_edges(monkeypatch, penalty, budget):
    problem = MSTInterdiction(points(30), budget=budget, penalty=penalty)
    target = solve(problem).value
    cut_after(monkeypatch, 0)
    result = cheapest_removal(problem, target, time_limit=1000)
    assert result.value >= target
    assert result.bound <= budget <= result.cost <= budget**2
