import math
import pickle
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import InputError, Network, StrategyError, cheapest_removal, front, solve
from interdiction_plugins.shortest_path import ShortestPathInterdiction
from tests import brute
from tests.plugins.max_flow import two_terminal


class PathCase(two_terminal.Case):
    @property
    def problem(self):
        return between(self.network, budget=self.budget, penalty=self.penalty)

    def exact_value(self, removed):
        """Bellman and Ford."""
        distance = {"s": 0, "t": math.inf if self.penalty is None else brute.exact(self.penalty)}
        for tail, head, weight in self.arcs(removed) * 4:
            distance[head] = min(distance.get(head, math.inf), distance.get(tail, math.inf) + weight)
        return distance["t"]


def between(network, **options):
    return ShortestPathInterdiction(network, source="s", sink="t", **options)


def path_cases(most_edges=10):
    return two_terminal.cases(PathCase, most_edges=most_edges, penalties=(False, True))


@pytest.mark.parametrize("strategy", ["auto", "enumerate", "greedy"])
@given(path_cases(12))
def test_strategies_against_brute_force(strategy, case):
    result = solve(case.problem, strategy)
    two_terminal.check_result(case, result)
    assert strategy == "greedy" or result.status != "feasible"
    assert result.details["penalty"] == case.penalty
    if path := result.details["path"]:
        arcs = case.arcs(result.removed)
        length = sum(min(arc[2] for arc in arcs if arc[:2] == step) for step in pairwise(path))
        assert (path[0], path[-1], length) == ("s", "t", case.value(result.removed))
    else:
        assert result.value == (math.inf if case.penalty is None else case.penalty)


@given(path_cases(8))
def test_the_front(case):
    two_terminal.check_front(case)


@given(path_cases(8), st.sampled_from(["auto", "enumerate", "greedy"]), st.data())
def test_the_cheapest_removal(case, strategy, data):
    two_terminal.check_cheapest_removal(case, strategy, data)


@given(path_cases())
def test_the_ranking(case):
    two_terminal.check_ranking(case)


def test_bad_ends_and_penalties_are_refused():
    two_terminal.check_bad_ends(ShortestPathInterdiction)
    with pytest.raises(InputError, match="The penalty is -1"):
        between(Network.from_edges([("s", "t")]), penalty=-1)


def test_a_cut_suggests_the_penalty_which_then_caps_the_path():
    network = Network.from_edges([("s", "t", 1), ("s", "t", 50)])
    assert "--penalty" in str(solve(between(network, budget=2)))
    result = solve(between(network, budget=2, penalty=10))
    assert (result.removed, result.value, result.details["path"]) == ((0,), 10, [])


def test_decimals_add_as_on_paper():
    network = Network.from_edges([("s", "a", 0.1), ("a", "t", 0.2)])
    assert solve(between(network, budget=0)).value == 0.3


def test_a_wide_cut_is_found_and_proved_without_enumeration():
    network = two_terminal.grid(12, seed=1, cost=lambda _: 1)
    result = cheapest_removal(between(network), math.inf, "greedy")
    assert (result.status, result.cost, result.gap) == ("disconnected", 12, 0)


def test_a_strategy_that_does_not_apply_says_so():
    with pytest.raises(StrategyError, match=r"These do: .*enumerate"):
        solve(between(two_terminal.grid(3, seed=1), budget=1), "lagrangian")


def test_the_problem_pickles():
    problem = between(two_terminal.grid(4, seed=1), budget=4)
    assert solve(pickle.loads(pickle.dumps(problem))) == solve(problem)


@pytest.mark.parametrize(("dear", "cheap"), [(1e12, 0.5), (3e-200, 1e-202)])
def test_the_front_tells_very_unequal_costs_apart(dear, cheap):
    network = Network.from_edges([("s", "t", 1, dear), ("s", "t", 9, cheap)])
    traced = front(between(network), time_limit=None)
    assert [(point.cost, point.value) for point in traced.points] == [(0, 1), (dear, 9)]
