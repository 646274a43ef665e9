"""The beam: growing and swapping, against a plain version of it."""

import math
import random
import types

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import InterdictionProblem, Oracle, Response, SingleLosses, limits, solve, sweep
from interdiction.strategies import Beam
from interdiction.strategies._growing import passes
from tests import brute


@attrs.frozen(eq=False)
class Rewards(InterdictionProblem):
    """A bundle of items does its damage once all are gone. The first items are decoys, with vast worths."""

    prices: list
    rewards: dict
    kind: type
    decoys: int = 0
    asked: list = attrs.field(factory=list)

    @property
    def costs(self):
        return np.array(self.prices, dtype=float)

    def damage(self, removed):
        return sum(reward for bundle, reward in self.rewards.items() if bundle <= {*removed})

    def oracle(self):
        return self.kind(self)


@attrs.frozen
class Silent(Oracle):
    problem: Rewards
    resolution = 1.0

    def respond(self, removed):
        self.problem.asked.append(removed)
        return Response(10**6 + self.problem.damage(removed.tolist()))


class WithWorths(Silent):
    def respond(self, removed):
        worths = np.where(np.arange(len(self.problem.prices)) < self.problem.decoys, 10.0**9, 0)
        for bundle, reward in self.problem.rewards.items():
            worths[list(bundle)] += abs(reward)
        return Response(super().respond(removed).value, range(len(worths)), worths=worths)


class Knowing(WithWorths):
    def single_losses(self, removed):
        damage, each = self.problem.damage, range(len(self.problem.prices))
        gains = [damage([*removed, item]) - damage(removed) for item in each]
        return SingleLosses(np.array(gains, dtype=float), np.full(len(gains), -1))


class Guessing(WithWorths):
    def guess(self, removed, like, limits, *, thorough):
        exact = self.respond(removed)
        return attrs.evolve(exact, value=10**6, at_worst=exact.value + (0 if thorough else 500))


class Erratic(WithWorths):
    monotone = False


KINDS = [Silent, WithWorths, Knowing, Guessing, Erratic]


def rewards(seed, kind, count, budget, decoys=0, prices=(1,)):
    rng, real = random.Random(seed), range(decoys, count)
    bundles = [{item} for item in real] + [rng.sample(real, 2) for _ in range(2 * len(real))]
    # Each sum is different, so that growing has no ties.
    table = {frozenset(bundle): rng.randint(1, 10**5) for bundle in bundles}
    if kind is Erratic:
        table[frozenset(rng.sample(real, 3))] = -(10**5)
    return Rewards([rng.choice(prices) for _ in range(count)], table, kind, decoys, budget=budget)


def grown_and_swapped(problem):
    def best_child(parents):
        items = range(len(problem.prices))
        return max((parent | {item} for parent in parents for item in items), key=problem.damage)

    best = set()
    for _ in range(int(problem.budget)):
        best = best_child([best])
    while problem.damage(swapped := best_child([best - {item} for item in best])) > problem.damage(best):
        best = swapped
    return problem.damage(best)


@pytest.mark.parametrize("kind", KINDS)
@given(st.integers(0, 2**32), st.integers(1, 4))
def test_the_narrowest_beam_grows_and_swaps(monkeypatch, kind, seed, budget):
    monkeypatch.setattr(passes, "_FEW_TRIES", 2)
    problem = rewards(seed, kind, 10, budget, decoys=3)
    result = solve(problem, Beam(width=1))
    assert result.damage == problem.damage(result.removed) >= grown_and_swapped(problem)


@pytest.mark.parametrize("kind", KINDS)
@given(st.integers(0, 2**32), st.integers(0, 6))
def test_any_costs_leave_the_best_single_loss_and_a_true_bound(kind, seed, budget):
    problem = rewards(seed, kind, 7, budget, decoys=1, prices=(0, 1, 2, 2, 3, 5, math.inf))
    result = solve(problem, Beam(width=3))
    singles = [problem.damage([item]) for item, price in enumerate(problem.prices) if price <= budget]
    assert result.cost <= budget
    assert result.damage >= max(singles, default=0)
    assert result.bound - 10**6 >= brute.best_value(problem.damage, problem.prices, budget)


@pytest.mark.parametrize("kind", [Silent, WithWorths, Knowing, Guessing])
def test_one_sweep_proves_a_budget_that_buys_one_loss(kind):
    problem = rewards(1, kind, 200, 5, decoys=100, prices=(3, 4, 5))
    result = solve(problem)
    assert (result.status, result.damage) == ("optimal", max(problem.damage([at]) for at in range(200)))
    assert len(problem.asked) < (10 if kind is Knowing else 210)


def time_in_responses(monkeypatch, problem):
    monkeypatch.setattr(limits, "time", types.SimpleNamespace(perf_counter=lambda: len(problem.asked)))


@pytest.mark.parametrize("kind", [Silent, WithWorths, Erratic])
def test_auto_does_as_well_as_growing_where_the_worths_mislead(monkeypatch, kind):
    problem = rewards(2, kind, 80, 4, decoys=60)
    time_in_responses(monkeypatch, problem)
    grown = grown_and_swapped(problem)
    assert solve(problem, "enumerate", time_limit=40).damage < grown
    result = solve(problem, time_limit=2000)
    assert (result.status, result.damage >= grown) == ("feasible", True)


def test_starts_are_combined():
    table = {frozenset({0, 1}): 50, frozenset({2, 3, 4}): 60} | {frozenset({at}): 1 for at in range(5, 12)}
    problem = Rewards([1] * 12, table, Knowing, budget=5)
    assert solve(problem, Beam(width=1)).damage == 5
    assert solve(problem, Beam(width=1, starts=((0, 1), (2, 3, 4)))).damage == 110


@pytest.mark.parametrize("budgets", [(2, 3), (3, 2)])
def test_in_a_sweep_more_budget_never_gives_less(budgets):
    table = {frozenset({0}): 5, frozenset({1}): 5, frozenset({2}): 9, frozenset({0, 1}): 90}
    problem = Rewards([1, 1, 3, 2.5], table | {frozenset({3}): 20}, Knowing)
    assert solve(attrs.evolve(problem, budget=3), "greedy").damage == 20
    results = sweep(problem, budgets, "greedy")
    assert [(each.budget, each.damage, each.removed) for each in results] == [
        (at, 100, (0, 1)) for at in budgets
    ]
    assert results[budgets.index(3)].gap == pytest.approx(1 - 100 / 129)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_removal_that_leaves_no_solution_is_not_grown():
    problem = Rewards([1] * 4, {frozenset({0}): 1, frozenset({0, 1}): math.inf}, Knowing, budget=3)
    assert solve(problem, Beam()).removed == (0, 1)
