"""The searches for critical nodes, against a count of the pairs by pieces."""

import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import Network, removing_vertices, solve
from interdiction_plugins.trips import ReachInterdiction
from interdiction_plugins.trips._critical.borders import cooled
from interdiction_plugins.trips._critical.rebuilding import Graph, Pieces, rebuild
from interdiction_plugins.trips._critical.strategy import CriticalNodes
from tests import brute

seeds = st.integers(0, 2**32)


def drawn(seed, count):
    rng = random.Random(seed)
    edges = [(at, rng.randrange(at)) for at in range(1, count - 1)]
    edges += [(rng.randrange(count), rng.randrange(count)) for _ in range(count // 2)]
    return edges, [rng.choice([0, 1, 1, 1, 1, 2, 3, math.inf]) for _ in range(count - 1)] + [1]


def pairs_left(edges, taken):
    left = [edge for edge in edges if not {*edge} & {*taken}]
    return sum(math.comb(len(piece), 2) for piece in brute.pieces(left))


def graph_of(edges, prices, budget):
    arcs = sorted([*edges, *((other, one) for one, other in edges)])
    tails, heads = np.array(arcs).T.copy()
    return Graph(
        tails.searchsorted(np.arange(len(prices) + 1)), heads, np.array(prices, float), float(budget)
    )


@given(seeds)
def test_they_find_the_critical_nodes_of_small_graphs(seed):
    edges, prices = drawn(seed, 11)
    network = Network(range(11), *zip(*edges, strict=True), np.ones(len(edges)), np.ones(len(edges)))
    result = solve(removing_vertices(ReachInterdiction(network, budget=3), prices), CriticalNodes())
    fewest = min(pairs_left(edges, items) for items, _ in brute.removals(prices, 3))
    assert result.value == pairs_left(edges, result.removed) == fewest


@given(seeds, st.integers(3, 12), st.sampled_from([0.5, 1.2, 50]))
def test_each_gives_an_affordable_removal_and_its_true_pairs(seed, budget, heat):
    edges, prices = drawn(seed, 40)
    graph = graph_of(edges, prices, budget)
    rebuilt = graph.costs < math.inf
    found = [
        (rebuild(graph, rebuilt, Pieces.of(rebuilt), 10, seed % 2**31), rebuilt),
        cooled(graph, heat, np.linspace(0, 0.99, 20).tolist(), seed % 2**31),
    ]
    for pairs, taken in found:
        assert graph.costs[taken].sum() <= budget
        assert pairs == pairs_left(edges, np.flatnonzero(taken).tolist())


def test_moving_borders_cuts_a_wide_ring_straight_where_putting_back_does_not():
    """A ring of 60 rungs of 5 vertices has no hubs. Four straight cuts leave four pieces of 70."""
    place = np.arange(300).reshape(60, 5)
    edges = [*zip(place.flat, np.roll(place, 1, axis=0).flat, strict=True)]
    edges += zip(place[:, 1:].flat, place[:, :-1].flat, strict=True)
    graph, straight = graph_of(edges, [1] * 300, 20), 4 * math.comb(70, 2)
    everything = np.ones(300, dtype=bool)
    assert rebuild(graph, everything, Pieces.of(everything), 0, 1) > 1.2 * straight
    assert cooled(graph, 0.5, np.linspace(0, 0.99, 1000).tolist(), 1)[0] == pytest.approx(straight, rel=0.1)


def test_costs_whose_sum_is_not_exact_stay_within_the_budget():
    ring = Network.from_edges([(at, (at + 1) % 100) for at in range(100)])
    problem = ReachInterdiction(ring, budget=2 * 10**15 + 1)
    result = solve(removing_vertices(problem, [10**15 + at % 4 for at in range(100)]), CriticalNodes())
    assert result.value == math.comb(48, 2) + math.comb(50, 2)
