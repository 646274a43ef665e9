import math
import pickle
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import Network, cheapest_removal, front, solve
from interdiction_plugins.max_flow import MaxFlowInterdiction
from tests import brute
from tests.cases import same
from tests.plugins.max_flow import two_terminal


class FlowCase(two_terminal.Case):
    sign = -1

    @property
    def problem(self):
        return MaxFlowInterdiction(self.network, source="s", sink="t", budget=self.budget)

    def exact_value(self, removed):
        """The least of all cuts."""
        arcs = self.arcs(removed)
        sides = [{"s", *others} for size in range(4) for others in combinations("abc", size)]
        return min(sum(arc[2] for arc in arcs if arc[0] in near and arc[1] not in near) for near in sides)


def flow_cases(most_edges=10):
    return two_terminal.cases(FlowCase, most_edges=most_edges)


@pytest.mark.parametrize("strategy", ["auto", "cut-program", "beam", "enumerate", "lagrangian", "greedy"])
@given(flow_cases(11))
def test_strategies_against_brute_force(strategy, case):
    result = solve(case.problem, strategy)
    two_terminal.check_result(case, result)
    assert strategy in ("lagrangian", "greedy", "beam") or result.status == "optimal"
    assert result.value == same(sum(brute.exact(edge[2]) for edge in result.details["minimum_cut"]))


@given(flow_cases(8))
def test_the_front(case):
    two_terminal.check_front(case)


@given(flow_cases(8), st.sampled_from(["auto", "cut-program", "enumerate", "lagrangian"]), st.data())
def test_the_cheapest_removal(case, strategy, data):
    two_terminal.check_cheapest_removal(case, strategy, data)


@given(flow_cases())
def test_the_ranking(case):
    two_terminal.check_ranking(case)


@given(flow_cases(8), st.randoms(use_true_random=False))
def test_the_best_tradeoff(case, rng):
    charges = [rng.choice([0, math.inf, *(edge[2] / 2 for edge in case.edges)]) for _ in case.edges]
    removed = case.problem.oracle().best_tradeoff(np.array(charges)).tolist()
    least = min(case.value(edges) + charge for edges, charge in brute.removals(charges))
    assert float(case.value(removed) + sum(brute.exact(charges[edge]) for edge in removed)) == same(least)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("large", "small"), [(1e18, 1e-3), (1e140, 1e-140), (2.0**53, 1)])
def test_a_small_flow_survives_beside_large_capacities(directed, large, small):
    edges = [("s", "a", large, 1), ("a", "b", small, 2), ("a", "b", 2 * small, 2), ("b", "t", large, 2)]
    result = solve(FlowCase(edges, directed, 1).problem, "enumerate")
    assert (result.removed, result.value) == ((0,), 0)
    assert result.baseline == pytest.approx(3 * small, rel=1e-15, abs=0)


def test_costs_that_differ_in_the_last_digit_are_told_apart():
    edges = [("s", "t", 10, 2**48 + 1), ("s", "t", 9, 2**48), ("s", "t", 7, 2**48 - 1), ("s", "t", 1, 2**47)]
    result = solve(FlowCase(edges, True, 2**49).problem, "cut-program")
    assert (result.removed, result.status) == ((0, 2), "optimal")


def test_capacities_that_differ_in_the_last_digit_are_told_apart():
    edges = [("s", "t", 10**12 + at * 7 % 10, 2) for at in range(10)]
    case = FlowCase(edges, False, 7)
    result = solve(case.problem, "cut-program")
    two_terminal.check_result(case, result)
    assert result.status == "optimal"


@pytest.mark.parametrize("cost", [10**4, 10**6 + 3, 10**7 + 1])
def test_a_front_is_not_called_proved_if_rounding_may_hide_a_corner(cost):
    # The two edges' capacities for their cost differ only beyond the digits of a double.
    edges = [("s", "t", 10**8 * each + 1, each) for each in (cost, cost + 1)]
    traced = front(FlowCase(edges, True, 0).problem)
    assert len(traced.points) == 3 or not traced.proved


def test_bad_ends_are_refused():
    two_terminal.check_bad_ends(MaxFlowInterdiction)


def test_the_report_says_that_the_flow_falls():
    network = Network.from_edges([(1, 2, 0.1), (1, 2, 0.2), (1, 2, 0.4)])
    report = str(solve(MaxFlowInterdiction(network, source=1, sink=2, budget=1)))
    assert "falls from 0.7 to 0.3" in report
    assert "Minimum cut (2):\n  1, 2, 0.1\n  1, 2, 0.2" in report


def test_the_problem_pickles():
    problem = MaxFlowInterdiction(two_terminal.grid(5, seed=1), source="s", sink="t", budget=4)
    assert solve(pickle.loads(pickle.dumps(problem))) == solve(problem)


def pipes(*rows, **settings):
    return MaxFlowInterdiction(Network.from_edges(rows), source="s", sink="t", **settings)


@pytest.mark.parametrize("strategy", ["auto", "enumerate", "cut-program"])
@pytest.mark.parametrize("huge", [1e12, 4e15])
def test_small_flows_are_not_lost_beside_a_huge_one(strategy, huge):
    result = solve(pipes(("s", "t", huge), ("s", "t", 0.5), ("s", "t", 0.4), budget=2), strategy)
    assert result.bound <= 0.4 <= result.value
    assert result.value == 0.4 or (result.status, huge) == ("feasible", 4e15)


def test_the_other_questions_see_small_flows_beside_a_huge_one():
    problem = pipes(("s", "t", 1e12), ("s", "t", 0.5), ("s", "t", 0.4))
    assert cheapest_removal(problem, 0).cost == 3
    assert [point.value for point in front(problem).points[1:]] == [0.9, 0.4, 0]


def test_a_front_that_is_cut_short_gives_the_cost_of_the_edges_that_it_lists():
    problem = pipes(("s", "a", 1, 1), ("a", "t", 1, 5), ("a", "b", 1, 0))
    for point in front(problem, time_limit=0).points:
        assert point.cost == problem.costs[list(point.removed)].sum()


def test_the_listed_cut_separates_even_where_an_edge_has_no_capacity():
    network = Network.from_edges([("s", "a", 0), ("a", "t", 5), ("s", "t", 2)], directed=True)
    result = solve(MaxFlowInterdiction(network, source="s", sink="t", budget=0))
    assert result.details["minimum_cut"] == [["s", "a", 0], ["s", "t", 2]]
