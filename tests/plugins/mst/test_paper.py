"""The statements of Zenklusen's paper, and the theorem behind the tree knapsack."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from interdiction import Network, solve
from interdiction_plugins.mst import MSTInterdiction, _zenklusen
from interdiction_plugins.mst._patterns import Levels, greedy_pattern
from interdiction_plugins.mst._tree_knapsack import by_tree_knapsack
from interdiction_plugins.mst._zenklusen import round_down
from tests import brute
from tests.cases import TreeCase, reduced


@st.composite
def over_budget(draw, weights=(0, 1, 2, 4), top=8):
    """A search on the backbone, and any set below it that costs more than the budget.

    The graphs are large and the sets nearly everything, since the theorems say nothing of small damage.
    """
    rng = random.Random(draw(st.integers(0, 2**32)))
    count = rng.randint(8, 60)
    ends = [(at, rng.randrange(at)) for at in range(1, count)]
    ends += [rng.sample(range(count), 2) for _ in range(rng.randrange(count))]
    edges = [(*pair, rng.choice(weights), rng.randint(1, 4)) for pair in ends]
    edges[0] = (*edges[0][:2], 1, 1)
    removed = [at for at in range(len(edges)) if rng.random() < 0.9]
    case = TreeCase(edges, rng.randint(4, max(sum(edges[at][3] for at in removed) - 1, 4)), top)
    stage = reduced(case.problem)
    assume(stage.problem.top == top and case.cost(removed) > case.budget)
    return case, stage, np.array(removed)


@given(over_budget())
def test_the_level_formula(drawn):
    case, stage, removed = drawn

    def components(level):
        heavier = {at for at, edge in enumerate(case.edges) if edge[2] > level}
        return len(brute.pieces(case.edges, heavier | set(removed)))

    by_levels = components(0) - 1 + sum(2**level * (components(2**level) - 1) for level in range(3))
    assert stage.respond(removed).value == by_levels


@given(over_budget())
def test_the_identities_for_the_auxiliary_impact_and_cost(drawn):
    case, stage, removed = drawn
    levels = Levels.of(stage.problem, stage.budget.costs, removed)
    assert (levels.unit, levels.top) == (1, 3)
    assert levels.auxiliary_impacts(3)[0] - 2**4 == case.value(set(removed))
    assert levels.auxiliary_costs(3)[0] * stage.budget.unit == 2 * case.cost(removed)


@given(over_budget())
def test_theorem_3_on_any_set_over_the_budget(drawn):
    case, stage, removed = drawn
    levels = Levels.of(stage.problem, stage.budget.costs, removed)
    chosen = set(levels.removal(greedy_pattern(levels, stage.budget.limit)))
    assert chosen <= set(removed)
    assert case.cost(chosen) <= case.budget
    assert case.value(chosen) >= case.budget * case.value(set(removed)) / (2 * case.cost(removed)) - 2**4


@given(over_budget(weights=range(30), top=30), st.floats(0, 0.3))
def test_the_tree_knapsack_loses_half_and_one_chain_at_most(drawn, share):
    case, stage, beyond = drawn
    within = beyond[: int(share * len(beyond))]
    assume(case.cost(within) <= case.budget)
    chosen = set(by_tree_knapsack(stage, within, beyond))
    low, high = case.value(set(within)), case.value(set(beyond))
    reach = Fraction(case.budget - case.cost(within), case.cost(beyond) - case.cost(within))
    assert set(within) <= chosen <= set(beyond)
    assert case.cost(chosen) <= case.budget
    assert case.value(chosen) >= low + reach * (high - low) / 2 - 30


@pytest.mark.parametrize("scale", [1, 2.0**-20, 1000])
def test_algorithm_1_extracts_a_pattern_when_the_affordable_corner_is_poor(monkeypatch, scale):
    patterns = []
    monkeypatch.setattr(
        _zenklusen, "greedy_pattern", lambda *given: patterns.append(greedy_pattern(*given)) or patterns[0]
    )
    ring = Network.from_edges([(at, (at + 1) % 30, 0) for at in range(30)])
    result = solve(MSTInterdiction(ring, budget=10, penalty=scale), "zenklusen")
    assert len(patterns) == 1
    assert result.guarantee == 14
    assert result.value >= 4 * scale


@given(st.floats(1e-100, 1e100))
def test_rounding_is_to_a_power_of_two_within_a_factor_two(weight):
    zero, rounded = round_down(np.array([0, weight]))
    assert zero == 0
    assert rounded <= weight < 2 * rounded
    assert math.frexp(rounded)[0] == 0.5


def test_the_figure_that_refutes_shens_lemma():
    weights = {("u", "v"): (3, 4, 5), ("v", "w"): (2, 101), ("w", "u"): (1, 6, 100)}
    network = Network.from_edges([(*ends, weight) for ends, each in weights.items() for weight in each])
    result = solve(MSTInterdiction(network, budget=3))
    assert (result.status, result.value) == ("optimal", 103)
    assert sorted(edge.weight for edge in result.edges) == [1, 2, 6]
