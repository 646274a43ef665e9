"""The exact search for a few closures, against enumeration."""

import heapq
import itertools
import math
import random

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import Network, Search, removing_vertices, solve
from interdiction_plugins.trips import ReachInterdiction, TravelInterdiction
from interdiction_plugins.trips._closures import bound, descent, strategy, tree
from interdiction_plugins.trips._closures.strategy import Bundles
from tests.cases import at_most, cut_after
from tests.plugins.trips.test_trips import QUESTIONS, TAKINGS, near, towns

pytestmark = pytest.mark.filterwarnings("ignore::interdiction.InterdictionWarning")


def tune_at_random(monkeypatch, rng):
    """On a small network, the usual thresholds would try every last loss, and form no party."""
    monkeypatch.setattr(tree, "_FIRST_TRIES", rng.choice([0, 0, 10_000]))
    monkeypatch.setattr(tree, "_TRIES_FOR_BOUNDING", rng.choice([0, 0.5]))
    monkeypatch.setattr(bound, "_FIRST_PARTIES", rng.choice([0.01, 2, 4000]))
    monkeypatch.setattr(bound, "_PARTY_SHARE", rng.choice([0, 0.12, 5, 100]))
    monkeypatch.setattr(descent, "_MANY_CELLS", rng.choice([0, 10**6]))
    monkeypatch.setattr(descent, "_LEAST_WORK", rng.choice([20, 1000, 300_000]))


@pytest.mark.parametrize("taking", TAKINGS)
@pytest.mark.parametrize("question", QUESTIONS, ids="-".join)
@given(st.data(), st.integers(0, 2**32).map(random.Random))
def test_it_proves_the_optimum_of_every_kind_of_question(monkeypatch, question, taking, data, rng):
    tune_at_random(monkeypatch, rng)
    town = data.draw(towns(taking, question))
    if Bundles().objection(Search(town.problem)):
        return
    result = solve(town.problem, Bundles())
    assert float(town.harm(result.removed)) == near(max(map(town.harm, town.removals())))
    assert result.status == ("disconnected" if result.value == math.inf else "optimal")


@given(towns(), st.integers(0, 2**32).map(random.Random))
def test_the_claims_bound_every_removal_at_any_node(monkeypatch, town, rng):
    tune_at_random(monkeypatch, rng)
    search = Search(town.problem)
    if Bundles().objection(search) or (town.cap is None and not town.counts):
        return
    model = strategy._taken_apart(search)[0].model
    node = strategy._bound(search, model.cap, counts=model.counts)
    left, target = search.budget.limit, rng.choice([1, 30, 1e4])
    while left >= node.cheapest:
        free = np.flatnonzero(node.costs <= left).tolist()
        while node.settle_lost(left, target) and rng.random() < 0.7:
            pass
        for item in rng.sample(free, len(free) // 2):
            node.lower_worths([item], left, target, node.ledger.tick())
        lost, totals = {*node.distances.lost}, node.ledger.claims.totals
        assert node.distances.damage * model.unit == near(town.harm(lost) - town.harm())
        for items in town.removals():
            if lost <= {*items} <= lost | {*free}:
                damage = float(town.harm(items) - town.harm())
                assert at_most(damage, (totals[-1] + totals[list(items)].sum()) * model.unit)
                assert at_most(damage, node.most(left)[0] * model.unit)
        if not free:
            return
        if rng.random() < 0.5:
            node.spare(rng.choice(free))
        else:
            item = rng.choice(free)
            left -= node.costs[item]
            node.lose(item)


class Lattice:
    """Streets with many ties, a few diagonals and gaps, and more losses than a `Town` has."""

    def __init__(self, seed):
        rng, side = random.Random(seed), 4
        corners = list(itertools.product(range(side), repeat=2))
        self.streets = [
            (side * row + column, side * (row + down) + column + right, rng.choice([1, 1, 2, 5]))
            for (row, column), (down, right) in itertools.product(corners, [(0, 1), (1, 0), (1, 1)])
            if max(row + down, column + right) < side and rng.random() < (0.3 if down == right else 0.95)
        ]
        self.demand = [rng.choice([0, 1, 3, 20]) for _ in corners[:-1]] + [1]
        self.facilities = rng.sample(range(len(corners)), rng.randint(1, 3))
        self.counts, self.cap, self.budget = rng.random() < 0.5, rng.randint(3, 14), rng.randint(2, 4)
        open_to_attack = rng.sample(range(len(self.streets)), 13)
        self.costs = [1 if at in open_to_attack else math.inf for at in range(len(self.streets))]
        network = Network(range(len(corners)), *zip(*self.streets, strict=True), self.costs)
        places = {"demand": self.demand, "facility": [at in self.facilities for at in range(len(corners))]}
        kind, cap = (ReachInterdiction, "within") if self.counts else (TravelInterdiction, "penalty")
        self.problem = kind(network, budget=self.budget, **places, **{cap: self.cap})

    def harm(self, removed):
        far, waiting = {}, [(0, facility) for facility in sorted(self.facilities)]
        while waiting:
            distance, here = heapq.heappop(waiting)
            if here in far or distance > self.cap:
                continue
            far[here] = distance
            for at, (one, other, length) in enumerate(self.streets):
                if at not in removed and here in (one, other):
                    heapq.heappush(waiting, (distance + length, one + other - here))
        if self.counts:
            return sum(amount for at, amount in enumerate(self.demand) if at not in far)
        return sum(amount * far.get(at, self.cap) for at, amount in enumerate(self.demand))

    def most_damage(self):
        attackable = [at for at, cost in enumerate(self.costs) if cost == 1]
        return max(map(self.harm, itertools.combinations(attackable, self.budget))) - self.harm(())


@given(st.integers(0, 2**32), st.integers(0, 300))
def test_on_a_lattice_it_is_exact_and_its_bound_holds_wherever_it_stops(monkeypatch, seed, polls):
    tune_at_random(monkeypatch, random.Random(seed))
    lattice = Lattice(seed)
    if Bundles().objection(Search(lattice.problem)):
        return
    most, result = lattice.most_damage(), solve(lattice.problem, Bundles())
    assert (result.status, result.damage) == ("optimal", most)
    assert lattice.harm(result.removed) - lattice.harm(()) == most
    cut_after(monkeypatch, polls)
    stopped = solve(lattice.problem, Bundles(), time_limit=1000)
    assert stopped.damage <= most <= abs(stopped.bound - stopped.baseline)


def test_a_facility_with_one_more_way_in_than_losses_needs_no_branch(monkeypatch):
    """A relaxed attacker would take three quarters of each way."""
    ways = [road for way in range(4) for road in (("hospital", way, 1), (way, "town", 1 + way))]
    network = Network.from_edges(ways)
    places = {
        "demand": [100 * (name == "town") for name in network.vertices],
        "facility": [name == "hospital" for name in network.vertices],
    }
    monkeypatch.setattr(descent.Descent, "_grow", lambda _: None)
    monkeypatch.setattr(bound.Bound, "lose", lambda *_: pytest.fail("It branched."))
    assert solve(ReachInterdiction(network, within=5, budget=3, **places), Bundles()).gap == 0


def test_it_leaves_large_budgets_and_large_tables_to_the_other_searches(monkeypatch):
    ring = Network.from_edges([(at, (at + 1) % 30, 1) for at in range(30)])
    problem = removing_vertices(ReachInterdiction(ring, within=4, budget=8))
    assert Bundles().objection(Search(problem)) is None
    assert "budget" in Bundles().objection(Search(attrs.evolve(problem, budget=9)))
    monkeypatch.setattr(strategy, "_MOST_CELLS", 100)
    assert "origins" in Bundles().objection(Search(problem))
    assert solve(attrs.evolve(problem, budget=2)).status == "optimal"


@pytest.mark.parametrize("amount", [1e-320, 1e300])
def test_amounts_at_the_ends_of_the_floats_are_left_to_the_other_searches(amount):
    ring = Network.from_edges([(at, (at + 1) % 4, 1) for at in range(4)])
    problem = TravelInterdiction(ring, demand=[amount] * 4, facility=[1, 0, 0, 0], penalty=9, budget=2)
    assert "ordinary size" in Bundles().objection(Search(problem))
