import itertools
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import Network, solve
from interdiction.strategies import BranchAndBound
from interdiction.strategies._prices import open_nodes, root, tree
from interdiction_plugins.mst import MSTInterdiction
from tests import brute
from tests.cases import assert_sound, complete_graph, cut_after, tree_cases
from tests.toys import bundles


@pytest.fixture
def weak_root(monkeypatch):
    """Small cases end at the root. Without it, the tree has to do the work."""
    monkeypatch.setattr(root, "_HEURISTICS_AFTER", (1,))
    monkeypatch.setattr(root._Root, "_run_heuristics", lambda self: None)
    monkeypatch.setattr(tree, "_MOST_PASSES", 2)
    monkeypatch.setattr(tree, "_FIRST_NEIGHBOURHOOD", 5)


@pytest.mark.parametrize("held_edges", [10**6, 60, 0])
@given(tree_cases(most_edges=12))
def test_the_tree_alone_finds_the_optimum_in_any_memory(weak_root, monkeypatch, held_edges, case):
    monkeypatch.setattr(open_nodes, "HELD_EDGES", held_edges)
    result = solve(case.problem, "branch-and-bound")
    assert_sound(case, result, case.optimum())
    assert result.status != "feasible"


@pytest.mark.parametrize("strategy", ["auto", "branch-and-bound", "enumerate", "zenklusen", "tree-knapsack"])
@given(tree_cases(), st.integers(0, 60))
def test_the_bound_is_true_wherever_the_search_is_cut(weak_root, monkeypatch, strategy, case, polls):
    cut_after(monkeypatch, polls)
    assert_sound(case, solve(case.problem, strategy, time_limit=1000), case.optimum())


@pytest.mark.parametrize("seed", range(4))
def test_a_larger_search_agrees_with_enumeration(seed):
    case = complete_graph(8, seed, costly=seed % 2)
    assert solve(case.problem, "branch-and-bound").value == solve(case.problem, "enumerate").value


@pytest.mark.parametrize("seed", range(3))
def test_deep_searches_agree_whatever_their_memory(monkeypatch, seed):
    problem = complete_graph(16, seed).problem
    roomy = solve(problem, "branch-and-bound")
    monkeypatch.setattr(open_nodes, "HELD_EDGES", 200)
    cramped = solve(problem, "branch-and-bound")
    assert (cramped.status, cramped.value) == (roomy.status, roomy.value) == ("optimal", roomy.bound)


def test_a_node_limit_pauses_with_a_bound_that_falls():
    problem = complete_graph(16, 0).problem
    bounds = [solve(problem, BranchAndBound(node_limit=limit)).bound for limit in (0, 10, None)]
    assert bounds[0] >= bounds[1] >= bounds[2] == solve(problem).value
    assert bounds[0] > bounds[2]


def test_the_same_input_gives_the_same_answer():
    rng = random.Random(1)
    tied = [(*pair, rng.randint(1, 3), 1) for pair in itertools.combinations(range(12), 2)]
    first, second = (solve(MSTInterdiction(Network.from_edges(tied), budget=10)) for _ in range(2))
    assert first == second
    assert first.removed


@pytest.mark.parametrize("strategy", ["auto", "branch-and-bound"])
@given(bundles())
def test_a_supermodular_problem_without_a_graph(strategy, problem):
    result = solve(problem, strategy)
    assert result.status == "optimal"
    assert result.value == brute.best_value(problem.worth, problem.prices, problem.budget)
    assert result.value == problem.worth(result.removed)
    assert result.edges == ()
