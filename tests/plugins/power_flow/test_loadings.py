"""The loadings right after a loss, against a dense DC power flow."""

import csv
import math
import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import rank, read_result, removing_groups, removing_vertices, to_frame, write_result
from tests.plugins.power_flow.grids import grid


def loadings(problem, lost):
    """In percent, or None if the lines with a reactance no longer join all the vertices."""
    network, count = problem.network, problem.network.vertex_count
    susceptance = np.nan_to_num(1 / problem.reactance)
    scheduled = problem.scheduled_flow.copy()
    susceptance[lost] = scheduled[lost] = 0
    graph = nx.empty_graph(count)
    graph.add_edges_from(zip(network.tails[susceptance != 0], network.heads[susceptance != 0], strict=True))
    if not nx.is_connected(graph):
        return None
    leaving = np.eye(count)[network.tails] - np.eye(count)[network.heads]
    others, angles = ~problem.reference_bus, np.zeros(count)
    surplus = problem.scheduled_supply - problem.demand - leaving.T @ scheduled
    matrix = leaving.T @ np.diag(susceptance) @ leaving
    angles[others] = np.linalg.solve(matrix[np.ix_(others, others)], surplus[others])
    return 100 * np.abs(susceptance * (leaving @ angles) + scheduled) / problem.capacity


@given(st.integers(0, 2**32), st.booleans())
def test_the_worst_loading_after_each_line_or_group(seed, in_groups):
    rng, count = random.Random(seed), 7
    lines = [(at, rng.randrange(at), rng.uniform(5, 30), rng.uniform(0.1, 1)) for at in range(1, count)]
    lines += [
        (*rng.sample(range(count), 2), rng.choice([9, 25, math.inf]), rng.choice([0.2, 0.5, -0.01, math.nan]))
        for _ in range(5)
    ]
    problem = grid(
        lines,
        [30] * count,
        [rng.uniform(0, 9) for _ in range(count)],
        scheduled_supply=[rng.uniform(-2, 9) for _ in range(count)],
        scheduled_flow=[rng.choice([0, 0, 3.5, -2]) for _ in lines],
        reference_bus=np.arange(count) == rng.randrange(count),
    )
    groups = [rng.sample(range(len(lines)), 2) if in_groups else [at] for at in range(len(lines))]
    ranking = rank(removing_groups(problem, dict(enumerate(groups))) if in_groups else problem)
    for loss, worst, line in zip(ranking, *ranking.columns.values(), strict=True):
        if (true := loadings(problem, groups[loss.index])) is None:
            assert (worst, line) == (None, None)
        else:
            assert worst == pytest.approx(true.max(), abs=1e-4)
            assert line in ["{}-{}".format(*lines[at]) for at in np.flatnonzero(true > true.max() - 1e-4)]


def two_plants(**more):
    """The cheap plant overloads either of its lines without the other, but the dear one can stand in."""
    lines = [(0, 1, 50, 1), (0, 1, 40, 1), (2, 1, 99, 1)]
    return grid(lines, [99, 0, 99], [0, 60, 0], **more)


def test_an_overload_that_redispatch_clears_is_in_the_report_and_the_files(tmp_path):
    ranking = rank(two_plants(scheduled_supply=[60, 0, 0]))
    assert ranking.damages.tolist() == [0, 0, 0]
    columns = {"worst_loading": [150, 120, None], "worst_loaded": ["0-1", "0-1", None]}
    assert ranking.columns == columns
    assert "Before any redispatch, a line is overloaded after 2 of the losses:" in str(ranking)
    assert to_frame(ranking)["worst_loading"].tolist()[:2] == [150, 120]
    write_result(ranking, tmp_path / "ranking.csv")
    with (tmp_path / "ranking.csv").open() as file:
        assert [row["worst_loading"] for row in csv.DictReader(file)] == ["150", "120", ""]
    write_result(ranking, tmp_path / "ranking.json")
    loaded = read_result(tmp_path / "ranking.json")
    assert (loaded.columns, str(loaded)) == (columns, str(ranking))


def test_a_dispatch_that_overloads_the_intact_grid_is_called_that():
    assert "Even before any loss, that dispatch overloads 1 line, with 112.5% on 0-1." in str(
        rank(two_plants(scheduled_supply=[0, 0, -30], reference_bus=[1, 0, 0]))
    )


def test_without_a_dispatch_or_for_vertices_there_are_no_loadings():
    assert rank(two_plants()).columns == {}
    assert rank(removing_vertices(two_plants(scheduled_supply=[60, 0, 0]))).columns == {}
    assert rank(grid([(0, 1, math.inf, 1)] * 2, [9, 0], [0, 9], scheduled_supply=[9, 0])).columns == {}


def test_parallel_couplers_share_evenly():
    lines = [(0, 1, 5, 0), (0, 1, 5, 0), (1, 2, 20, 1), (1, 2, 20, 1)]
    ranking = rank(grid(lines, [9, 0, 0], [0, 0, 9], scheduled_supply=[9, 0, 0]))
    assert ranking.columns["worst_loading"] == pytest.approx([180, 180, 90, 90], abs=1e-3)


def test_a_part_with_a_reference_of_its_own_is_parted_all_the_same():
    lines = [(0, 1, 10, 1), (0, 1, 10, 1), (1, 2, 10, 1)]
    problem = grid(lines, [9, 0, 9], [0, 9, 0], scheduled_supply=[4, 0, 5], reference_bus=[1, 0, 1])
    ranking = rank(removing_groups(problem, {"both": [0, 1], "one": [0], "bridge": [2]}))
    assert ranking.columns["worst_loading"] == [None, 45, None]
