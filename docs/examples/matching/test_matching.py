"""Run with pytest, once the package is installed."""

from interdiction_matching import MatchingInterdiction

from interdiction import Network, solve
from interdiction.testing import check_problem


def test_conformance() -> None:
    """The oracle keeps the framework's rules."""
    check_problem(lambda network, budget: MatchingInterdiction(network, budget=budget, min_weight=1))


def test_a_known_answer() -> None:
    """The kit cannot know what the right value is."""
    path = Network.from_edges([("a", "b", 4), ("b", "c", 5), ("c", "d", 3)])
    result = solve(MatchingInterdiction(path, budget=2))
    assert (result.baseline, result.value, result.removed) == (7, 3, (0, 1))
