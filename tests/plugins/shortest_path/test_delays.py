import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import Network, solve
from interdiction.strategies import _beside_program
from interdiction_plugins.shortest_path import ShortestPathInterdiction
from tests import brute
from tests.benchmarks.paths import layered_grid
from tests.plugins.max_flow import two_terminal


class DelayCase(two_terminal.Case):
    @property
    def delays(self):
        """The weights in another order, so that they are numbers of the same kind."""
        weights = [edge[2] for edge in self.edges]
        return random.Random(len(weights)).sample(weights, len(weights))

    @property
    def problem(self):
        return ShortestPathInterdiction(
            self.network, source="s", sink="t", budget=self.budget, penalty=self.penalty, delay=self.delays
        )

    def exact_value(self, removed):
        arcs = []
        for at, delay in enumerate(self.delays):
            alone = self.arcs(set(range(len(self.edges))) - {at})
            arcs += [
                (tail, head, weight + brute.exact(delay) * (at in removed)) for tail, head, weight in alone
            ]
        distance = {"s": 0, "t": math.inf if self.penalty is None else brute.exact(self.penalty)}
        for tail, head, weight in arcs * 4:
            distance[head] = min(distance.get(head, math.inf), distance.get(tail, math.inf) + weight)
        return distance["t"]


def delay_cases(most_edges):
    return two_terminal.cases(DelayCase, most_edges=most_edges, penalties=(False, True))


@pytest.mark.parametrize("strategy", ["auto", "enumerate", "dual-program"])
@given(delay_cases(12))
def test_strategies_against_brute_force(strategy, case):
    result = solve(case.problem, strategy)
    two_terminal.check_result(case, result)
    assert (result.status, result.cut_off) == ("optimal", ())


@given(delay_cases(7), st.data())
def test_the_other_questions(case, data):
    two_terminal.check_front(case)
    two_terminal.check_cheapest_removal(case, "auto", data)
    two_terminal.check_ranking(case)


@pytest.mark.parametrize("blur", [0, 1 / 3**9])
def test_ceilings_the_program_and_both_at_once_agree_on_a_grid(monkeypatch, blur):
    network, delays = layered_grid(5, 1)
    problem = ShortestPathInterdiction(network, source="s", sink="t", delay=delays * (1 + blur), budget=14)
    monkeypatch.setattr(_beside_program, "_HEAD_START", 0)
    results = [solve(problem, strategy) for strategy in ("enumerate", "dual-program", "auto")]
    assert [(each.status, each.value) for each in results] == [
        ("optimal", pytest.approx(results[0].value))
    ] * 3


def test_a_delayed_edge_stays_in_use():
    network = Network.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 9)], edge_data={"wait": [4, 1, 1]})
    result = solve(ShortestPathInterdiction(network, source="a", sink="c", delay="wait", budget=1))
    assert (result.removed, result.value, result.details["path"]) == ((0,), 7, ["a", "b", "c"])
    assert "Delay 1 edge" in str(result)
