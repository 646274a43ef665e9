"""Operators whom a removal may help."""

import json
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
    harden,
    rank,
    read_result,
    solve,
    sweep,
    write_result,
)
from interdiction.limits import Limits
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


@given(erratics(), st.sampled_from([1, 2]))
def test_hardening(problem, defence):
    def worst(hardened):
        prices = [math.inf if at in hardened else price for at, price in enumerate(problem.prices)]
        return brute.best_value(problem.values.get, prices, problem.budget)

    result = harden(problem, defence)
    assert (
        result.value
        == worst(result.hardened)
        == min(worst(each) for each, _ in brute.removals([1] * 6, defence))
    )
    assert (result.gap, result.attack.value) == (0, problem.values[result.attack.removed])


@pytest.fixture
def asked(monkeypatch):
    """The removals that `Lamps` is asked about. Each takes a second, and nothing else takes any time."""
    removals = []
    monkeypatch.setattr(Limits, "elapsed", property(lambda _: len(removals)))
    monkeypatch.setattr(Lamps, "asked", removals)
    return removals


class Lamps(Oracle):
    """Each lamp gives as much light as its number, and losing lamp 0 brightens the rest."""

    monotone = False
    asked = None

    def __init__(self, count):
        self.count = count

    def respond(self, removed):
        self.asked.append(tuple(removed.tolist()))
        left = np.delete(np.arange(self.count), removed)
        return Response(left.sum() + 5 * (0 in removed), left, worths=left)


@attrs.frozen(eq=False)
class Lighting(InterdictionProblem):
    lowers_value = True

    count: int

    @property
    def costs(self):
        return np.ones(self.count)

    def oracle(self):
        return Lamps(self.count)


@pytest.mark.parametrize(("seconds", "size"), [(25, 0), (300, 1), (2500, 2)])
def test_good_removals_come_first_and_the_report_says_how_far_enumeration_got(asked, tmp_path, seconds, size):
    result = solve(Lighting(30, budget=5), time_limit=seconds)
    assert (result.removed, result.status, result.tried_up_to) == ((25, 26, 27, 28, 29), "feasible", size)
    assert {each for each, _ in brute.removals([1] * 30, size)} <= {*asked}
    tried = ["Not even every single item", "of up to 1 item was tried", "of up to 2 items was tried"][size]
    assert "the worst removal that was found" in str(result)
    assert tried in str(result)
    write_result(result, tmp_path / "result.json")
    assert read_result(tmp_path / "result.json") == result
    assert result.bound == -math.inf


def test_looking_for_good_removals_takes_no_responses_from_the_proof(asked):
    result = solve(Lighting(12, budget=3), time_limit=len(brute.removals([1] * 12, 3)) + 20)
    assert (result.status, result.tried_up_to) == ("optimal", None)


def test_a_detail_keeps_the_name_of_the_later_key(asked, tmp_path):
    found, path = solve(Lighting(30, budget=5), time_limit=300), tmp_path / "result.json"
    for size in (1, None):
        write_result(result := attrs.evolve(found, details={"enumerated": 7}, tried_up_to=size), path)
        assert (read_result(path), json.loads(path.read_text())["enumerated"]) == (result, 7)


def test_a_stopped_sweep_says_so(asked):
    assert (
        "At a budget of 4: This is the worst found. Every affordable removal of up to 1 item"
        in sweep(Lighting(30), [4], time_limit=300)._repr_html_()
    )


def test_a_target_beyond_enumeration_is_reached_and_bounded_by_what_was_tried(asked):
    result = cheapest_removal(Lighting(30), 435 - 159, time_limit=3000)
    assert (result.cost, result.status) == (6, "feasible")
    assert result.bound >= 2
    assert {each for each, _ in brute.removals([1] * 30, result.bound - 1)} <= {*asked}


def test_a_target_that_was_not_reached_in_time_is_not_called_out_of_reach(asked):
    # Losing lamp 0 with all the rest leaves 5.
    with pytest.raises(UnreachableTargetError, match="was found in the time, but one may exist"):
        cheapest_removal(Lighting(30), 0, time_limit=2)


def test_a_stopped_front_goes_beyond_enumeration(asked):
    traced = front(Lighting(30), up_to=8, time_limit=2000)
    assert (traced.proved, traced.points[-1].cost, traced.points[-1].value) == (False, 8, sum(range(22)))


def test_a_stopped_hardening_claims_no_gain(asked, tmp_path):
    result = harden(Lighting(30, budget=4), 2, time_limit=2000)
    assert (result.status, result.value, result.hardened) == ("feasible", -math.inf, (28, 29))
    assert "not proved worst. Every affordable removal of up to" in str(result)
    assert "No gain from hardening is proved" in str(result)
    assert "cut" not in str(result)
    write_result(result, tmp_path / "result.json")
    assert read_result(tmp_path / "result.json") == result
