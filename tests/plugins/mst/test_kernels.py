import itertools
import math
import random

import igraph
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction_plugins.mst._cuts import Cuts
from interdiction_plugins.mst._local_backbone import useless_edges
from tests import brute
from tests.cases import TreeCase, reduced, tree_cases

seeds = st.integers(0, 2**32).map(random.Random)


def random_graph(rng):
    count = rng.randint(2, 25)
    ring = [(at, (at + 1) % count) for at in range(count)] * rng.randint(0, 2)
    ends = ring + [
        (rng.randrange(count), rng.randrange(count)) for _ in range(rng.randint(1, rng.choice([3, 90])))
    ]
    rng.shuffle(ends)
    most = rng.choice([1, 9])
    return count, ends, [float(rng.randint(1, most)) for _ in ends]


def cuts_of(count, ends, weights, costs, budget, stop=lambda: False):
    return Cuts(
        count, *np.array(ends).T.copy(), np.array(weights, float), np.array(costs, float), budget, stop
    )


@given(seeds)
def test_one_pass_gives_what_igraph_gives_edge_by_edge(rng):
    _, ends, _ = random_graph(rng)
    oracle = reduced(TreeCase([(*pair, rng.randint(0, 20), 1) for pair in ends], 10**3, 15).problem).oracle
    order = np.array(rng.sample(range(len(ends)), rng.randint(1, len(ends))))
    values = [oracle.respond(order[:count]).value for count in range(len(order) + 1)]
    assert oracle.marginals(order).tolist() == np.diff(values).tolist()


@given(seeds)
def test_the_cheapest_cut_is_igraphs(rng):
    count, ends, costs = random_graph(rng)
    least = igraph.Graph(count, ends).mincut_value(capacity=costs)
    cuts = cuts_of(count, ends, [0] * len(ends), costs, least + rng.choice([0, 20]))
    top, affordable = cuts.backbone()
    cut = cuts.cheaper_than(affordable)
    assert top == math.inf
    assert len(brute.pieces(ends, set(cut), range(count))) > 1
    assert cuts.costs[cut].sum() == least


@given(seeds)
def test_the_backbone_is_the_least_weight_at_which_igraph_finds_no_affordable_cut(rng):
    count, ends, costs = random_graph(rng)
    weights = [rng.randint(0, 30) for _ in ends]

    def cheapest(level):
        capacities = [cost * (weight <= level) for cost, weight in zip(costs, weights, strict=True)]
        return igraph.Graph(count, ends).mincut_value(capacity=capacities)

    budget = rng.randint(0, int(cheapest(30)))
    top, cut = cuts_of(count, ends, weights, costs, budget).backbone()
    assert top == next((level for level in range(31) if cheapest(level) > budget), math.inf)
    assert sum(costs[edge] for edge in cut) <= budget
    heavy = {at for at, weight in enumerate(weights) if weight >= top}
    assert len(brute.pieces(ends, heavy | set(cut), range(count))) > 1


@given(seeds)
def test_an_edge_is_useless_only_if_the_budget_cannot_cut_its_ends_apart(rng):
    count, ends, costs = random_graph(rng)
    costs, budget = [rng.choice([cost] * 8 + [0, math.inf]) for cost in costs], rng.randint(1, 12)
    useless = useless_edges(
        count, *np.array(ends).T.copy(), np.array(costs, float), np.arange(len(ends)), budget
    )
    capacities = [budget + 1 if wasted else cost for wasted, cost in zip(useless, costs, strict=True)]
    for at, (tail, head) in enumerate(ends):
        earlier = igraph.Graph(count, ends[:at])
        apart = math.inf if tail == head else earlier.maxflow_value(tail, head, capacities[:at] or None)
        assert useless[at] == (apart + costs[at] > budget)


@given(tree_cases())
def test_the_backbone_changes_no_affordable_value_and_is_the_lowest_that_does_not(case):
    stage = reduced(case.problem)
    if stage is None:
        assert case.optimum() == math.inf
        return
    top = stage.problem.top
    lower = max((edge[2] for edge in case.edges if edge[2] < top), default=0)
    removals = [edges for edges, _ in brute.removals(case.costs, case.budget)]
    assert all(brute.tree_value(case.edges, edges, top) == case.value(edges) for edges in removals)
    assert top == 0 or brute.tree_value(case.edges, stage.problem.cut, lower) < case.value(stage.problem.cut)
    assert case.cost(stage.problem.cut) <= brute.exact(case.budget)


@pytest.mark.parametrize("degree", [2, 3, 10])
def test_a_regular_graph_is_decided_in_few_steps(degree):
    count, steps = 5000, itertools.count()
    numbers = np.random.default_rng(0).permutation(count)
    offsets = [*range(1, degree // 2 + 1)]
    ends = [(numbers[at], numbers[(at + offset) % count]) for at in range(count) for offset in offsets]
    ends += [(numbers[at], numbers[at + count // 2]) for at in range(count // 2) if degree % 2]
    cuts = cuts_of(count, ends, range(len(ends)), [1] * len(ends), degree - 1, stop=lambda: next(steps) > 500)
    assert cuts.backbone()[0] == len(ends) - 1
