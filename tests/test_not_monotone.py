"""Operators whom a removal may help."""

import math
import random

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import (
    InterdictionProblem,
    Oracle,
    Response,
    StrategyError,
    SupermodularOracle,
    UnreachableTargetError,
    cheapest_removal,
    front,
    rank,
    solve,
)
from tests import brute


@attrs.frozen(eq=False)
class Erratic(InterdictionProblem):
    values: dict
    prices: list
    operator: type

    @property
    def costs(self):
        return np.array(self.prices, dtype=float)

    def oracle(self):
        return self.operator(self.values)


class Claiming(Oracle):
    def __init__(self, values):
        self.values = values

    def respond(self, removed):
        return Response(self.values[tuple(removed.tolist())])


class Honest(Claiming):
    monotone = False

    def respond(self, removed):
        return Response(super().respond(removed).value, [0])

    def without_idle(self, removed):
        return removed[:0]


@st.composite
def erratics(draw):
    rng = random.Random(draw(st.integers(0, 2**32)))
    values = {edges: rng.randint(0, 40) for edges, _ in brute.removals([1] * 6)} | {(): 10}
    if rng.random() < 0.3:
        values[1, 2, 3] = math.inf
    prices = [rng.choice([0, 1, 1, 2, 0.5, math.inf]) for _ in range(5)]
    return Erratic(values, [prices[0], 1, *prices[1:]], Honest, budget=rng.choice([0, 1, 2, 2.5]))


@pytest.mark.parametrize("strategy", ["auto", "enumerate", "greedy"])
@given(erratics())
def test_solving(strategy, problem):
    result, best = (
        solve(problem, strategy),
        brute.best_value(problem.values.get, problem.prices, problem.budget),
    )
    assert result.value == problem.values[result.removed] <= best <= result.bound
    assert strategy == "greedy" or result.value == result.bound


@given(erratics(), st.integers(11, 45))
def test_the_other_questions(problem, target):
    points = [(cost, problem.values[edges]) for edges, cost in brute.removals(problem.prices)]
    if reaching := [cost for cost, value in points if value >= target]:
        result = cheapest_removal(problem, target)
        assert (result.cost, result.gap) == (min(reaching), 0)
        assert result.value == problem.values[result.removed] >= target
    else:
        with pytest.raises(UnreachableTargetError):
            cheapest_removal(problem, target)
    cut = min((cost for cost, value in points if value == math.inf), default=math.inf)
    traced = front(problem)
    assert [(each.cost, each.value) for each in traced.points] == brute.hull(
        [p for p in points if p[0] < cut]
    )
    assert (traced.proved, traced.cut_cost or math.inf) == (True, cut)
    assert {loss.index: loss.value for loss in rank(problem)} == {at: problem.values[at,] for at in range(6)}


def test_a_false_claim_shows_among_the_responses_though_none_is_below_the_baseline():
    values = {edges: 10 + len(edges) for edges, _ in brute.removals([1] * 4)} | {(1,): 13, (0, 1, 2, 3): 20}
    with pytest.raises(StrategyError, match=r"helps the operator.* removing \[1\] gave 13.*monotone = False"):
        solve(Erratic(values, [1] * 4, Claiming, budget=2))


def test_strategies_that_rest_on_monotonicity_object():
    both = type("Both", (Honest, SupermodularOracle), {})
    with pytest.raises(StrategyError, match="needs a monotone oracle"):
        solve(Erratic({(): 1, (0,): 2}, [1], both), "branch-and-bound")
