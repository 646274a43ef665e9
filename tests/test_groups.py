"""Vertices and overlapping groups, against enumeration, for each problem and each question."""

import csv
import io
import math
import random

import attrs
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from interdiction import (
    InputError,
    Network,
    cheapest_removal,
    front,
    harden,
    rank,
    removing_groups,
    removing_vertices,
    solve,
    write_result,
)
from interdiction.strategies._ceilings import schedule
from interdiction.testing import check_problem
from interdiction_plugins.disconnection import BudgetedDisconnection, MaximumComponents
from interdiction_plugins.max_flow import MaxFlowInterdiction, SupplyInterdiction
from interdiction_plugins.mst import MSTInterdiction
from interdiction_plugins.shortest_path import ShortestPathInterdiction
from interdiction_plugins.tsp import TSPInterdiction
from tests import brute
from tests.cases import at_most, cut_after, same
from tests.plugins.max_flow.test_supply import supply_cases
from tests.test_harden import GAMES, Game

KINDS = ["mst", "bgd", "mcp", "tsp", "path", "delay", "flow", "supply"]


@st.composite
def regrouped(draw, kind, taking):
    """The problem, its value by items, and the edges of each item."""
    if kind == "supply":
        case = draw(supply_cases())
        problem, value_of = case.problem, case.value
    else:
        problem, value_of = draw(GAMES[kind])
    rng, network = random.Random(draw(st.integers(0, 2**32))), problem.network
    edges = range(network.edge_count)
    if taking == "vertices":
        groups = [
            [at for at in edges if vertex in (network.tails[at], network.heads[at])]
            for vertex in range(network.vertex_count)
        ]
    elif taking == "overlapping":
        groups = [rng.sample(edges, rng.randint(1, 3)) for _ in range(6)]
    else:
        owners = [rng.randrange(7) for _ in edges]
        groups = [[at for at in edges if owners[at] == group] for group in range(6)]
    kinds = rng.choice([[1], [0, 1, 1, 2, math.inf], [0.5, 1, 1.5]])
    costs, problem = (
        [rng.choice(kinds) for _ in groups],
        attrs.evolve(problem, budget=rng.choice([1, 2, 2, 3])),
    )
    if taking == "vertices":
        assume(kind not in ("mst", "tsp") or problem.penalty is not None)
        grouped = removing_vertices(problem, costs)
    else:
        grouped = removing_groups(problem, dict(enumerate(groups)), dict(enumerate(costs)))
    members = [{at for at in group if network.costs[at] < math.inf} for group in groups]

    def value(items):
        gone = tuple(sorted(set().union(*(members[item] for item in items))))
        if (kind, taking) == ("supply", "vertices"):
            return case.value(gone, [network.vertices[item] for item in items])
        return value_of(gone)

    return grouped, value, members


def harm_and_best(problem, value):
    sign = -1 if problem.lowers_value else 1
    return sign, brute.best_value(lambda items: sign * value(items), problem.costs.tolist(), problem.budget)


each_taking = pytest.mark.parametrize("taking", ["vertices", "overlapping", "disjoint"])


@each_taking
@pytest.mark.parametrize("kind", KINDS)
@given(st.data())
def test_solving(kind, taking, data):
    problem, value, members = data.draw(regrouped(kind, taking))
    sign, best = harm_and_best(problem, value)
    result = solve(problem)
    assert (sign * result.value, result.value) == (same(best), same(value(result.removed)))
    assert result.status != "feasible"
    assert {edge.index for edge in result.lost_edges} == set().union(*(members[at] for at in result.removed))
    assert not {"s", "t"} & {item.name for item in result.items} or kind == "supply"


@each_taking
@given(st.data(), st.sampled_from(["mst", "path", "flow", "supply"]), st.integers(0, 2**32))
def test_the_other_questions(taking, data, kind, seed):
    problem, value, _ = data.draw(regrouped(kind, taking))
    assume(value(()) < 10**9)
    sign, _ = harm_and_best(problem, value)
    points = [(cost, sign * value(items)) for items, cost in brute.removals(problem.costs.tolist())]
    reached = data.draw(st.sampled_from(sorted({harm for _, harm in points})))
    cheapest = cheapest_removal(problem, float(sign * reached))
    assert (cheapest.cost, cheapest.gap) == (min(cost for cost, harm in points if harm >= reached), 0)
    for loss in rank(problem):
        assert loss.value == pytest.approx(float(value([loss.index])), rel=1e-12, abs=1e-12)
    if (cut := min((cost for cost, harm in points if harm == math.inf), default=math.inf)) > 0:
        corners = brute.hull([point for point in points if point[0] < cut])
        assert [(point.cost, sign * value(point.removed)) for point in front(problem).points] == corners
    assert Game(problem, value, seed).play().gap == 0


@given(
    st.data(),
    st.sampled_from(["mst", "bgd", "delay"]),
    st.sampled_from(["vertices", "overlapping"]),
    st.integers(0, 40),
)
def test_the_bound_is_true_wherever_it_is_cut(monkeypatch, data, kind, taking, polls):
    problem, value, _ = data.draw(regrouped(kind, taking))
    monkeypatch.setattr(schedule, "_FIRST_TURN", 300_000)
    cut_after(monkeypatch, polls)
    assert at_most(harm_and_best(problem, value)[1], solve(problem, time_limit=1000).bound)


ENDS = {"source": "s", "sink": "t"}
MAKERS = {
    "mst": lambda network: MSTInterdiction(network, penalty=20),
    "bgd": BudgetedDisconnection,
    "mcp": MaximumComponents,
    "tsp": lambda network: TSPInterdiction(network, penalty=20),
    "path": lambda network: ShortestPathInterdiction(network, **ENDS),
    "delay": lambda network: ShortestPathInterdiction(network, delay=network.weights[::-1], **ENDS),
    "flow": lambda network: MaxFlowInterdiction(network, **ENDS),
    "supply": lambda network: SupplyInterdiction(
        network, supply=np.arange(network.vertex_count) % 2 * 7, demand=np.full(network.vertex_count, 2.5)
    ),
}


@each_taking
@pytest.mark.parametrize("kind", KINDS)
def test_the_conformance_kit(kind, taking):
    def make(network, budget):
        problem, edges = (
            attrs.evolve(MAKERS[kind](network), budget=math.ceil(budget)),
            range(network.edge_count),
        )
        if taking == "vertices":
            return removing_vertices(problem)
        return removing_groups(
            problem, {at: edges[at : at + 2 + (taking == "overlapping")] for at in edges[::2]}
        )

    assert {"edges_lost", "exactness"} <= check_problem(make, count=8)


RING = attrs.evolve(
    Network.from_edges([("a", "b", 1), ("b", "c", 2), ("c", "d", 3), ("d", "a", 4)]),
    edge_ids=("n", "e", "s", "w"),
)


@pytest.mark.parametrize("kind", [MSTInterdiction, TSPInterdiction])
def test_a_lost_vertex_needs_a_penalty(kind):
    with pytest.raises(InputError, match="--penalty"):
        removing_vertices(kind(RING))


def test_vertices_have_their_tables_costs_and_protection():
    network = attrs.evolve(RING, vertex_data={"Cost": [2, math.nan, 3, 1], "protected": ["", "", "", "yes"]})
    assert removing_vertices(BudgetedDisconnection(network)).costs.tolist() == [2, 1, 3, math.inf]


@pytest.mark.parametrize(
    "text",
    [
        "group,edge,cost\nduct,n,2.5\nduct,s,\nroad,n,\n",
        "Cost;Edge;Group\n2,5;n;duct\n2,5;s;duct\n1;n;road\n",
    ],
)
def test_a_table_of_groups(text):
    result = solve(removing_groups(BudgetedDisconnection(RING, budget=3), io.StringIO(text)))
    assert [(item.name, item.cost) for item in result.items] == [("duct", 2.5)]
    assert ([edge.id for edge in result.lost_edges], result.value, result.guarantee) == (["n", "s"], 2, 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("group,edge\nduct,n\nduct,north\n", "line 3: The network has no edge 'north'"),
        ("group,edge\nduct,n\nduct,2\n", "line 3: The network has no edge '2'. Ids look like"),
        ("group,edge,cost\nduct,n,1\nduct,s,2\n", "line 3: Group 'duct' costs 2 here, and 1 above"),
        ("group,edge,cost\nduct,n,-1\n", "cost of group 'duct' is -1"),
        ("group,edge\n,n\nduct,s\n", "line 2: The group is missing"),
    ],
)
def test_a_faulty_table_of_groups(text, message):
    with pytest.raises(InputError, match=message):
        removing_groups(BudgetedDisconnection(RING), io.StringIO(text))


def test_groups_refuse_another_network():
    problem = removing_vertices(BudgetedDisconnection(Network.from_edges([("a", "b")])))
    with pytest.raises(InputError, match="removing_vertices"):
        attrs.evolve(problem, network=Network.from_edges([("a", "b"), ("b", "c")]))


def test_a_text_is_one_edge_s_id():
    path = Network.from_edges([("a", "b"), ("b", "c"), ("c", "d")])
    with pytest.raises(InputError, match="Give a list"):
        removing_groups(BudgetedDisconnection(path), {"g": "12"})
    named = BudgetedDisconnection(attrs.evolve(path, edge_ids=("12", "1", "2")))
    assert removing_groups(named, {"g": "12"}).edges_lost(np.array([0])).tolist() == [0]


@pytest.mark.parametrize("costs", [{"b": 3}, [1, 3], np.array([1, 3]), "price"])
def test_costs_and_defence_costs_take_the_same_forms(costs):
    network = Network.from_edges([("a", "b"), ("a", "b")], vertex_data={"price": [1, 3]})
    problem, table = BudgetedDisconnection(network, budget=9), "group,edge,price\na,0,1\nb,1,3\n"
    assert removing_vertices(problem, costs).costs.tolist() == [1, 3]
    grouped = removing_groups(problem, io.StringIO(table), costs)
    assert grouped.costs.tolist() == [1, 3]
    assert harden(grouped, 2, defence_costs=costs).hardened == (0,)
    with pytest.raises(InputError, match="no such group"):
        harden(grouped, 2, defence_costs={"z": 1})


def test_a_flood_cuts_the_towns_off_from_the_supply_and_a_spur_is_a_bridge(tmp_path):
    roads = Network.from_edges(map(tuple, ["AB", "BD", "AC", "CD", "AD", "DE"]))
    problem = SupplyInterdiction(roads, supply=[1000, 0, 0, 0, 0], demand=[0, 10, 30, 20, 40], budget=1)
    assert solve(removing_groups(problem, {"flood": [0, 2, 4]})).cut_off == (("B", "D", "C", "E"),)
    write_result(rank(problem), tmp_path / "rank.csv")
    rows = csv.DictReader(io.StringIO((tmp_path / "rank.csv").read_text()))
    assert [row["to"] for row in rows if row["bridge"] == "True"] == ["E"]
