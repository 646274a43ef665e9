"""Run with pytest, once the package is installed."""

from pathlib import Path

import attrs
from interdiction_knapsack import KnapsackInterdiction

from interdiction import solve
from interdiction.testing import check_problem

SMALL = KnapsackInterdiction.from_file(Path(__file__).with_name("small.ki"))


def test_conformance() -> None:
    """The oracle keeps the framework's rules."""
    assert "worths" in check_problem([attrs.evolve(SMALL, budget=budget) for budget in range(8)])


def test_a_known_answer() -> None:
    """The kit cannot know what the right value is."""
    result = solve(SMALL)
    assert (result.baseline, result.value) == (23, 19)
