"""Small instances for properties, and larger seeded ones."""

import itertools
import math
import random
from itertools import combinations

import attrs
import pytest
from hypothesis import strategies as st

from interdiction import Network, Search
from interdiction_plugins.mst import MSTInterdiction
from tests import brute

WEIGHTS = {
    "ties": lambda rng: rng.randint(0, 3),
    "whole": lambda rng: rng.randint(1, 100),
    "decimal": lambda rng: rng.randint(0, 300) / 100,
    "unequal": lambda rng: 3 ** rng.randint(0, 20),
    "huge": lambda rng: 10**12 + rng.randint(0, 3),
    "huge and small": lambda rng: rng.choice([0, 10**12]) + rng.randint(0, 3),
    "real": lambda rng: rng.random() * 10.0 ** rng.randint(-3, 1),
}
COSTS = {
    "unit": lambda rng: 1,
    "whole": lambda rng: rng.randint(1, 5),
    "decimal": lambda rng: rng.choice([0.1, 0.2, 0.3, 0.7, 1.1]),
    "free and protected": lambda rng: rng.choice([0, 1, 1, 2, 2, 3, math.inf]),
    "real": lambda rng: rng.uniform(0.5, 3),
}


@attrs.frozen
class TreeCase:
    edges: list
    budget: float
    penalty: float | None

    @property
    def problem(self):
        return MSTInterdiction(Network.from_edges(self.edges), budget=self.budget, penalty=self.penalty)

    @property
    def costs(self):
        return [edge[3] for edge in self.edges]

    def value(self, removed=()):
        return brute.tree_value(self.edges, removed, self.penalty)

    def cost(self, removed):
        return sum(brute.exact(self.costs[edge]) for edge in removed)

    def optimum(self):
        return brute.best_value(self.value, self.costs, self.budget)


@st.composite
def tree_cases(draw, weights=tuple(WEIGHTS), costs=tuple(COSTS), penalties=(False, True), most_edges=11):
    """Multigraphs with loops, at times in pieces, whose budget mostly falls just short of a cut."""
    weight, cost = WEIGHTS[draw(st.sampled_from(weights))], COSTS[draw(st.sampled_from(costs))]
    # Hypothesis draws the seed alone: its own numbers would make most cases trivial.
    rng = random.Random(draw(st.integers(0, 2**32)))
    vertices = rng.randint(2, 6)
    ends = [
        rng.sample(range(vertices), 2) if rng.random() < 0.95 else (0, 0)
        for _ in range(rng.randint(most_edges // 2, most_edges))
    ]
    if rng.random() < 0.15:
        ends[:3] = [("x", "y")] * 3
    edges = [(tail, head, weight(rng), cost(rng)) for tail, head in ends]
    penalty = (
        rng.choice([1, 1, 5]) * max(weight(rng), weight(rng)) if draw(st.sampled_from(penalties)) else None
    )
    budget = sum(
        brute.exact(edge[3])
        for edge in rng.sample(edges, rng.randint(1, min(5, len(edges))))
        if edge[3] < math.inf
    )
    if penalty is None and rng.random() < 0.8:
        degrees = [
            sum(e[3] for e in edges if (e[0] == v) != (e[1] == v)) or math.inf for v in (*range(6), "x")
        ]
        budget = min(round(max(min(degrees) - rng.choice([0.1, 1]), 0), 1), 12)
    # Costs with all the digits of a double add up only to within rounding.
    return TreeCase(edges, float(budget) + 1e-9 * (cost is COSTS["real"]), penalty)


def complete_graph(vertices, seed, *, costly=False):
    """Too large for brute force, and hard enough to need a search tree."""
    rng = random.Random(seed)
    pairs = combinations(range(vertices), 2)
    edges = [(*pair, rng.randint(1, 10_000), rng.randint(1, 9) if costly else 1) for pair in pairs]
    cheapest_star = min(sum(edge[3] for edge in edges if vertex in edge[:2]) for vertex in range(vertices))
    return TreeCase(edges, cheapest_star - 1, None)


def same(number):
    """Equal to an exact number: to the digit if that is whole, and to rounding otherwise."""
    if math.isinf(number) or number == int(number):
        return number
    return pytest.approx(float(number), rel=1e-11, abs=0)


def at_most(number, limit):
    return number <= limit or float(number) == same(brute.exact(limit) if isinstance(limit, float) else limit)


def assert_sound(case, result, optimum):
    """Everything that the contract says of a result, whatever the strategy."""
    assert list(result.removed) == sorted(set(result.removed))
    assert result.cost == same(case.cost(result.removed))
    assert at_most(case.cost(result.removed), brute.exact(case.budget))
    assert result.baseline == same(case.value())
    assert result.value == same(case.value(result.removed))
    assert at_most(optimum, result.bound)
    assert (result.status == "disconnected") == math.isinf(result.value)
    assert (result.status == "feasible") == (result.gap > 0)
    if result.status != "feasible":
        assert result.value == result.bound == same(optimum)
    elif math.isfinite(result.bound):
        assert result.gap == pytest.approx(
            (result.bound - result.value) / (result.bound - result.baseline), abs=1e-6
        )
    if result.guarantee is not None:
        assert at_most(optimum, result.guarantee * result.value)
    for edge in result.removed:
        assert case.value(set(result.removed) - {edge}) < case.value(result.removed)


def reduced(problem):
    """The search of what the problem reduces to, if anything."""
    stage = Search(problem).stage.reduced
    return stage and stage.search


def cut_after(monkeypatch, polls):
    """A time limit of 1000 runs out when the clock is asked for this time. The overtime never does."""
    asked = itertools.count()

    def expired(clock):
        return clock.total == 1000 and not clock._is_overtime and next(asked) >= polls

    monkeypatch.setattr("interdiction._engine.clock.Clock.expired", property(expired))
