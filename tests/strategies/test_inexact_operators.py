"""Honest operators whose numbers are tiny, rounded or given as ranges."""

import math

import attrs
import numpy as np
import pytest

from interdiction import LinearProgram, Oracle, Response, Search, harden, solve
from interdiction.strategies._ceilings.schedule import CeilingSearch
from interdiction.strategies._defence.attacker import Attacker
from interdiction.strategies._stand_ins import AtOtherCosts, FallingAtOtherCosts
from tests.cases import cut_after
from tests.strategies.test_dual_program import Planner


@pytest.mark.parametrize("strategy", ["auto", "enumerate", "dual-program"])
@pytest.mark.parametrize(("price", "quantity"), [(1, 1e-9), (1e-9, 1), (1e-9, 1e-9)])
def test_a_program_in_tiny_units(strategy, price, quantity):
    # Two routes of two arcs each.
    plan = LinearProgram(
        [0, price, 0, price],
        charges=[price] * 4,
        equalities=([[1, -1, 0, 0], [0, 0, 1, -1]], [0, 0]),
        upper=np.array([1, 5, 2, 3]) * quantity,
        maximise=True,
    )
    result = solve(FallingAtOtherCosts(Planner(plan), np.ones(4), budget=1), strategy)
    assert np.array([result.baseline, result.value]) / (price * quantity) == pytest.approx([3, 1])


@pytest.mark.parametrize("strategy", ["enumerate", "dual-program"])
@pytest.mark.parametrize(("price", "row"), [(1, 1e-10), (1, 1e-30), (1.1e12, 1)])
def test_a_row_in_a_unit_of_its_own(strategy, price, row):
    # Without the first variable, the row has room for 1.5 of the second.
    prices = np.array([5, 3, 1]) * price
    rows = ([[row, 2 * row, 4 * row], [1, 1, 1]], [3 * row, 10])
    plan = LinearProgram(prices, charges=prices, inequalities=rows, upper=2, maximise=True)
    result = solve(FallingAtOtherCosts(Planner(plan), np.ones(3), budget=1), strategy)
    assert np.array([result.baseline, result.value]) / price == pytest.approx([11.5, 4.5])


def test_an_error_in_the_last_digits_of_the_value_is_no_breach_of_the_bound():
    plan = LinearProgram([5, 5 + 2e-7], charges=[1], equalities=([[1, 1]], [1]))
    search = Search(AtOtherCosts(Planner(plan), np.ones(1), budget=1))
    search.prove(1.9e-7)
    assert search.offer([0]) == pytest.approx(2e-7)


def test_a_large_whole_value_keeps_its_digits():
    plan = LinearProgram([10**15 + 1], charges=[1], lower=1, upper=1)
    assert Planner(plan).respond(np.arange(0)).value == 10**15 + 1


def test_a_damage_exactly_at_the_cutoff_ends_the_search(monkeypatch):
    cut_after(monkeypatch, 1000)
    plan = LinearProgram([0, 0], charges=[1e6, 1e6 + 1], lower=1, upper=1)
    problem = AtOtherCosts(Planner(plan), np.array([1.0, 2]), budget=2)
    assert solve(problem, "enumerate", time_limit=1000).value == 1e6 + 1


def test_a_program_that_gives_ranges_ends_without_a_proof():
    class Vague(Planner):
        def respond(self, removed):
            response = super().respond(removed)
            return attrs.evolve(response, at_worst=response.value + 3 * len(removed))

    plan = LinearProgram([1, 2, 3], charges=[math.inf] * 2, equalities=([[1, 1, 1]], [1]))
    result = solve(AtOtherCosts(Vague(plan), np.ones(2), budget=1), time_limit=None)
    assert (result.status, result.value) == ("feasible", 2)


@pytest.mark.parametrize(
    ("kind", "baseline", "after", "tolerance"),
    [(AtOtherCosts, 100, 150, 1e-3), (FallingAtOtherCosts, 1e9, 0, 1e-12)],
)
def test_noise_is_no_breach_of_monotonicity(kind, baseline, after, tolerance):
    class Noisy(Oracle):
        relative_tolerance = tolerance

        def respond(self, removed):
            noise = (1e-7 if kind.lowers_value else -1e-3) * len(removed)
            return Response(after + noise if 0 in removed else baseline)

    assert solve(kind(Noisy(), np.ones(4), budget=2)).removed == (0,)


def test_no_stand_in_for_a_cut_shows_as_a_bound(monkeypatch):
    class Fragile(Oracle):
        resolution = 1e-12

        def respond(self, removed):
            return Response(math.inf if len(removed) else 0)

    monkeypatch.setattr(CeilingSearch, "run", lambda self: Attacker.rule_out(self.opponent, -5e299))
    result = harden(AtOtherCosts(Fragile(), np.ones(3), budget=1), 1)
    assert (result.status, result.bound) == ("disconnected", math.inf)
