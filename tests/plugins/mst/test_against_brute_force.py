import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import InputError, UnreachableTargetError, cheapest_removal, front, rank, solve
from interdiction.strategies import BranchAndBound
from interdiction.strategies._prices import portfolio
from interdiction_plugins.mst import MSTInterdiction
from tests import brute
from tests.benchmarks.instances import regular
from tests.cases import assert_sound, at_most, same, tree_cases


@pytest.mark.parametrize("strategy", ["auto", "branch-and-bound", "enumerate"])
@given(tree_cases())
def test_exact_strategies_find_the_optimum(strategy, case):
    result = solve(case.problem, strategy)
    assert_sound(case, result, case.optimum())
    assert result.status != "feasible"
    assert result.guarantee == 1


@pytest.mark.parametrize("strategy", ["lagrangian", "greedy"])
@given(tree_cases())
def test_heuristics_give_true_bounds(strategy, case):
    assert_sound(case, solve(case.problem, strategy), case.optimum())


def test_the_cap_on_pieces_beats_prices_on_an_expander(monkeypatch):
    instance = regular(100, 3, 8, seed=1)
    problem = MSTInterdiction(instance.network, budget=instance.budget)
    gap = solve(problem, BranchAndBound(node_limit=1100)).gap
    monkeypatch.setattr(portfolio, "LEAST_STEP", math.inf)
    assert 2 * gap < solve(problem, BranchAndBound(node_limit=1100)).gap


@pytest.mark.parametrize(("strategy", "ratio"), [("zenklusen", 14), ("tree-knapsack", 4)])
@given(tree_cases())
def test_approximations_hold_their_ratio(strategy, ratio, case):
    result = solve(case.problem, strategy)
    assert_sound(case, result, case.optimum())
    assert result.guarantee == (1 if result.status == "disconnected" else ratio)


@given(tree_cases(most_edges=10))
def test_the_front_is_the_hull_of_all_removals_below_the_cheapest_cut(case):
    points = [(cost, case.value(edges)) for edges, cost in brute.removals(case.costs)]
    cut = min((cost for cost, value in points if value == math.inf), default=math.inf)
    if cut == 0:
        with pytest.raises(InputError, match="--penalty"):
            front(case.problem)
        return
    corners = brute.hull([point for point in points if point[0] < cut])
    traced = front(case.problem)
    assert traced.cut_cost == (None if cut == math.inf else same(cut))
    for point in traced.points:
        assert (point.cost, point.value) == (same(case.cost(point.removed)), same(case.value(point.removed)))
        assert all(
            case.value(set(point.removed) - {edge}) < case.value(point.removed) for edge in point.removed
        )
    if max(value for _, value in corners) < 10**9:
        assert traced.proved
    if traced.proved:
        assert [(point.cost, point.value) for point in traced.points] == [
            tuple(map(same, c)) for c in corners
        ]
    assert all(
        at_most(value, brute.height(traced.envelope, float(cost)) * (1 + 1e-12)) for cost, value in corners
    )


@given(tree_cases(most_edges=9), st.sampled_from(["auto", "enumerate", "lagrangian", "zenklusen"]), st.data())
def test_the_cheapest_removal_for_a_target(case, strategy, data):
    points = [(cost, case.value(edges)) for edges, cost in brute.removals(case.costs)]
    values = sorted({value for _, value in points})
    reached = data.draw(st.sampled_from(values))
    least = min(cost for cost, value in points if value >= reached)
    result = cheapest_removal(case.problem, float(reached), strategy)
    assert case.value(result.removed) >= reached
    assert result.value == same(case.value(result.removed))
    assert result.cost == same(case.cost(result.removed))
    assert at_most(result.bound, least)
    if strategy in ("auto", "enumerate") or result.gap == 0:
        assert (result.cost, result.bound, result.gap) == (same(least), same(least), 0)
    if values[-1] < math.inf:
        with pytest.raises(UnreachableTargetError, match="out of reach"):
            cheapest_removal(case.problem, float(values[-1] + 1))


@given(tree_cases())
def test_the_ranking_gives_each_single_loss_and_its_replacement(case):
    losses = list(rank(case.problem))
    assert sorted(loss.index for loss in losses) == list(range(len(case.edges)))
    assert [loss.damage for loss in losses] == sorted((loss.damage for loss in losses), reverse=True)
    for loss in losses:
        assert loss.value == same(case.value({loss.index}))
        if loss.replacement is not None:
            weight, other = (brute.exact(case.edges[at][2]) for at in (loss.index, loss.replacement))
            assert other - weight == case.value({loss.index}) - case.value()
