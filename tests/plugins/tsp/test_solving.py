import math
import pickle
import subprocess
import sys
from itertools import combinations, pairwise, permutations
from unittest import mock

import pytest
from hypothesis import given

from interdiction import InputError, Network, cheapest_removal, front, rank, solve
from interdiction_plugins.mst import MSTInterdiction
from interdiction_plugins.tsp import TSPInterdiction
from tests import brute
from tests.cases import assert_sound, at_most, same, tree_cases
from tests.plugins.tsp.walking import WalkCase, assert_walkable, plane

STRATEGIES = ["auto", "enumerate", "greedy", "lagrangian", "branch-and-bound", "zenklusen", "tree-knapsack"]
cases = tree_cases(most_edges=10).map(WalkCase.like)


@given(cases)
def test_every_strategy_is_sound_and_the_exact_ones_prove_the_optimum(case):
    optimum = case.optimum()
    for strategy in STRATEGIES:
        result = solve(case.problem, strategy)
        assert_sound(case, result, optimum)
        assert (result.status == "disconnected") == (optimum == math.inf)
        assert result.status != "feasible" or strategy not in ("auto", "enumerate")
        if optimum < math.inf:
            assert result.details["exact"]
            assert_walkable(case, result)
            tree = brute.tree_value(case.edges, result.removed, case.penalty)
            assert at_most(tree, result.value)
            assert at_most(result.value, 2 * tree)


@given(cases)
def test_the_ranking_and_the_cheapest_removal(case):
    for loss in rank(case.problem):
        assert loss.value == same(case.value({loss.index}))
    target = case.optimum()
    least = min(
        cost for edges, cost in brute.removals(case.costs, case.budget) if case.value(edges) >= target
    )
    assert cheapest_removal(case.problem, float(target)).cost == same(least)


@pytest.mark.parametrize(
    ("strategy", "ratio"), [("zenklusen", 28), ("tree-knapsack", 8), ("branch-and-bound", 2)]
)
def test_the_trees_guarantee_doubles_and_its_bound_is_beaten(strategy, ratio):
    case = WalkCase(plane(12, seed=1), 3, None)
    result = solve(case.problem, strategy)
    assert result.guarantee == ratio
    assert result.bound < 2 * solve(MSTInterdiction(case.problem.network, budget=3)).value


def test_three_removals_from_eight_vertices_are_proved():
    case = WalkCase(plane(8, seed=2), 3, None)
    result = solve(case.problem)
    assert result.status == "optimal"
    assert result.value == case.value(result.removed)
    # A removal that spares a tour of the complete graph leaves no more than that tour's length.
    number = {frozenset(edge[:2]): at for at, edge in enumerate(case.edges)}
    tours = [
        {number[frozenset(leg)] for leg in pairwise((0, *rest, 0))} for rest in permutations(range(1, 8))
    ]
    short = [tour for tour in tours if sum(case.edges[at][2] for at in tour) <= result.value]
    for removed in combinations(range(28), 3):
        assert any(tour.isdisjoint(removed) for tour in short) or case.value(removed) <= result.value


def test_the_beam_reaches_the_optimum_that_greedy_misses():
    problem = WalkCase(plane(12, seed=3), 4, None).problem
    assert solve(problem, "greedy").value < solve(problem, "beam").value == solve(problem, "enumerate").value


def test_the_same_input_gives_the_same_answer():
    problem = WalkCase(plane(18, seed=4), 1, None).problem
    assert solve(problem) == solve(pickle.loads(pickle.dumps(problem)))


def test_a_large_network_is_cut_too():
    ring = [(at, (at + step) % 7000) for at in range(7000) for step in (1, 2, 3)]
    problem = TSPInterdiction(Network.from_edges(ring), budget=6)
    with mock.patch("interdiction_plugins.tsp._blocks.held_karp", return_value=0):
        assert solve(problem, "zenklusen").status == "disconnected"


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_cut_is_minimal_and_the_report_suggests_a_penalty(strategy):
    halves = [(f"{side}{u}", f"{side}{v}", w) for side in "ab" for u, v, w, _ in plane(8, seed=5)]
    network = Network.from_edges([("a0", "b0", 9), ("a1", "b1", 9), *halves])
    result = solve(TSPInterdiction(network, budget=5), strategy)
    assert (result.status, result.removed, result.value) == ("disconnected", (0, 1), math.inf)
    assert "--penalty" in str(result)
    assert "walks" not in result.details


def test_jumps_are_shown_apart_from_edges():
    result = solve(TSPInterdiction(Network.from_edges([("a", "b", 1), ("b", "c", 2)]), budget=1, penalty=10))
    assert (result.removed, result.baseline, result.value) == ((0,), 6, 22)
    assert sorted(result.details["walk_edges"][0], key=str) == [1, "jump", "jump"]
    assert "Jumps: 2" in str(result)


@pytest.mark.parametrize("penalty", [None, 100])
@pytest.mark.parametrize(
    ("edges", "vertices", "value", "walks"),
    [
        ([], ["a"], 0, [["a"]]),
        ([("a", "a", 4)], [], 0, [["a"]]),
        ([("a", "b", 0.1), ("a", "b", 0.35)], ["c"], 0.7, [["c"], ["a", "b", "a"]]),
        ([("a", "b", 0), ("a", "b", 0)], [], 0, [["a", "b", "a"]]),
    ],
)
def test_the_smallest_networks(edges, vertices, value, walks, penalty):
    network = Network.from_edges(edges, vertices=vertices)
    result = solve(TSPInterdiction(network, budget=1, penalty=penalty))
    assert result.status == "optimal"
    assert (result.value, result.details["walks"]) == (value, walks)


@pytest.mark.parametrize("penalty", [None, 2000])
def test_no_time_gives_a_true_range(penalty):
    case = WalkCase(plane(25, seed=6), 2, penalty)
    hurried = solve(case.problem, time_limit=0)
    assert_walkable(case, hurried)
    assert (hurried.status, hurried.details["exact"]) == ("feasible", False)
    span = hurried.details["baseline_range"]
    assert hurried.baseline == span["from"] < case.problem.oracle().respond([]).value < span["to"]


def test_bad_input_is_refused():
    with pytest.raises(InputError, match="penalty"):
        TSPInterdiction(Network.from_edges([("a", "b")]), penalty=-1)
    with pytest.raises(InputError, match="--undirected"):
        TSPInterdiction(Network.from_edges([("a", "b")], directed=True))
    with pytest.raises(InputError, match="larger unit"):
        solve(TSPInterdiction(Network.from_edges([("a", "b", 2**52), ("b", "c", 1)]), budget=0))


def test_importing_the_plugin_loads_nothing_heavy():
    code = "import sys, interdiction_plugins.tsp; print({'scipy', 'numba', 'igraph'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_target_ends_with_a_strategy_that_is_exact_only_for_the_tree():
    problem = TSPInterdiction(Network.from_edges([("b", "a", 5, 2), ("d", "b", 4, 1)]), penalty=9)
    assert cheapest_removal(problem, 27, "branch-and-bound", time_limit=None).value == 27


@pytest.mark.parametrize("penalty", [None, 200])
def test_a_front_through_ranges_is_not_proved(penalty):
    network = Network.from_edges(
        [(a, b, 1 + (a * 37 + b * b * 11) % 97) for a, b in combinations(range(16), 2)]
    )
    problem = TSPInterdiction(network, penalty=penalty)
    shortest, hasty = problem.oracle().respond([]).value, front(problem, up_to=0, time_limit=0)
    assert hasty.baseline < shortest
    assert not hasty.proved
    assert all(value >= shortest for _, value in hasty.envelope)
