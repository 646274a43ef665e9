"""Refuting and rating without a program, on stressed grids, where repairs fail and losses help."""

import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import Limits, Members, rank, removing_groups, removing_vertices, solve
from interdiction_plugins.power_flow import _circuit
from interdiction_plugins.power_flow._program import Program
from tests.plugins.power_flow.grids import grid, served, stressed_grid

seeds = st.integers(0, 2**32)


def refuted(oracle, removed, wanted, value):
    members = Members.alone(oracle.edge_count)
    return oracle.refute(members, np.array(removed, dtype=int), np.array(wanted), value, Limits())


@given(seeds)
def test_nothing_is_refuted_by_a_value_that_it_misses(seed):
    rng = random.Random(seed)
    problem = stressed_grid(rng, rng.randint(5, 11))
    oracle, lines = problem.oracle(), range(problem.network.edge_count)
    removed = sorted(rng.sample(lines, rng.randint(0, 3)))
    wanted = [line for line in lines if line not in removed]
    values = np.array([served(problem, [*removed, line]) for line in wanted])
    before, losses = served(problem, removed), oracle.single_losses(np.array(removed, dtype=int))
    assert oracle.respond(np.array(removed, dtype=int)).value == pytest.approx(before, abs=1e-5)
    assert losses is None or losses.damage[wanted] == pytest.approx(before - values, abs=1e-5)
    for value in {*values + 2e-5}:
        found = refuted(oracle, removed, wanted, value)
        assert found is None or not (found & (values < value)).any()


@pytest.mark.parametrize("seed", range(6))
def test_the_worst_pair_of_lines_vertices_or_groups(seed):
    rng = random.Random(seed)
    problem = stressed_grid(rng, 8, budget=2)
    network, lines = problem.network, range(problem.network.edge_count)
    groups = [rng.sample(lines, rng.randint(1, 3)) for _ in range(7)]
    at_vertex = [
        [at for at in lines if vertex in (network.tails[at], network.heads[at])] for vertex in range(8)
    ]
    for posed, members, takes_vertices in (
        (problem, [[line] for line in lines], False),
        (removing_vertices(problem), at_vertex, True),
        (removing_groups(problem, {f"g{at}": each for at, each in enumerate(groups)}), groups, False),
    ):
        removals = [each for size in range(3) for each in itertools.combinations(range(len(members)), size)]
        least = min(
            served(problem, [line for at in each for line in members[at]], each if takes_vertices else ())
            for each in removals
        )
        result = solve(posed, "enumerate")
        assert (result.value, result.status) == (pytest.approx(least, abs=1e-5), "optimal")


def meshed(**more):
    rng, count = random.Random(1), 40
    ends = [(at, rng.randrange(at)) for at in range(1, count)]
    ends += [rng.sample(range(count), 2) for _ in range(25)]
    lines = [(*pair, rng.uniform(15, 60), rng.uniform(0.1, 1)) for pair in ends]
    return grid(lines, [60 * (at % 5 == 0) for at in range(count)], [8] * count, **more)


@pytest.fixture
def programs(monkeypatch):
    """The removals for which the program was solved."""
    solved, best = [], Program.best
    monkeypatch.setattr(Program, "best", lambda self, removed: solved.append(removed) or best(self, removed))
    return solved


def test_a_plain_grid_needs_no_program_and_few_responses(programs, monkeypatch):
    problem, asked = meshed(budget=2), []
    kind = type(problem.oracle())
    respond = kind.respond
    monkeypatch.setattr(
        kind, "respond", lambda self, removed: asked.append(removed) or respond(self, removed)
    )
    assert solve(problem, "enumerate").status == "optimal"
    assert rank(problem).complete
    assert not programs
    assert len(asked) < 50


def test_a_numerical_doubt_refutes_nothing_and_is_left_to_the_program(programs, monkeypatch):
    problem = meshed(budget=1)
    sound = rank(problem)
    monkeypatch.setattr(_circuit, "_CAUTION", 1e12)
    assert not refuted(problem.oracle(), [0], range(1, 64), 1).any()
    assert rank(problem).damages == pytest.approx(sound.damages, abs=1e-6)
    assert len(programs) > 64


def test_influences_that_do_not_fit_in_memory_are_solved_for_again(monkeypatch):
    whole = solve(meshed(budget=2), "enumerate")
    monkeypatch.setattr(_circuit, "_MEMORY", 5000)
    assert solve(meshed(budget=2), "enumerate").value == whole.value


def test_reactances_that_cancel_are_left_to_the_program():
    # Any flow can circle in the first two lines, and the ends' angles differ by as much.
    problem = grid([(0, 1, 9, 1), (0, 1, 9, -1), (1, 2, 5, 1)], [20, 3, 0], [0, 0, 9], budget=1)
    assert refuted(problem.oracle(), [], [0], 1) is None
    assert [loss.value for loss in rank(problem)] == [served(problem, [line]) for line in (2, 0, 1)]


@pytest.mark.filterwarnings("ignore:The reactances run from")
def test_a_weak_line_with_a_rating_of_nothing_holds_the_angles_together():
    assert solve(grid([(0, 1, 10, 1), (0, 1, 10, 1), (0, 1, 0, 1e12)], [9, 0], [0, 9], budget=0)).value == 0


def test_a_demand_of_next_to_nothing():
    assert solve(grid([(0, 1, 4, 1), (0, 1, 4, 1)], [9, 0], [1e-310, 9], budget=1)).value == pytest.approx(4)


@pytest.mark.filterwarnings("ignore:The reactances run from")
@pytest.mark.parametrize("faint", [1e6, 1e9, 1e11])
def test_a_line_beside_one_of_huge_reactance_is_no_bridge(faint):
    lines = [(0, 1, 10, 1), (0, 1, 7, faint), (1, 2, math.inf, 1)]
    assert {loss.index: loss.value for loss in rank(grid(lines, [20, 0, 0], [0, 0, 9]))} == {0: 7, 1: 9, 2: 0}
