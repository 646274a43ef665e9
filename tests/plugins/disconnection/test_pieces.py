import math
from itertools import accumulate, combinations

import pytest
from hypothesis import given

from interdiction import Network, UnreachableTargetError, cheapest_removal, rank, solve
from interdiction_plugins.disconnection import BudgetedDisconnection, MaximumComponents
from tests import brute
from tests.cases import same, tree_cases

GUARANTEES = {
    "auto": 1,
    "enumerate": 1,
    "zenklusen": 14,
    "tree-knapsack": 4,
    "lagrangian": None,
    "greedy": None,
}


@pytest.mark.parametrize("strategy", GUARANTEES)
@pytest.mark.parametrize("kind", [BudgetedDisconnection, MaximumComponents])
@given(tree_cases(weights=("whole",), penalties=(True,), most_edges=9))
def test_the_most_pieces(kind, strategy, case):
    costs = [1 if kind is MaximumComponents and cost < math.inf else cost for cost in case.costs]
    most = brute.best_value(
        lambda removed: len(brute.pieces(case.edges, removed, ["alone"])), costs, case.budget
    )
    result = solve(kind(Network.from_edges(case.edges, vertices=["alone"]), budget=case.budget), strategy)

    pieces = brute.pieces(case.edges, result.removed, ["alone"])
    assert {frozenset(piece) for piece in result.details["pieces"]} == {
        frozenset(map(str, p)) for p in pieces
    }
    assert result.baseline == len(brute.pieces(case.edges, (), ["alone"]))
    assert len(pieces) == result.value <= most <= result.bound
    assert [edge.cost for edge in result.edges] == [costs[edge] for edge in result.removed]
    assert result.cost <= case.budget
    if GUARANTEES[strategy]:
        assert result.guarantee == GUARANTEES[strategy]
        assert result.value * result.guarantee >= most


@given(tree_cases(weights=("whole",), most_edges=9))
def test_the_minimum_k_cut(case):
    problem = BudgetedDisconnection(Network.from_edges(case.edges))
    counted = [(len(brute.pieces(case.edges, edges)), cost) for edges, cost in brute.removals(case.costs)]
    most = max(counted)[0]
    for pieces in range(2, most + 1):
        result = cheapest_removal(problem, pieces)
        assert result.status == "optimal"
        assert result.value >= pieces
        assert result.cost == result.bound == same(min(cost for count, cost in counted if count >= pieces))
    with pytest.raises(UnreachableTargetError):
        cheapest_removal(problem, most + 1)


@pytest.mark.parametrize("budget", [15, 16, 30, 31, 44, 45, 135, 136])
def test_a_complete_graph_loses_one_vertex_after_another(budget):
    most = 1 + sum(cost <= budget for cost in accumulate(range(16, 0, -1)))
    problem = MaximumComponents(Network.from_edges(combinations(range(17), 2)), budget=budget)
    result = solve(problem)
    assert (result.value, result.status) == (most, "optimal")


@given(tree_cases(weights=("whole",), penalties=(True,)))
def test_the_cap_on_joined_pairs_is_a_true_bound(case):
    problem = BudgetedDisconnection(Network.from_edges(case.edges), budget=case.budget)
    most = brute.best_value(lambda removed: len(brute.pieces(case.edges, removed)), case.costs, case.budget)
    assert most <= solve(problem, *problem.own_strategies()).bound <= problem.network.vertex_count


def test_the_ranking_puts_bridges_first():
    lollipop = Network.from_edges([("b", "c"), ("c", "a"), ("c", "d"), ("a", "b")])
    assert [(loss.index, loss.value) for loss in rank(MaximumComponents(lollipop))][:2] == [(2, 2), (0, 1)]
