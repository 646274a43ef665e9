"""Each method is made to serve sizes that brute force can check, by lowering the sizes at which it starts."""

import math
import random
from itertools import combinations, count
from unittest import mock

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from interdiction import Limits, solve
from interdiction_plugins.tsp import _blocks, _held_karp, _relaxation
from tests import brute
from tests.cases import WEIGHTS, at_most, same
from tests.plugins.tsp.walking import WalkCase, assert_walkable, plane

NOTHING = np.empty(0, dtype=np.int64)


@st.composite
def networks(draw):
    weight = WEIGHTS[draw(st.sampled_from(list(WEIGHTS)))]
    rng = random.Random(draw(st.integers(0, 2**32)))
    pairs = list(combinations(range(rng.randint(7, 10)), 2))
    ends = rng.choices(pairs, k=rng.choice([12, 16, 22, 60]))
    penalty = max(weight(rng), weight(rng)) if rng.random() < 0.3 else None
    return WalkCase([(*pair, weight(rng), 1) for pair in ends], 0, penalty)


def without_heuristic():
    """Branch and cut then has to find the best walk itself."""
    return mock.patch.multiple(
        _blocks, _MOST_FOR_SUBSETS=5, searched_walk=lambda block, *_: 2 * block.spanning[1].astype(np.int64)
    )


def assert_brackets(case, response):
    optimum, tree = case.value(), brute.tree_value(case.edges, (), case.penalty)
    if response.at_worst is None:
        assert response.value == same(optimum)
    else:
        assert at_most(tree, response.value)
        assert at_most(response.value, optimum)
        assert at_most(optimum, response.at_worst)
        assert at_most(response.at_worst, 2 * tree)


@given(networks())
def test_branch_and_cut_is_exact(case):
    with without_heuristic():
        response = case.problem.oracle().respond(NOTHING)
    assert response.at_worst is None
    assert response.value == same(case.value())


@given(networks(), st.sampled_from([0, 2000]))
def test_the_range_of_a_large_block_is_true(case, matrix):
    sizes = {"_MOST_FOR_SUBSETS": 5, "_MOST_FOR_PROGRAMMES": 0, "_MOST_FOR_MATRIX": matrix}
    with mock.patch.multiple(_blocks, **sizes), mock.patch.multiple(_held_karp, _STEPS=10, _NEIGHBOURS=1):
        assert_brackets(case, case.problem.oracle().respond(NOTHING))
        assert_walkable(case, solve(case.problem, "greedy"))


@given(networks(), st.integers(0, 20))
def test_the_range_is_true_wherever_the_time_runs_out(case, polls):
    class Countdown(Limits):
        asked = count()
        seconds_left = property(lambda self: math.inf if next(self.asked) < polls else 0.0)

    with without_heuristic():
        assert_brackets(case, case.problem.oracle().respond_within(NOTHING, Countdown()))


@given(networks())
def test_wrong_prices_from_the_solver_make_no_wrong_claim(case):
    solve, rng = _relaxation.WarmProgram.solve, np.random.default_rng(0)

    def sloppy(*args, **options):
        answer = solve(*args, **options)
        answer.row_prices[:] *= rng.uniform(0.98, 1.1, len(answer.row_prices))
        return answer

    with without_heuristic(), mock.patch.object(_relaxation.WarmProgram, "solve", sloppy):
        assert_brackets(case, case.problem.oracle().respond(NOTHING))


@given(st.integers(0, 2**32))
def test_branching_agrees_with_the_dynamic_programme(seed):
    # Subdivided cubic graphs have fractional relaxations.
    rng = random.Random(seed)
    ring = rng.choice([4, 6, 8, 10])
    spokes = rng.sample(range(ring), ring)
    ends = [(at, (at + 1) % ring) for at in range(ring)] + list(zip(spokes[::2], spokes[1::2], strict=True))
    for vertex in range(ring, 15):
        tail, head = ends.pop(rng.randrange(len(ends)))
        ends += [(tail, vertex), (vertex, head)]
    longest = rng.choice([2, 100])
    edges = [(*pair, rng.randint(longest // 3, longest), 1) for pair in ends]
    problem = WalkCase(edges, 0, None).problem
    with without_heuristic():
        branched = problem.oracle().respond(NOTHING)
    assert (branched.value, branched.at_worst) == (problem.oracle().respond(NOTHING).value, None)


def test_sixty_vertices_are_exact_in_silence_and_the_large_method_comes_close(capfd):
    problem = WalkCase(plane(60, seed=1), 0, None).problem
    exact = problem.oracle().respond(NOTHING)
    assert exact.at_worst is None
    assert capfd.readouterr() == ("", "")
    with mock.patch.object(_blocks, "_MOST_FOR_PROGRAMMES", 0):
        ranged = problem.oracle().respond(NOTHING)
    assert 0.97 * exact.value < ranged.value <= exact.value <= ranged.length < 1.01 * exact.value


def test_a_long_chain_of_small_blocks_is_exact():
    triangles = [
        (2 * at + u, 2 * at + v, w, 1) for at in range(500) for u, v, w in [(0, 1, 3), (1, 2, 4), (0, 2, 5)]
    ]
    response = WalkCase(triangles, 0, None).problem.oracle().respond(np.array([0]))
    assert (response.value, response.at_worst) == (499 * 12 + 18, None)
