import contextlib
import gc
import math
import pickle
import signal
import weakref

import attrs
import numpy as np
import pytest

from interdiction import (
    InputError,
    Network,
    Strategy,
    StrategyError,
    UnreachableTargetError,
    cheapest_removal,
    rank,
    solve,
)
from interdiction.strategies import Auto
from interdiction_plugins.mst import MSTInterdiction
from tests.cases import complete_graph

TRIANGLE = Network.from_edges([("a", "b", 1, 0.1), ("b", "c", 2, 0.2), ("a", "c", 5, 1)])
STRATEGIES = ["auto", "branch-and-bound", "enumerate", "greedy", "lagrangian", "tree-knapsack", "zenklusen"]


def test_decimal_costs_fit_the_budget_that_they_add_up_to():
    result = solve(MSTInterdiction(TRIANGLE, budget=0.3, penalty=10))
    assert (result.removed, result.cost, result.value) == ((0, 1), 0.3, 15)
    assert solve(MSTInterdiction(TRIANGLE, budget=0.29, penalty=10)).removed == (0,)


def test_a_cut_is_reported_as_such_and_suggests_a_penalty():
    result = solve(MSTInterdiction(TRIANGLE, budget=5))
    assert (result.status, result.removed, result.value, result.gap) == ("disconnected", (0, 1), math.inf, 0)
    assert "--penalty" in str(result)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(
    "edges", [[], [("a", "a", 3)], [("a", "b", 0), ("a", "b", 0)], [("a", "b", 2, math.inf)]]
)
def test_networks_with_nothing_to_damage(strategy, edges):
    result = solve(MSTInterdiction(Network.from_edges(edges), budget=1), strategy)
    assert (result.status, result.removed, result.damage) == ("optimal", (), 0)
    assert "Remove nothing" in str(result)


def test_a_total_that_would_be_inexact_is_refused():
    path = Network.from_edges([(at, at + 1, 2**52 + 1) for at in range(3)])
    with pytest.raises(InputError, match=r"2\^53"):
        solve(MSTInterdiction(path, budget=0))


def test_arcs_are_refused_with_the_remedy():
    with pytest.raises(InputError, match="--undirected"):
        MSTInterdiction(Network.from_edges([("a", "b")], directed=True), budget=1)


@pytest.mark.parametrize(
    "settings", [{"gap": -1}, {"gap": 5}, {"time_limit": -1}, {"time_limit": math.nan}, {"strategy": 3}]
)
def test_bad_settings_are_refused(settings):
    with pytest.raises(InputError):
        solve(MSTInterdiction(TRIANGLE, budget=1), **settings)


def test_a_gap_stops_the_search_early_and_the_report_says_how_far_off_it_may_be():
    problem = complete_graph(20, 1).problem
    result = solve(problem, gap=0.3)
    assert 0 < result.gap <= 0.3
    assert result.value <= solve(problem).value <= result.bound
    assert f"none takes the value beyond {result.bound:,}" in str(result)


def test_progress_runs_from_the_baseline_to_the_result():
    seen = []
    result = solve(complete_graph(20, 1).problem, progress=seen.append)
    assert (seen[0].value, seen[-1].value, seen[-1].gap) == (result.baseline, result.value, 0)
    assert [now.bound for now in seen] == sorted((now.bound for now in seen), reverse=True)


@pytest.mark.parametrize("presses", [1, 2])
def test_ctrl_c_returns_the_best_so_far(presses):
    class Interrupted(Strategy):
        def run(self, search):
            search.offer([0])
            for _ in range(presses):
                signal.raise_signal(signal.SIGINT)
            if not search.finished:
                search.offer([0, 1])

    result = solve(MSTInterdiction(TRIANGLE, budget=0.3, penalty=10), Interrupted())
    assert (result.status, result.removed) == ("feasible", (0,))
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_twice_while_the_answer_is_checked_does_not_lose_it():
    @attrs.frozen(eq=False)
    class Impatient(MSTInterdiction):
        earlier_presses: int
        is_deaf: bool = False

        def describe(self, *_):
            for _ in range(self.earlier_presses):
                with contextlib.suppress(KeyboardInterrupt if self.is_deaf else ()):
                    signal.raise_signal(signal.SIGINT)
            signal.raise_signal(signal.SIGINT)
            return {}

    assert solve(Impatient(TRIANGLE, 1, budget=0.2)).removed == (0,)
    with pytest.raises(KeyboardInterrupt):
        solve(Impatient(TRIANGLE, 2, is_deaf=True, budget=0.2))


def test_a_penalty_below_the_intact_tree_is_counted_apart():
    details = solve(MSTInterdiction(TRIANGLE, budget=0.1, penalty=1.5)).details
    assert (details["penalised_pieces_before"], details["penalised_pieces"]) == (1, 2)


@pytest.mark.parametrize(
    ("misstep", "message"),
    [
        (lambda search: search.offer([0, 1]), "over the budget"),
        (lambda search: search.offer([7]), "do not exist"),
        (lambda search: (search.prove(1), search.offer([0])), "proved that the damage is at most 1"),
        (lambda search: (search.offer([0], 1), search.prove(1)), "proved that the damage is at most 1"),
    ],
)
def test_a_strategy_that_breaks_the_rules_is_caught(misstep, message):
    class Careless(Strategy):
        def run(self, search):
            misstep(search)

    with pytest.raises(StrategyError, match=message):
        solve(MSTInterdiction(TRIANGLE, budget=0.2), Careless())


def test_a_damage_that_was_overstated_is_not_called_optimal():
    class Boastful(Strategy):
        def run(self, search):
            search.offer([1], 4)
            search.prove(4)

    result = solve(MSTInterdiction(TRIANGLE, budget=0.2), Boastful())
    assert (result.status, result.value, result.bound) == ("feasible", 6, 7)


def test_a_variant_with_its_own_costs_keeps_every_strategy():
    @attrs.frozen(eq=False)
    class LongIsDear(MSTInterdiction):
        @property
        def costs(self):
            return self.network.weights[::-1]

    result = solve(LongIsDear(TRIANGLE, budget=2), "branch-and-bound")
    assert (result.problem, result.removed, result.cost) == ("LongIsDear", (1,), 2)


def test_problems_and_results_pickle():
    problem = MSTInterdiction(TRIANGLE, budget=0.3, penalty=10)
    result = solve(problem)
    assert pickle.loads(pickle.dumps(result)) == result == solve(pickle.loads(pickle.dumps(problem)))


def test_a_target_between_two_possible_values_needs_the_higher():
    coarse = MSTInterdiction(Network.from_edges([("a", "b", 10_000), ("a", "b", 50_000, math.inf)]))
    assert cheapest_removal(coarse, 10_005).value == 50_000
    with pytest.raises(UnreachableTargetError, match="50,000"):
        cheapest_removal(coarse, 50_005)


def test_a_target_without_time_still_has_a_removal_and_a_true_bound():
    problem = attrs.evolve(complete_graph(12, 1, costly=True).problem, penalty=9000)
    hasty, least = (cheapest_removal(problem, 30_000, time_limit=limit) for limit in (0, None))
    assert hasty.value >= 30_000
    assert 0 < hasty.bound <= least.cost <= hasty.cost < 2 * least.cost
    assert (hasty.status, least.status) == ("feasible", "optimal")


def test_a_cheap_target_in_a_large_network_is_not_sought_with_large_budgets():
    budgets = []

    class Watched(Strategy):
        def run(self, search):
            budgets.append(search.problem.budget)
            search.run(Auto())

    path = Network.from_edges([(at, at + 1, 1) for at in range(10_000)])
    assert cheapest_removal(MSTInterdiction(path, penalty=2), 10_007, Watched()).cost == 7
    assert max(budgets) <= 100


def test_a_target_ends_when_thousands_of_costs_are_rounded():
    costs = np.random.default_rng(0).uniform(1, 2, 5000)
    path = Network.from_arrays(np.arange(5000), np.arange(1, 5001), costs=costs)
    result = cheapest_removal(MSTInterdiction(path, penalty=2), 9000, time_limit=None)
    assert (result.status, result.cost) == ("optimal", pytest.approx(np.sort(costs)[:4000].sum(), rel=1e-12))


def test_a_finished_search_is_freed_without_the_cycle_collector():
    searches = []

    class Watched(Strategy):
        def run(self, search):
            searches.append(weakref.ref(search))
            search.run(Auto())

    problem = complete_graph(12, 1).problem
    solve(problem)
    gc.disable()
    try:
        solve(problem, Watched(), progress=lambda now: None)
        assert searches[0]() is None
    finally:
        gc.enable()


def test_the_ranking_is_not_the_answer():
    network = Network.from_edges(
        [("a", "b", 1), ("a", "b", 1), ("a", "b", 50), ("b", "c", 1), ("b", "c", 4), ("b", "c", 5)]
    )
    problem = MSTInterdiction(network, budget=2)
    assert np.array_equal(rank(problem).damages, [3, 0, 0, 0, 0, 0])
    assert solve(problem).removed == (0, 1)
