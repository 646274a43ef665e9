"""The kit as its user meets it: counterexamples, own instances, and no empty passes."""

import math
import subprocess
import sys

import attrs
import numpy as np
import pytest

from interdiction import InputError, InterdictionProblem, Network, Oracle, Response, Strategy
from interdiction.testing import check_problem, check_strategy
from interdiction_plugins.max_flow import MaxFlowInterdiction
from tests.testing.sound import Exhaustive, Isolation, Operator, maker
from tests.toys import Bundles


class ForgetsParallelEdges(Operator):
    def respond(self, removed):
        return Response(self.value(removed), {self.rows[edge]: edge for edge in self.left(removed)}.values())


@attrs.frozen(eq=False)
class Forgetful(Isolation):
    operator = ForgetsParallelEdges


@attrs.frozen(eq=False)
class Shop(InterdictionProblem):
    """The operator buys the cheapest offer that is left, and is told a range if `vague`."""

    prices: np.ndarray
    tolls: np.ndarray
    vague: float = 0

    @property
    def costs(self):
        return self.tolls

    def oracle(self):
        return Buyer(self)


@attrs.frozen
class Buyer(Oracle):
    shop: Shop

    def respond(self, removed):
        prices = self.shop.prices.copy()
        prices[removed] = math.inf
        best, doubt = prices.min(), self.shop.vague * (len(removed) % 2)
        used = [prices.argmin()] if best < math.inf else []
        return Response(best - doubt, used, at_worst=best if doubt else None)


def failure_of(*arguments, check=check_problem, **options):
    with pytest.raises(AssertionError) as failure:
        check(*arguments, **options)
    return str(failure.value)


def pasted(message, *kinds):
    names = {kind.__name__: kind for kind in kinds}
    exec(message.partition("\n\n")[2], names)
    return names["problem"]


def test_a_counterexample_is_small_and_fails_again_when_pasted():
    message = failure_of(maker(Forgetful))
    problem = pasted(message, Forgetful)
    assert problem.network.edge_count == 2
    assert failure_of([problem]) == message


def test_the_seed_fixes_the_instances():
    def networks(seed):
        seen = []

        def make(network, budget):
            seen.append(([network.edge(edge) for edge in range(network.edge_count)], budget))
            return Isolation(network, budget=budget)

        check_problem(make, count=3, seed=seed)
        return seen

    assert networks(1) == networks(1) != networks(2)


def test_a_problem_that_takes_arcs_gets_both_kinds_of_network():
    directed = set()

    def make(network, budget):
        directed.add(network.directed)
        return MaxFlowInterdiction(network, budget=budget, source="s", sink="t")

    check_problem(make, count=8)
    assert directed == {False, True}


def test_own_instances_need_no_network():
    rewards = {frozenset({0, 1}): 5, frozenset({2}): 2, frozenset({1, 3}): 4}
    problems = [Bundles([1, 2, 1, 0], rewards, budget=budget) for budget in range(4)]
    assert "supermodularity" in check_problem(problems)
    assert "exactness" in check_strategy("branch-and-bound", iter(problems))


def test_the_smallest_own_instance_that_fails_can_be_pasted():
    wrong = type("Shop", (Shop,), {"lowers_value": True})
    shops = [wrong(np.arange(size) / 3, np.array([1] * (size - 1) + [math.inf])) for size in (5, 2, 4)]
    problem = pasted(failure_of(shops), wrong)
    assert (problem.prices.tolist(), problem.tolls.tolist()) == ([0, 1 / 3], [1, math.inf])


def test_an_operator_that_gives_ranges_is_held_only_to_them():
    made = check_problem([Shop(np.array([3.0, 4, 4, 9]), np.ones(4), 0.5, budget=b) for b in range(4)])
    assert "bounds" in made
    assert "exactness" not in made


def test_a_heuristic_may_run_until_it_is_stopped():
    class Restless(Strategy):
        def run(self, search):
            while not search.finished:
                search.offer(search.budget.removable[:1])

    assert "stopping" in check_strategy(Restless(), maker(Isolation), count=5)


def refuse(network, budget):
    raise InputError("It needs a planar network.")


@pytest.mark.parametrize(
    ("problems", "words"),
    [
        ([], "There are no instances"),
        (refuse, "the first thus: It needs a planar network"),
        ([Bundles([1, 1], {}, budget=1)], "no removal does any damage"),
    ],
)
def test_a_problem_does_not_pass_unchecked(problems, words):
    message = failure_of(problems)
    assert message.startswith("Nothing was checked.")
    assert words in message


def test_a_strategy_does_not_pass_unchecked():
    assert "zenklusen does not apply" in failure_of("zenklusen", maker(Isolation), check=check_strategy)
    rich = [Bundles([1, 1], {frozenset({0}): 1})]
    assert "Nothing was checked" in failure_of(Exhaustive(), rich, check=check_strategy)


def test_an_exception_is_kept_as_the_cause():
    with pytest.raises(AssertionError, match=r"raise an InputError(.|\n)*from_edges") as failure:
        check_problem(lambda network, budget: {}["bipartite"])
    assert isinstance(failure.value.__cause__, KeyError)


@pytest.mark.parametrize(
    ("problems", "words"),
    [
        (Isolation, "lambda network, budget"),
        (Bundles([1], {}), "a list of problems"),
        (lambda network, budget: network, "Give an InterdictionProblem"),
        ([Isolation(Network.from_edges([("a", "b")] * 15))], "15 edges"),
    ],
)
def test_wrong_arguments_are_explained(problems, words):
    with pytest.raises(InputError, match=words):
        check_problem(problems)


def test_the_kit_needs_no_test_library():
    script = """
import sys
sys.modules["pytest"] = sys.modules["hypothesis"] = None
from interdiction.testing import check_problem
from interdiction_plugins.shortest_path import ShortestPathInterdiction

class Backwards(ShortestPathInterdiction):
    lowers_value = True

check_problem(lambda network, budget: Backwards(network, budget=budget, source="s", sink="t"))
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert "AssertionError: Backwards fails the check of monotonicity" in ran.stderr
