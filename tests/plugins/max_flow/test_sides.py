"""The search on the sides of vertices, alone, and the single losses, against every cut and every removal."""

import collections
import math
import random
from fractions import Fraction
from itertools import combinations, pairwise

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import (
    GroupOracle,
    Members,
    Network,
    Search,
    harden,
    rank,
    removing_groups,
    removing_vertices,
    solve,
)
from interdiction_plugins.max_flow import MaxFlowInterdiction, SupplyInterdiction, _charges, _cuts, _sides
from tests import brute
from tests.cases import COSTS, WEIGHTS, at_most, same

INNER = "abcde"
PRICES = {**COSTS, "alike": lambda rng: rng.choice([4, 5])}
CAPACITIES = {**WEIGHTS, "alike": lambda rng: rng.randint(90, 100)}


class Drawn:
    """A flow among seven vertices. Each item takes its `members` and has its price."""

    def __init__(self, seed, taking):
        rng = random.Random(seed)
        weight, cost = rng.choice([*CAPACITIES.values()]), rng.choice([*PRICES.values()])
        ends = [(tail, head) for at in INNER[:3] for tail, head in (("s", at), (rng.choice(INNER), "t"))]
        ends += [("a", "t"), *pairwise(INNER), *(rng.sample(INNER, 2) for _ in range(3))]
        self.edges, self.directed = [(*pair, weight(rng), cost(rng)) for pair in ends], rng.random() < 0.5
        network = Network.from_edges(self.edges, directed=self.directed)
        problem, open_ = MaxFlowInterdiction(network, source="s", sink="t"), np.isfinite(network.costs)
        self.members = [[at] for at in range(len(ends))]
        if taking == "groups":
            groups = [rng.sample(range(len(ends)), rng.randint(1, 4)) for _ in range(9)]
            problem = removing_groups(problem, dict(enumerate(groups)), {at: cost(rng) for at in range(9)})
        elif taking == "vertices":
            groups = [[at for at, pair in enumerate(ends) if name in pair] for name in network.vertices]
            problem = removing_vertices(problem, [cost(rng) for _ in groups])
        if taking != "edges":
            self.members = [[edge for edge in group if open_[edge]] for group in groups]
        self.prices = problem.costs.tolist()
        finite = [price for price in self.prices if price < math.inf] or [1]
        self.budget = round(sum(rng.choices(finite, k=2)) + rng.choice([0, 0.7, 1]) * min(finite), 3)
        self.problem = attrs.evolve(problem, budget=self.budget)
        sides = [{"s", *some} for size in range(6) for some in combinations(INNER, size)]
        capacities = [brute.exact(edge[2]) for edge in self.edges]
        self._unit = Fraction(1, math.lcm(*(each.denominator for each in capacities)))
        self._whole = np.array([int(each / self._unit) for each in capacities], dtype=object)
        self._crosses = np.array(
            [
                [
                    (tail in near) != (head in near) and (tail in near or not self.directed)
                    for tail, head in ends
                ]
                for near in sides
            ]
        )

    def value(self, items=()):
        left = self._whole.copy()
        left[[edge for item in items for edge in self.members[item]]] = 0
        return (self._crosses @ left).min() * self._unit

    def least(self):
        return min(self.value(items) for items, _ in brute.removals(self.prices, self.budget))


def explore(drawn):
    """Check the bound after every node, and give the search that the tree leaves."""
    search, least = Search(drawn.problem), drawn.least()
    oracle, members = search.oracle, Members.alone(len(drawn.prices))
    if isinstance(oracle, GroupOracle):
        oracle, members = oracle.inner, oracle.members
    tree = _sides.SideTree(search, oracle, members)
    while not (tree.is_exhausted or search.finished):
        tree.explore()
        assert at_most(drawn.value() - least, search.bound + 1e-15 * search.baseline)
    assert drawn.value(search.best.tolist()) == same(least)
    return search


@pytest.mark.parametrize("taking", ["edges", "groups", "vertices"])
@given(st.integers(0, 2**32))
def test_the_tree_alone_proves_the_optimum(taking, seed):
    assert explore(Drawn(seed, taking)).finished


@given(st.integers(0, 2**32), st.sampled_from(["edges", "groups"]))
def test_coarse_rounding_is_made_good(monkeypatch, seed, taking):
    monkeypatch.setattr(_cuts, "KERNEL_BITS", 30)
    drawn = Drawn(seed, taking)
    result = solve(drawn.problem, "cut-program")
    assert (result.status, result.value) == ("optimal", same(drawn.least()))


def test_every_branching_rule_is_complete_without_the_help_of_good_removals(monkeypatch):
    def only_all(self, cut, costs, left, most):
        """Buy only if all that is open on the cut fits, as it does at a leaf."""
        items = np.flatnonzero((self.gains(cut.edges) > 0) & (costs > 0) & (costs < math.inf))
        return [items] if costs[items].sum() <= left else []

    def counted(self, node, *rest):
        children = branch(self, node, *rest)
        for rule in ("sides", "costs", "most"):
            used[rule] += bool(children) and getattr(children[-1], rule) != getattr(node, rule)
        used["surcharge"] += bool(node.surcharge)
        return children

    used, branch = collections.Counter(), _sides.SideTree._children
    monkeypatch.setattr(_charges.Charges, "purchases", only_all)
    monkeypatch.setattr(_sides.SideTree, "_children", counted)
    for seed in range(60):
        explore(Drawn(seed, "groups" if seed % 4 == 0 else "edges"))
    assert min(used.values()) >= 10


@pytest.mark.parametrize("taking", ["edges", "groups", "vertices"])
@given(st.integers(0, 2**32), st.randoms(use_true_random=False))
def test_single_losses_after_any_removal(taking, seed, rng):
    drawn = Drawn(seed, taking)
    removed = sorted(rng.sample(range(len(drawn.prices)), rng.randint(0, 2)))
    losses = drawn.problem.oracle().single_losses(np.array(removed, dtype=np.int64))
    for item in {*range(len(drawn.prices))} - {*removed}:
        lost = float(drawn.value(removed) - drawn.value([*removed, item]))
        assert losses.damage[item] == pytest.approx(lost, rel=1e-14, abs=1e-15 * float(drawn.value()))


def town(seed, count=120):
    rng = random.Random(seed)
    later = [*range(1, count), *rng.choices(range(1, count), k=count // 2)]
    ends = [(at, rng.randrange(max(at - 12, 0), at)) for at in later]
    return SupplyInterdiction(
        Network.from_edges(ends),
        capacity=[rng.uniform(50, 400) for _ in ends],
        supply=[rng.choice([0] * 7 + [rng.uniform(100, 300)]) for _ in range(count)],
        demand=[rng.uniform(0, 30) for _ in range(count)],
    )


def test_amounts_on_no_decimal_grid_are_proved_and_ranked():
    problem = town(1)
    first, second = (solve(attrs.evolve(problem, budget=budget)) for budget in (1, 2))
    assert (first.status, second.status) == ("optimal", "optimal")
    assert rank(problem)[0].damage == pytest.approx(first.damage, rel=1e-12)
    assert second.value == pytest.approx(solve(attrs.evolve(problem, budget=2), "dual-program").value)


def test_a_bound_never_falls_below_nothing():
    line = Network.from_edges([("plant", "town"), ("plant", "town"), ("town", "farm"), ("plant", "farm")])
    amounts = {"supply": [1e6 / 3, 0, 0], "demand": [0, 1e6 / 7, 1e-7 / 3], "capacity": [1e9, 1e-9, 1 / 3, 2]}
    problem = SupplyInterdiction(line, budget=2, **amounts)
    assert min(solve(problem, name).bound for name in ("auto", "lagrangian", "greedy", "enumerate")) >= 0
    assert harden(problem, 1).bound >= 0
