"""The slips of a newcomer must not end in a wrong proof."""

import attrs
import numpy as np
import pytest

from interdiction import (
    InterdictionProblem,
    Network,
    NetworkProblem,
    Oracle,
    Reduction,
    Response,
    StrategyError,
    solve,
)
from interdiction_plugins.mst import MSTInterdiction

NETWORK = Network.from_edges([("a", "b", 1), ("a", "b", 5), ("a", "b", 6), ("a", "b", 9)])


@attrs.frozen(eq=False)
class Scripted(InterdictionProblem, Oracle):
    """Three items, and an operator that is a function."""

    answer: object
    costs = np.ones(3)

    def oracle(self):
        return self

    def respond(self, removed):
        return self.answer(removed)


@attrs.frozen(eq=False)
class Reduced(NetworkProblem):
    reduction: Reduction

    def oracle(self):
        return MSTInterdiction(self.network).oracle()

    def reduce(self, search):
        return self.reduction


@pytest.mark.parametrize("strategy", ["auto", "enumerate", "greedy"])
def test_a_response_without_edges_relies_on_all(strategy):
    assert solve(Scripted(lambda removed: Response((removed + 1).sum()), budget=2), strategy).removed == (
        1,
        2,
    )


def test_a_mask_serves_as_edges():
    assert Response(0, np.array([False, False, True])).edges.tolist() == [2]


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda removed: Response(3 - len(removed)), "lowers_value"),
        (lambda removed: Response(len(removed), [3]), "positions from 0 to 2"),
        (lambda removed: len(removed), "must return a Response"),
    ],
)
def test_a_wrong_response_is_named(answer, message):
    with pytest.raises(StrategyError, match=message):
        solve(Scripted(answer, budget=1))


def test_a_reduction_must_keep_the_budget():
    assert solve(Reduced(NETWORK, Reduction(MSTInterdiction(NETWORK, budget=1)), budget=1)).value == 5
    with pytest.raises(StrategyError, match=r"budget=self\.budget"):
        solve(Reduced(NETWORK, Reduction(MSTInterdiction(NETWORK)), budget=1))


def test_a_ratio_does_not_carry_over_to_a_value_that_falls():
    @attrs.frozen(eq=False)
    class Falling(Scripted):
        lowers_value = True
        costs = np.ones(4)

        def reduce(self, search):
            return Reduction(MSTInterdiction(NETWORK, budget=self.budget))

    tree = MSTInterdiction(NETWORK).oracle()
    result = solve(Falling(lambda removed: Response(9 - tree.respond(removed).value), budget=2), "zenklusen")
    assert (result.status, result.guarantee) == ("feasible", None)
