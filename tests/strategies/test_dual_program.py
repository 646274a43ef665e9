"""Operators that are linear programs, against a program solved afresh for every removal."""

import math

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from interdiction import InterdictionProblem, LinearOracle, LinearProgram, Search, StrategyError, solve
from interdiction.strategies import _beside_program, _dual_program
from interdiction.strategies._dives import dives
from tests import brute
from tests.benchmarks.linear import two_goods


@attrs.frozen(eq=False)
class Planning(InterdictionProblem):
    plan: LinearProgram
    prices: list

    @property
    def costs(self):
        return np.array(self.prices, dtype=float)

    def oracle(self):
        return Planner(self.plan)

    def harm(self, removed):
        plan, sign = self.plan, -1 if self.lowers_value else 1
        objective, upper = sign * plan.objective, plan.upper.copy()
        for variable in {variable for edge, variable in plan.hits.T if edge in removed}:
            if plan.charges[variable] == math.inf:
                upper[variable] = 0
            else:
                objective[variable] += plan.charges[variable]
        scale = abs(objective).max()
        found = linprog(
            objective / scale, *plan.inequalities, *plan.equalities, np.column_stack([plan.lower, upper])
        )
        return found.fun * scale if found.success else math.inf


@attrs.frozen(eq=False)
class Earning(Planning):
    lowers_value = True


class Planner(LinearOracle):
    def __init__(self, plan):
        self.plan = plan

    def program(self):
        return self.plan


@st.composite
def plannings(draw, bars=False):
    """With bounds of each kind, variables that several edges hit, and objectives in any unit."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    maximise, unit = draw(st.booleans()), draw(st.sampled_from([1, 1, 1e-7, 1e6]))
    inside, rows = rng.integers(1, 3, 7), rng.integers(-2, 4, (4, 7))
    lower = np.array([0, 0, 0, 0, 0, rng.choice([0, 1]), rng.choice([-3, 0.5])], dtype=float)
    charges = rng.choice([1, 2.5, 4, 9, *[math.inf] * bars], 6)
    hits = ([0, 1, 2, 3, 4, 0, 2], [0, 1, 2, 3, 5 * (charges[5] < math.inf), 4, rng.integers(5)])
    plan = LinearProgram(
        unit * rng.choice([-3, -1, 1, 2, 5.5, 8], 7),
        charges=unit * charges,
        inequalities=(rows[:3], rows[:3] @ inside + rng.integers(0, 4, 3)),
        equalities=(rows[3:], rows[3:] @ inside),
        lower=lower,
        upper=rng.integers(2, 6, 7),
        hits=hits,
        maximise=maximise,
    )
    prices = rng.choice([0, 1, 1, 1, 1.5, 2, math.inf], 5).tolist()
    return (Earning if maximise else Planning)(plan, prices, budget=rng.choice([1, 2, 2.5]))


def check(problem, result):
    sign = -1 if problem.lowers_value else 1
    near = {"rel": 1e-6, "abs": 1e-7 * abs(problem.plan.objective).max()}
    best = brute.best_value(problem.harm, problem.prices, problem.budget)
    assert result.value == pytest.approx(sign * problem.harm(result.removed), **near)
    assert result.value == pytest.approx(sign * best, **near)
    # A value that is only rounding noise beside the baseline is not called proved.
    is_noise = max(abs(result.value), abs(result.bound)) < 1e-5 * abs(result.baseline)
    assert result.status != "feasible" or is_noise


@given(plannings())
def test_the_program_alone_proves_the_optimum(monkeypatch, problem):
    monkeypatch.delattr(_dual_program, "Enumerate", raising=False)
    check(problem, solve(problem, "dual-program"))


@given(plannings(bars=True), st.sampled_from(["auto", "enumerate", "dual-program"]))
def test_the_other_ways_agree(monkeypatch, problem, strategy):
    for name in ("_HEAD_START", "_FIRST_SAY", "_FIRST_SAY_BY_VARIABLE"):
        monkeypatch.setattr(_beside_program, name, 0)
    check(problem, solve(problem, strategy))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"charges": [1, 1, 1]}, "at most one charge"),
        ({"charges": [-1]}, "charges of 0 or more"),
        ({"lower": -1}, "with a charge at 0 or more"),
        ({"inequalities": ([[1, 1, 1]], [1])}, "a column for each variable"),
        ({"objective": [-1, 1]}, "is unbounded"),
        ({"objective": [-1, -1], "maximise": True}, "same lowers_value"),
        ({"hits": ([5], [0])}, "has an edge 5"),
    ],
)
def test_a_faulty_program_is_named(change, message):
    plan = LinearProgram(**{"objective": [1, 1], "charges": [1, 1], **change})
    with pytest.raises(StrategyError, match=f"Planner.program .*{message}"):
        solve(Planning(plan, [1, 1], budget=1), "dual-program")


def test_a_model_beyond_the_limits_of_highs_is_no_proof():
    rows = [[1, 1] + [0] * 11, [0, 0, 1] + [0] * 10]
    plan = LinearProgram([1, 1e10, 1e10] + [1] * 10, charges=[1e15], equalities=(rows, [1, 1]))
    result = solve(Planning(plan, [1], budget=1), "dual-program")
    assert (result.status, result.value) == ("optimal", 20_000_000_000)


@given(st.integers(0, 2**32))
def test_numbers_of_very_different_sizes_give_no_wrong_proof(seed):
    """Each of three needs is met by the cheapest of its three variables, and the last is never attacked."""
    rng = np.random.default_rng(seed)

    def numbers(count, exponents):
        return rng.integers(1, 10, count) * 10.0 ** rng.choice(rng.choice(exponents, 2), count)

    prices, needs = numbers(9, [-2, 0, 0, 3]), numbers(3, [-3, 0, 0, 3, 7])
    prices *= rng.choice([1, 1, 1e-7, 1e7])
    charges = numbers(6, [0, 4, 7, 15, 25])

    def value(removed):
        charged = prices + np.append(charges * np.isin(range(6), list(removed)), [0] * 3)
        return charged.reshape(3, 3).min(axis=0) @ needs

    plan = LinearProgram(prices, charges=charges, equalities=(np.tile(np.eye(3), 3), needs))
    result = solve(Planning(plan, [1] * 6, budget=3), "dual-program")
    assert result.status == "optimal"
    assert result.value == pytest.approx(brute.best_value(value, [1] * 6, 3), rel=2e-6)


def test_a_charge_that_highs_takes_for_infinite_may_have_to_be_paid():
    plan = LinearProgram([1, 2], charges=[3e25, 2e25], equalities=([[1, 1]], [1]))
    assert [solve(Planning(plan, [1, 1], budget=budget), "dual-program").value for budget in (1, 2)] == [
        2,
        2e25,
    ]


def test_dives_find_edges_that_do_harm_only_together():
    problem = attrs.evolve(two_goods(seed=2, size=5, sources=2, sinks=8), budget=5)
    search = Search(problem)
    for _ in dives(search, _dual_program.model_of(search)):
        pass
    assert solve(problem, "greedy").damage < search.damage == solve(problem, "dual-program").damage
