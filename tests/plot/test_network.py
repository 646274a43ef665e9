import itertools
import math
import random

import attrs
import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

from interdiction import InputError, Network, Origin, cheapest_removal, rank, solve
from interdiction.plot import draw_network
from interdiction_plugins.disconnection import BudgetedDisconnection, MaximumComponents
from interdiction_plugins.max_flow import MaxFlowInterdiction
from interdiction_plugins.mst import MSTInterdiction
from interdiction_plugins.shortest_path import ShortestPathInterdiction
from interdiction_plugins.tsp import TSPInterdiction
from tests.depots import ROADS, Depots
from tests.plot.drawn import edges, in_view, lattice, legend, marks, render, strokes
from tests.toys import Bundles

TRIANGLE = Network.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 5)])


def drawn(problem, ax=None, strategy="auto"):
    result = solve(problem, strategy, time_limit=2)
    return draw_network(problem, result, ax or Figure().add_subplot()), result


def test_the_layers_are_the_removal_and_the_two_minimum_trees(example, ax):
    problem = MSTInterdiction(example, budget=6)
    result = solve(problem)
    assert draw_network(problem, result, ax) is ax
    before, after = (edges(ax, f"Solution {when}", example) for when in ("before", "after"))
    for tree, value in ((before, result.baseline), (after, result.value)):
        assert nx.is_tree(nx.Graph((example.tails[edge], example.heads[edge]) for edge in tree))
        assert (len(tree), example.weights[list(tree)].sum()) == (24, value)
    assert edges(ax, "Removed", example) == set(result.removed)
    assert not after & set(result.removed)
    assert edges(ax, "New in the solution", example) == after - before
    assert edges(ax, "Other edges", example) == set(range(45)) - before - after - set(result.removed)
    assert {text.get_text() for text in ax.texts} == {*example.vertices, "L06", "L07", "L19"}
    assert f"from {result.baseline:,} to {result.value:,} (proved best)" in ax.get_title()


def test_the_example_is_worth_solving(example):
    problem = MSTInterdiction(example, budget=6)
    result = solve(problem)
    assert solve(problem, "greedy").value < result.value < math.inf
    assert rank(problem)[0].index not in result.removed


def test_no_layer_is_told_by_colour_alone(example, ax):
    drawn(MSTInterdiction(example, budget=6), ax)
    keys = ax.get_legend().legend_handles
    assert len({(key.get_linewidth(), key.get_marker()) for key in keys}) == len(keys) == 5


@pytest.mark.parametrize(
    "pose",
    [
        lambda network: BudgetedDisconnection(network, budget=9),
        lambda network: MaximumComponents(network, budget=3),
        lambda network: TSPInterdiction(network, budget=1),
        lambda network: ShortestPathInterdiction(network, source="Arvel", sink="Yarle", budget=4),
        lambda network: MaxFlowInterdiction(network, source="Arvel", sink="Yarle", budget=4),
    ],
    ids=["bgd", "mcp", "tsp", "shortest-path", "max-flow"],
)
def test_every_problem(example, pose):
    ax, result = drawn(pose(example))
    assert edges(ax, "Removed", example) == set(result.removed) != set()
    assert edges(ax, "Solution before", example) != edges(ax, "Solution after", example) != set()
    assert not edges(ax, "Solution after", example) & set(result.removed)


def test_ties_do_not_look_like_changes():
    ax, result = drawn(MSTInterdiction(lattice(12, np.random.default_rng(0).integers(1, 4, 264)), budget=1))
    assert len(strokes(ax, "New in the solution")) == len(result.removed) == 1


def test_a_cut_marks_what_is_cut_off(ax):
    network = Network.from_edges([("a", "b", 1, 9), ("b", "c", 1, 1), ("x", "y", 1, 9)])
    network = attrs.evolve(network, coordinates=[(0, 0), (1, 0), (2, 1), (0, 2), (1, 2)])
    drawn(ShortestPathInterdiction(network, source="a", sink="c", budget=1), ax)
    assert marks(ax, "Cut off") == marks(ax, "Sink") == [[2, 1]]
    assert marks(ax, "Source") == [[0, 0]]
    assert "Solution after" not in legend(ax)
    assert "no solution" in ax.get_title()


def test_a_target_is_proved_cheapest(ax):
    problem = MSTInterdiction(TRIANGLE)
    assert "proved cheapest" in draw_network(problem, cheapest_removal(problem, 7), ax).get_title()


def test_parallel_edges_opposite_arcs_and_loops_lie_apart(ax):
    rows = [("a", "b", 1), ("a", "b", 2), ("b", "a", 3), ("b", "b", 1), ("b", "b", 1)]
    network = attrs.evolve(Network.from_edges(rows, directed=True), coordinates=[(0, 0), (1, 0)])
    drawn(ShortestPathInterdiction(network, source="a", sink="b", budget=1), ax)
    every = [
        stroke for label in ("Removed", "Solution after", "Other edges") for stroke in strokes(ax, label)
    ]
    middles = [stroke[len(stroke) // 2] for stroke in every]
    assert len(middles) == 5
    assert min(math.dist(*pair) for pair in itertools.combinations(middles, 2)) > 0.01
    assert all(in_view(ax, *point) for stroke in every for point in stroke)
    arrows = {each.get_label(): each for each in ax.collections}
    assert arrows["_Removed arrows"].U[0] > 0 > arrows["_Other edges arrows"].U[0]
    render(ax)


@pytest.mark.parametrize(("geographic", "aspect"), [(True, 2), (False, 1)])
def test_the_aspect_suits_the_latitude(geographic, aspect):
    network = attrs.evolve(TRIANGLE, coordinates=[(5, 59), (8, 61), (9, 59)], geographic=geographic)
    assert drawn(MSTInterdiction(network, budget=1))[0].get_aspect() == pytest.approx(aspect)


def test_the_date_line_does_not_tear_a_network_apart():
    network = attrs.evolve(TRIANGLE, coordinates=[(178, -17), (-179, -16), (179, -19)], geographic=True)
    assert [x for x, _ in marks(drawn(MSTInterdiction(network, budget=1))[0], "_vertices")] == [178, 181, 179]


def test_missing_places_are_guessed_and_marked(ax):
    network = Network.from_edges([("a", "b"), ("b", "c"), ("c", "leaf"), ("x", "y")], vertices=["alone"])
    gap = (math.nan, math.nan)
    network = attrs.evolve(network, coordinates=[gap, (0, 0), gap, (10, 0), gap, gap, gap])
    drawn(MSTInterdiction(network, budget=0), ax)
    guessed = marks(ax, "Place unknown")
    assert marks(ax, "_vertices") == [[0, 0], [10, 0]]
    assert math.dist(guessed[1], (5, 0)) < 1
    assert len({*map(tuple, guessed), (0, 0), (10, 0)}) == 7
    assert all(in_view(ax, *point) for point in guessed)


@pytest.mark.parametrize("side", [6, 30])
def test_a_layout_is_repeatable_and_keeps_neighbours_close(side):
    network = attrs.evolve(lattice(side), coordinates=None)
    state = random.getstate()
    first, second = (marks(drawn(MSTInterdiction(network, budget=0))[0], "_vertices") for _ in range(2))
    assert first == second
    assert random.getstate() == state
    points = np.array(first)
    assert np.hypot(*(points[network.tails] - points[network.heads]).T).max() < 3 * np.ptp(points) / side


@pytest.mark.parametrize(
    "network",
    [
        Network.from_edges([], vertices=["a"]),
        Network.from_edges([("a", "a")]),
        Network.from_edges([("a", "b"), ("b", "c")]),
        Network.from_edges([("hub", leaf) for leaf in range(20)]),
        Network.from_edges(list(itertools.combinations(range(25), 2))),
        attrs.evolve(TRIANGLE, coordinates=np.zeros((3, 2))),
        attrs.evolve(TRIANGLE, coordinates=np.full((3, 2), math.nan)),
    ],
)
def test_degenerate_networks_get_distinct_places(network):
    ax, _ = drawn(MSTInterdiction(network, budget=0))
    points = marks(ax, "_vertices")
    assert len({tuple(np.round(point, 3)) for point in points}) == network.vertex_count
    assert all(in_view(ax, *point) for point in points)


def test_a_complete_graph_shows_its_whole_solution_and_says_what_it_leaves_out():
    tails, heads = np.triu_indices(200, 1)
    network = Network.from_arrays(tails, heads, np.random.default_rng(0).permutation(len(tails)))
    ax, _ = drawn(MSTInterdiction(network, budget=1), strategy="greedy")
    assert len(strokes(ax, "Solution after")) == 199
    assert f"Other edges (shortest {len(strokes(ax, 'Other edges'))} of 19,700)" in legend(ax)


def test_a_large_network_is_bundled_and_cropped_to_the_changes():
    network = lattice(150, np.random.default_rng(0).integers(1, 10**6, 44_700))
    ax, result = drawn(ShortestPathInterdiction(network, source="7000", sink="7005", budget=1))
    bundles = strokes(ax, "Other edges")
    solutions = edges(ax, "Solution before", network) | edges(ax, "Solution after", network)
    assert len(bundles) < 1_000
    assert np.isfinite(np.vstack(bundles)[:, 0]).sum() == 2 * (44_700 - len(solutions))
    assert in_view(ax, *network.coordinates[network.tails[result.removed[0]]])
    assert not in_view(ax, 0, 0)
    assert "around the changes" in ax.get_title()


def test_names_stay_text(ax):
    network = Network.from_edges([(r"$\nonsense{$", "b\x1b[2J\n"), ("b\x1b[2J\n", "c" * 500)])
    drawn(MSTInterdiction(attrs.evolve(network, origin=Origin("$^$\x07.csv")), budget=0), ax)
    names = sorted(text.get_text() for text in ax.texts)
    assert names[:2] == [r"$\nonsense{$", r"b\x1b[2J\n"]
    assert len(names[2]) <= 40
    assert r"$^$\x07.csv" in ax.get_title()
    render(ax)  # As mathtext, they would raise.


def test_what_does_not_belong_together_is_refused(example, ax):
    problem = MSTInterdiction(TRIANGLE, budget=1)
    result = solve(problem)
    for arguments, message in [
        ((MSTInterdiction(example), result, ax), "does not have"),
        ((problem, solve(MSTInterdiction(example, budget=6)), ax), "does not have"),
        ((BudgetedDisconnection(TRIANGLE), result, ax), "not of 'bgd'"),
        ((Bundles([1], {}), result, ax), "NetworkProblem"),
        ((problem, None, ax), "NoneType"),
        ((problem, result, ax.figure), "one matplotlib Axes"),
    ]:
        with pytest.raises(InputError, match=message):
            draw_network(*arguments)


def test_a_plugins_terminals_and_measures_are_drawn(ax):
    drawn(Depots(ROADS, depots=(0, 3), budget=1), ax)
    assert legend(ax) == ["Closed", "Head office", "Depot", "Added time", "Added load", "Other edges"]
    assert edges(ax, "Added load", ROADS) == {2}
    assert {"a (5)", "b (3)", "R0"} <= {text.get_text() for text in ax.texts}
    assert "1 edge closed" in ax.get_title()
    assert "The driving time rises" in ax.get_title()


def test_a_flow_marks_nothing_as_new(ax):
    rows = [("s", "a", 9, 9), ("a", "t", 3), ("a", "b", 2, 9), ("b", "t", 2, 9)]
    drawn(
        MaxFlowInterdiction(Network.from_edges([("in", "s", 3, 9), *rows]), source="in", sink="t", budget=1),
        ax,
    )
    assert {"Solution before", "Solution after"} <= {*legend(ax)}
    assert "New in the solution" not in legend(ax)


def test_small_damage_is_enlarged_and_named_there(ax):
    network = lattice(40)
    costs = np.where(network.heads == 820, 1, 9)
    network = attrs.evolve(
        network, costs=costs, edge_data={"Name": [f"Street {at}" for at in range(len(costs))]}
    )
    network = attrs.evolve(
        network, weights=np.where((network.tails % 40 == 20) & (network.heads % 40 == 20), 1, 5)
    )
    _, result = drawn(ShortestPathInterdiction(network, source="20", sink="1580", budget=1), ax)
    (inset,) = ax.child_axes
    assert np.ptp(inset.get_xlim()) < np.ptp(ax.get_xlim()) / 5
    assert in_view(inset, 20.5, 20)
    assert [text.get_text() for text in inset.texts] == [f"Street {result.removed[0]}"]
    render(ax)
