import random

import attrs
import networkx as nx
import numpy as np
import pytest

from interdiction import Network, Status, rank, solve
from interdiction._engine.cut_off import cut_off
from interdiction._reports.numbers import rounded
from interdiction_plugins.mst import MSTInterdiction
from interdiction_plugins.shortest_path import ShortestPathInterdiction


def triangle(*weights):
    ends = [("a", "b"), ("b", "c"), ("a", "c")]
    return MSTInterdiction(
        Network.from_edges([(*e, w) for e, w in zip(ends, weights, strict=True)]), budget=1
    )


@pytest.mark.parametrize(
    ("numbers", "texts"),
    [
        ([3583.73669733, 0.000123456, 10**15, 1.5e-9], ["3,583.74", "0.0001235", f"{10**15:,}", "1.5e-9"]),
        ([100, 100.00004, 7.123456], ["100", "100.00004", "7.123"]),
        ([0.3, 0.1 + 0.2], ["0.3", "0.30000000000000004"]),
        ([999.999, 0, 281341705.55], ["1,000", "0", "281,341,706"]),
    ],
)
def test_rounding_keeps_different_numbers_apart(numbers, texts):
    assert rounded(*numbers) == texts


def test_a_small_damage_and_a_close_bound_show():
    assert "from 3,583.74 to 4,583.74, by 1,000" in str(solve(triangle(1583.73669733, 2000, 2583.73669733)))
    result = solve(triangle(1000.5, 1000.5, 1000.5001))
    assert "from 2,001 to 2,001.0001, by 0.0001" in str(result)
    assert "beyond 2,001.0002." in str(attrs.evolve(result, status=Status.FEASIBLE, bound=2001.0002, gap=0.5))
    assert "beyond 2,002.01." in str(attrs.evolve(result, status=Status.FEASIBLE, bound=2002.001, gap=0.5))


def test_long_lists_are_shortened_and_say_where_the_rest_is():
    star = Network.from_edges([("hub", f"v{at}") for at in range(100)])
    report = str(solve(MSTInterdiction(star, budget=100, penalty=5)))
    assert "and 75 more. --output FILE.csv and --json" in report
    assert "cuts off 100 vertices, in 100 parts" in report
    assert "and 88 vertices in 88 more parts" in report
    assert len(report.splitlines()) < 60


def test_a_printed_ranking_lists_its_edges():
    assert ["0", "a", "b", "1", "1", "4", "2", "(a", "-", "c)"] in [
        line.split() for line in str(rank(triangle(1, 2, 5))).splitlines()
    ]


def test_what_is_cut_off_agrees_with_networkx():
    for seed in range(100):
        draw = random.Random(seed)
        ends = [(draw.randrange(14), draw.randrange(14)) for _ in range(16)]
        removed = sorted(draw.sample(range(16), 4))
        before = nx.MultiGraph(ends)
        after = nx.create_empty_copy(before)
        after.add_edges_from(pair for at, pair in enumerate(ends) if at not in removed)
        expected = []
        for piece in nx.connected_components(before):
            parts = sorted(map(sorted, nx.connected_components(after.subgraph(piece))))
            expected += sorted(parts, key=len, reverse=True)[1:]
        found = cut_off(MSTInterdiction(Network.from_arrays(*zip(*ends, strict=True))), np.array(removed))
        assert sorted(part.tolist() for part in found) == sorted(expected)


@pytest.mark.parametrize(
    "rows",
    [
        [("s", "m", 1, 9), ("m", "s", 1, 9), ("m", "t"), ("t", "m")],
        [("s", "m", 1, 9), ("m", "t"), ("t", "x"), ("s", "x")],
    ],
)
def test_arcs_cut_off_what_still_hangs_on_the_other_way(rows):
    problem = ShortestPathInterdiction(
        Network.from_edges(rows, directed=True), source="s", sink="t", budget=1
    )
    assert "This cuts off 1 vertex: t\n" in str(solve(problem))
