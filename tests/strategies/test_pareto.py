import math
import random

import attrs
import pytest
from hypothesis import given

from interdiction import Network, front, solve
from interdiction.strategies import ParetoStrategy
from interdiction_plugins.mst import MSTInterdiction
from interdiction_plugins.shortest_path import ShortestPathInterdiction
from tests import brute
from tests.cases import complete_graph
from tests.toys import Bundles, bundles


def corners(problem):
    return brute.hull([(cost, problem.worth(items)) for items, cost in brute.removals(problem.prices)])


@attrs.define
class Recorder(ParetoStrategy):
    segment = None

    def extract(self, search, segment):
        type(self).segment = segment
        return ()


@given(bundles())
def test_the_front_of_a_problem_without_a_graph(problem):
    traced = front(problem)
    assert traced.proved
    assert [(point.cost, point.value) for point in traced.points] == corners(problem)


@given(bundles())
def test_the_three_cases(problem):
    prices = [price if price <= problem.budget else float("inf") for price in problem.prices]
    hull = corners(attrs.evolve(problem, prices=prices))
    Recorder.segment = None
    result = solve(problem, Recorder())
    within = [corner for corner in hull if corner[0] <= problem.budget][-1]
    assert result.value == within[1]
    step = math.gcd(*(price for price in prices if price < math.inf)) or 1
    assert result.bound == brute.height(hull, brute.exact(problem.budget // step * step)) // 1
    if within[0] == problem.budget or within == hull[-1]:
        assert (result.status, Recorder.segment) == ("optimal", None)
    elif result.status != "optimal":
        beyond = Recorder.segment.beyond.tolist()
        assert (sum(prices[item] for item in beyond), problem.worth(beyond)) == hull[hull.index(within) + 1]
        assert set(Recorder.segment.within) < set(beyond)


def test_a_ratio_that_the_run_does_not_bear_out_is_not_claimed():
    class Boaster(Recorder):
        ratio = 2

    problem = Bundles([1, 1, 1], {frozenset({0}): 1, frozenset({0, 1, 2}): 90}, budget=2)
    assert solve(problem, Boaster()).guarantee is None
    assert (
        solve(attrs.evolve(problem, rewards={frozenset({0}): 50, frozenset({1, 2}): 40}), Boaster()).guarantee
        == 2
    )


def test_each_corner_of_a_larger_front_is_the_optimum_at_its_cost():
    problem = attrs.evolve(complete_graph(12, 3, costly=True).problem, penalty=4000)
    traced = front(problem)
    assert traced.proved
    assert len(traced.points) > 3
    for point in traced.points:
        assert solve(attrs.evolve(problem, budget=point.cost)).value == point.value


@pytest.mark.parametrize("seed", range(25))
def test_fronts_of_sparse_networks_with_many_near_ties_are_proved(seed):
    rng = random.Random(seed)
    edges = [
        (at, (at + step) % 25, rng.randint(40, 70), rng.randint(1, 4)) for at in range(25) for step in (1, 3)
    ]
    assert front(MSTInterdiction(Network.from_edges(edges), penalty=rng.randint(60, 120))).proved


def test_a_front_stops_at_the_first_corner_that_covers_up_to():
    rng = random.Random(0)
    problem = MSTInterdiction(
        Network.from_edges([(at, at + 1, rng.random(), 2) for at in range(9)]), penalty=5
    )
    assert [point.cost for point in front(problem, up_to=5).points] == [0, 2, 4, 6]


@pytest.mark.parametrize("penalty", [None, 40_000])
def test_a_stopped_front_covers_the_range_that_was_asked_for(penalty):
    problem = attrs.evolve(complete_graph(8, 3).problem, penalty=penalty)
    for each in (problem, ShortestPathInterdiction(problem.network, source=0, sink=7, penalty=penalty)):
        hasty = front(each, up_to=5, time_limit=0)
        assert not hasty.proved
        assert hasty.envelope[-1][0] >= min(5, hasty.cut_cost or 5)


def test_a_front_without_time_is_unproved_and_its_envelope_still_holds():
    problem = attrs.evolve(complete_graph(12, 3).problem, penalty=4000)
    hasty = front(problem, time_limit=0)
    assert not hasty.proved
    assert "not proved" in str(hasty)
    for point in front(problem).points:
        assert brute.height(hasty.envelope, point.cost) >= point.value


@pytest.mark.parametrize("seed", range(3))
def test_auto_beats_lagrangian_which_beats_the_other_heuristics(seed):
    problem = complete_graph(30, seed, costly=True).problem
    rivals = [
        solve(problem, strategy).value for strategy in ("lagrangian", "greedy", "tree-knapsack", "zenklusen")
    ]
    assert solve(problem).value >= rivals[0] == max(rivals)
