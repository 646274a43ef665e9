"""Pictures of vertices, groups and demand."""

import numpy as np
import pytest

from interdiction import harden, read, removing_groups, removing_vertices, solve
from interdiction.plot import draw_hardening, draw_network
from interdiction_plugins.max_flow import SupplyInterdiction
from interdiction_plugins.mst import MSTInterdiction
from interdiction_plugins.shortest_path import ShortestPathInterdiction
from tests.plot.drawn import EXAMPLE, edges, marks


@pytest.fixture(scope="module")
def grid():
    return read(EXAMPLE.with_name("lines.csv"), vertices=EXAMPLE.with_name("towns.csv"), weight="length")


def texts(ax):
    return {text.get_text() for text in ax.texts}


def test_taken_vertices_and_lost_demand(grid, ax):
    problem = removing_vertices(SupplyInterdiction(grid, capacity="capacity", budget=2))
    draw_network(problem, solve(problem), ax)
    assert marks(ax, "Removed vertex") == [[9, 7], [9, 3]]
    assert edges(ax, "Edges that go with it", grid) == {4, 5, 7, 8, 9, 10, 11}
    assert set() < edges(ax, "Solution after", grid) <= {0, 1, 2, 3, 6}
    assert {"Dale (-45)", "Elm (-35)", "Ford (-25)", "Heath (-10)", "Birch"} <= texts(ax)
    (lost,) = (each.get_sizes() for each in ax.collections if each.get_label() == "Lost demand")
    assert np.allclose(lost / lost[-1], [4.5, 3.5, 2.5, 1])


def test_hardened_vertices(grid, ax):
    problem = removing_vertices(SupplyInterdiction(grid, capacity="capacity", budget=2))
    draw_hardening(problem, harden(problem, 2), ax)
    assert marks(ax, "Hardened") == marks(ax, "Worst attack before") == [[9, 7], [9, 3]]
    assert marks(ax, "Attack that is left") == [[3, 7], [12, 5]]


def test_groups_are_named_beside_the_two_trees(grid, ax):
    problem = removing_groups(MSTInterdiction(grid, penalty=100, budget=1), {"south": ["L7", "L8"]})
    draw_network(problem, solve(problem), ax)
    assert "[south]" in texts(ax)
    assert edges(ax, "Removed", grid) == {6, 7}
    assert [len(edges(ax, f"Solution {when}", grid)) for when in ("before", "after")] == [8, 7]


def test_a_path_may_use_a_delayed_group(grid, ax):
    slow = ShortestPathInterdiction(grid, source="Dam", sink="Ford", delay=np.ones(13), budget=1)
    problem = removing_groups(slow, {"first": ["L1"]})
    draw_network(problem, solve(problem), ax)
    assert edges(ax, "Solution after", grid) == {0, 8, 11}
