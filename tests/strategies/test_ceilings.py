"""The search on ceilings, on problems that are not supermodular."""

import functools
import math
import random

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import InterdictionProblem, Oracle, Response, StrategyError, cheapest_removal, solve
from interdiction.numeric import exact_sum, resolution_of
from interdiction.strategies._ceilings import operator, pool, schedule, tree
from tests import brute
from tests.cases import COSTS, WEIGHTS, at_most, cut_after, same


@attrs.frozen(eq=False)
class Choosing(InterdictionProblem):
    """The operator takes one of the `bundles`, and earns the profits of what is left of it."""

    lowers_value = True

    profits: list
    prices: list
    bundles: list
    style: str = "worths"

    @property
    def costs(self):
        return np.array(self.prices, dtype=float)

    def oracle(self):
        return Chooser(self)

    def exact_value(self, removed):
        return max(
            sum(brute.exact(self.profits[at]) for at in bundle - {*removed}) for bundle in self.bundles
        )

    def least(self):
        return -brute.best_value(lambda removed: -self.exact_value(removed), self.prices, self.budget)


class Chooser(Oracle):
    def __init__(self, problem):
        self.problem, self.profits = problem, np.array(problem.profits, dtype=float)

    @property
    def resolution(self):
        return resolution_of(self.profits)

    def respond(self, removed):
        style, gone = self.problem.style, set(removed.tolist())
        bundle = max(self.problem.bundles, key=lambda each: exact_sum(self.profits[[*each - gone]]))
        value = exact_sum(self.profits[[*bundle - gone]])
        edges = [*bundle] if style == "lists the gone" else [*bundle - gone]
        if style == "twice":
            return Response(value, edges * 2, worths=self.profits[edges * 2] / 2)
        return Response(value, edges, worths=None if style == "plain" else self.profits[edges])

    def hedge(self, chances):
        if self.problem.style != "hedges":
            return None
        edges = [*max(self.problem.bundles, key=lambda each: (self.profits * (1 - chances))[[*each]].sum())]
        return Response(exact_sum(self.profits[edges]), edges, worths=self.profits[edges])


@st.composite
def choosings(draw, count=11):
    weight, cost = WEIGHTS[draw(st.sampled_from(tuple(WEIGHTS)))], COSTS[draw(st.sampled_from(tuple(COSTS)))]
    style = draw(st.sampled_from(["worths", "plain", "hedges", "lists the gone", "twice"]))
    rng = random.Random(draw(st.integers(0, 2**32)))
    prices = [cost(rng) for _ in range(count)]
    bundles = [set(rng.sample(range(count), rng.randint(3, 6))) for _ in range(rng.randint(5, 14))]
    budget = sum(brute.exact(price) for price in rng.sample(prices, rng.randint(2, 4)) if price < math.inf)
    budget = float(budget) + 1e-9 * (cost is COSTS["real"])
    return Choosing([weight(rng) for _ in range(count)], prices, bundles, style, budget=budget)


@pytest.fixture(params=["as it is", "tree alone", "short turns and memory"])
def settings(request, monkeypatch):
    """Small cases end in the first turn, and mostly at the root."""
    if request.param == "tree alone":
        monkeypatch.setattr(tree, "_ROOT_ROUNDS", 0)
        monkeypatch.setattr(operator.Operator, "rounds", 0)
    elif request.param == "short turns and memory":
        monkeypatch.setattr(schedule, "_FIRST_TURN", 1)
        monkeypatch.setattr(pool, "MOST_ENTRIES", 0)
        monkeypatch.setattr(pool, "_FEWEST_LINES", 16)


@pytest.mark.usefixtures("settings")
@given(choosings())
def test_it_proves_the_optimum(problem):
    result = solve(problem, "enumerate")
    assert (result.value, result.value) == (same(problem.exact_value(result.removed)), same(problem.least()))
    assert result.status == "optimal" or result.gap < 1e-9


@given(choosings(), st.integers(0, 40))
def test_the_bound_is_true_wherever_it_is_cut(monkeypatch, problem, polls):
    monkeypatch.setattr(schedule, "_FIRST_TURN", 1)
    cut_after(monkeypatch, polls)
    result = solve(problem, "enumerate", time_limit=1000)
    assert at_most(result.bound, problem.least())
    assert result.value == same(problem.exact_value(result.removed))


@given(choosings(8), st.data())
def test_a_target(problem, data):
    points = [(cost, problem.exact_value(edges)) for edges, cost in brute.removals(problem.prices)]
    target = data.draw(st.sampled_from(sorted({value for _, value in points})))
    result = cheapest_removal(problem, float(target))
    assert (result.cost, result.gap) == (same(min(cost for cost, value in points if value <= target)), 0)


@functools.cache
def large():
    rng = random.Random(0)
    bundles = [set(rng.sample(range(40), 9)) for _ in range(150)]
    return Choosing([rng.randint(1, 99) for _ in range(40)], [1] * 40, bundles, budget=8)


def test_the_bound_falls_before_the_proof_is_done(monkeypatch):
    best, bounds = solve(large()), []
    for polls in (10, 150, 400):
        cut_after(monkeypatch, polls)
        bounds.append(solve(large(), time_limit=1000).bound)
    assert 0 <= bounds[0] < bounds[1] <= bounds[2] <= best.value
    assert best.status == "optimal"


def test_the_same_input_gives_the_same_answer():
    assert solve(large()) == solve(large())


@pytest.mark.parametrize("worths", [[1], [1, -1], [1, math.nan]])
def test_worths_that_cannot_be_are_refused(monkeypatch, worths):
    monkeypatch.setattr(Chooser, "respond", lambda *_: Response(5, [0, 1], worths=worths))
    with pytest.raises(StrategyError, match=r"Chooser\.respond gave the worths .* for 2 edges"):
        solve(large())
