"""The likeliest losses come first, and a stopped run keeps what it has rated."""

import math
import random

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import (
    InterdictionProblem,
    Network,
    NetworkProblem,
    Oracle,
    Response,
    SingleLosses,
    StrategyError,
    front,
    rank,
    solve,
)
from interdiction.budget import in_whole_units
from tests import brute


@attrs.frozen(eq=False)
class Table(InterdictionProblem):
    """Each item does its own damage, whatever else is gone."""

    damages: np.ndarray
    kind: type
    watch: object
    guesses: np.ndarray | None = None
    own_costs: np.ndarray | None = None
    rated: list = attrs.field(factory=list)

    @property
    def costs(self):
        return np.ones(len(self.damages)) if self.own_costs is None else self.own_costs

    def oracle(self):
        return self.kind(self)


@attrs.frozen
class OneByOne(Oracle):
    problem: Table

    def respond(self, removed):
        self.problem.watch.wait(1)
        left = np.delete(np.arange(len(self.problem.damages)), removed)
        return Response(self.problem.damages[removed].sum(), left, worths=3 * self.problem.damages[left] + 1)

    def likely_losses(self, removed, response):
        return self.problem.guesses


class InBatches(OneByOne):
    """Each edge takes half a second, and a batch that the limits cut short is lost."""

    def single_losses_within(self, removed, wanted, limits):
        damage = np.full(len(self.problem.damages), np.nan)
        self.problem.watch.wait(min(len(wanted) / 2, limits.seconds_left))
        if not limits.expired:
            damage[wanted] = self.problem.damages[wanted]
            self.problem.rated.extend(wanted.tolist())
        return SingleLosses(damage, np.full(len(damage), -1))


class Declining(InBatches):
    def single_losses_within(self, removed, wanted, limits):
        return None if len(wanted) else super().single_losses_within(removed, wanted, limits)


KINDS = [OneByOne, InBatches, Declining]


@pytest.mark.parametrize("kind", KINDS)
@given(st.integers(0, 2**32), st.sampled_from([0, 3, 8, 30, None]))
def test_however_wrong_the_guesses_the_bound_is_true_and_a_proof_is_right(watch, kind, seed, limit):
    rng = random.Random(seed)
    damages, guesses = (
        np.array([rng.choice([0, rng.randint(1, 50)]) for _ in range(40)], float) for _ in "ab"
    )
    costs = np.array([rng.choice([0, 2, 2, 2, 2, 3, 3, 3, 4, math.inf]) for _ in range(40)], float)
    result = solve(Table(damages, kind, watch, guesses, costs, budget=3), time_limit=limit)
    best = damages[costs == 0].sum() + damages[(costs > 0) & (costs <= 3)].max()
    assert result.damage == damages[list(result.removed)].sum() <= best <= result.bound < math.inf
    assert limit is not None or result.status == "optimal"


@pytest.mark.parametrize("kind", KINDS)
def test_a_stopped_ranking_has_the_likeliest(watch, kind):
    damages = np.random.default_rng(0).permutation(500) * 1.0
    ranking = rank(Table(damages, kind, watch, guesses=damages), time_limit=30)
    assert not ranking.complete
    assert 25 <= len(ranking) < 70
    assert ranking.damages.tolist() == list(range(499, 499 - len(ranking), -1))


def test_worths_spare_the_edges_that_cannot_be_the_worst_and_none_is_rated_twice(watch):
    problem = Table(1.1 ** np.random.default_rng(0).permutation(200), InBatches, watch, budget=1)
    result = solve(problem, time_limit=None)
    assert (result.status, result.damage) == ("optimal", problem.damages.max())
    assert len(problem.rated) == len(set(problem.rated)) < 20


def test_guesses_for_other_edges_are_refused(watch):
    with pytest.raises(StrategyError, match=r"likely_losses gave 2 numbers\. Give one for each of the 5"):
        solve(Table(np.ones(5), OneByOne, watch, guesses=np.ones(2), budget=1))


@attrs.frozen(eq=False)
class Ring(NetworkProblem):
    """A busy ring, whose edges all have a way round, and a quiet dead end."""

    watch: object

    def oracle(self):
        return RingOperator(self)


@attrs.frozen
class RingOperator(Oracle):
    problem: Ring

    def respond(self, removed):
        self.problem.watch.wait(1)
        return Response(100 * (50 in removed), range(51), worths=[*[1000] * 50, 100])


def test_without_a_guess_a_bridge_is_tried_early(watch):
    ring = Network.from_edges([*((at, (at + 1) % 50) for at in range(50)), (0, "end")])
    assert solve(Ring(ring, watch, budget=1), time_limit=0).removed == (50,)


@given(st.integers(0, 2**32))
def test_no_affordable_removal_holds_more_than_the_knapsack_bound(seed):
    rng = random.Random(seed)
    costs = [rng.choice([0, 1, 2, 3, math.inf]) for _ in range(7)]
    amounts = np.array([rng.choice([0, rng.random(), rng.random(), math.inf]) for _ in costs])
    limit = rng.randint(0, 6)
    best = max(amounts[list(removed)].sum() for removed, _ in brute.removals(costs, limit))
    assert best <= in_whole_units(np.array(costs, float), limit).most_of(amounts) <= 2 * best * (1 + 1e-12)


@attrs.frozen(eq=False)
class Unsure(InterdictionProblem):
    """Once the first item is gone, the operator only knows that the value is between 10 and 20."""

    costs: np.ndarray
    monotone: bool = True

    def oracle(self):
        return type("Operator", (UnsureOperator,), {"monotone": self.monotone})()


class UnsureOperator(Oracle):
    def respond(self, removed):
        return Response(10, [1], at_worst=20) if 0 in removed else Response(10, [0])


@pytest.mark.parametrize("strategy", ["auto", "beam", "enumerate"])
def test_a_range_after_the_free_edges_is_no_proof(strategy):
    result = solve(Unsure(np.array([0.0, 5]), budget=1), strategy)
    assert (result.status, result.bound) == ("feasible", 20)


def test_a_range_below_the_corners_leaves_a_front_unproved():
    assert not front(Unsure(np.ones(2), monotone=False)).proved
