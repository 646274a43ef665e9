"""Parts, counts and the pigeonhole, each alone and with its thresholds lowered, against brute force."""

import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import Strategy, SupermodularOracle, solve
from interdiction.strategies import BranchAndBound
from interdiction.strategies._prices import counting, pigeonhole, portfolio, tree
from interdiction.strategies._prices.parts import ByParts
from interdiction.strategies._prices.subproblem import Subproblem
from interdiction.testing import check_problem
from interdiction_plugins.mst import MSTInterdiction
from interdiction_plugins.mst._minor import ForestMinor
from tests.cases import COSTS, WEIGHTS, TreeCase, assert_sound, complete_graph, cut_after, tree_cases


class Alone(Strategy):
    """One remedy on a root that has had one pass and no heuristics, so that it has all the work to do."""

    needs = (SupermodularOracle,)

    def __init__(self, make):
        self.make, self.steps = make, 0

    def run(self, search):
        root = Subproblem.whole(search)
        root.take_pass(search, 1)
        if root.bound < search.cutoff or not len(root.edges):
            root.take_pass(search, 1)
            search.prove(root.bound)
            return
        prover = self.make(search, root)
        while not search.finished:
            prover.step()
            self.steps += 1
            search.prove(prover.bound)


def by_parts(search, root):
    return ByParts(search, root, root.minor.parts(), portfolio.explore)


def by_counting(search, root):
    leading = root.minor.leading_count()
    if leading is None:
        return tree.Tree(search, root)
    return counting.Counting(
        search, root, leading, portfolio.explore, lambda capped: tree.Tree(search, capped)
    )


def by_pigeonhole(search, root):
    return pigeonhole.Pigeonhole(
        search, root, pigeonhole.classes_of(root), lambda child: tree.Tree(search, child)
    )


@pytest.fixture(autouse=True)
def _lowered(monkeypatch):
    monkeypatch.setattr(pigeonhole, "LEAST_CLASS", 0)
    monkeypatch.setattr(pigeonhole, "SMALL_SHARE", 0.9)
    monkeypatch.setattr(pigeonhole, "_PASSES", 9)
    monkeypatch.setattr(counting, "_PASSES", 9)


@st.composite
def clusters(draw):
    """Small blocks that share a vertex, and now and then an edge between two."""
    weight = WEIGHTS[draw(st.sampled_from(tuple(WEIGHTS)))]
    cost = COSTS[draw(st.sampled_from(["unit", "whole", "decimal", "free and protected"]))]
    rng = random.Random(draw(st.integers(0, 2**32)))
    ends = [rng.sample(["hub", f"a{block}", f"b{block}"], 2) for block in range(3) for _ in range(4)]
    edges = [(*pair, weight(rng), cost(rng)) for pair in ends + [("a0", "a1")] * rng.randint(0, 1)]
    budget = sum(edge[3] for edge in rng.sample(edges, 4) if edge[3] < math.inf)
    return TreeCase(edges, round(budget, 1), 3 * max(edge[2] for edge in edges))


CASES = {
    by_parts: clusters(),
    by_counting: st.one_of(clusters(), tree_cases(penalties=(True,), most_edges=12)),
    by_pigeonhole: tree_cases(most_edges=13),
}


@pytest.mark.parametrize("make", CASES, ids=lambda make: make.__name__)
@pytest.mark.hypothesis
def test_each_proves_the_optimum_and_is_true_wherever_it_is_cut(monkeypatch, make):
    alone = Alone(make)

    @given(CASES[make], st.integers(0, 30))
    def check(case, polls):
        optimum, result = case.optimum(), solve(case.problem, alone, time_limit=20)
        assert_sound(case, result, optimum)
        assert result.status != "feasible"
        cut_after(monkeypatch, polls)
        assert_sound(case, solve(case.problem, alone, time_limit=1000), optimum)

    check()
    assert alone.steps > 30


@pytest.mark.parametrize("seed", range(4))
def test_all_at_once_agree_with_the_plain_tree(monkeypatch, seed):
    problem = complete_graph(13, seed, costly=seed % 2).problem
    plain = solve(problem, Alone(tree.Tree))
    for name in ("PARTS_AFTER", "COUNT_AFTER", "PIGEONHOLE_AFTER", "LEAST_STEP"):
        monkeypatch.setattr(portfolio, name, 0)
    monkeypatch.setattr(portfolio, "LARGEST_PART", 0.99)
    assert solve(problem, "branch-and-bound").bound == plain.value == plain.bound


def test_ladders_fall_into_parts():
    rungs = [(0, end, weight, 1) for end in range(1, 13) for weight in range(1, 13)]
    problem = TreeCase(rungs, 23, 1000).problem
    result = solve(problem, BranchAndBound(node_limit=200))
    assert (result.status, result.damage) == ("optimal", 999 + 11)


@pytest.mark.parametrize(
    ("method", "wrong"),
    [
        ("parts", lambda minor: np.arange(len(minor.weights))),
        (
            "leading_count",
            lambda minor, right=ForestMinor.leading_count: (
                (found := right(minor)) and (3 * found[0], found[1])
            ),
        ),
    ],
)
def test_the_kit_catches_a_wrong_minor(monkeypatch, method, wrong):
    monkeypatch.setattr(ForestMinor, method, wrong)
    with pytest.raises(AssertionError, match=f"fails the check of Minor.{method}"):
        check_problem(lambda network, budget: MSTInterdiction(network, budget=budget, penalty=12))
