"""Seeded generators of benchmark instances."""

import math
import random

import attrs
import igraph
import numpy as np
from scipy import spatial

from interdiction import Network


@attrs.frozen
class Instance:
    """An instance that mstisolver can take too: whole numbers, and no affordable cut."""

    name: str
    network: Network
    budget: float | None = None
    target: float | None = None


def complete(vertices, seed, *, plane, costly, budget=None):
    """By default the budget is as large as it can be: just short of the cheapest cut."""
    rng = np.random.default_rng(seed)
    tails, heads = np.triu_indices(vertices, 1)
    if plane:
        weights = np.rint(spatial.distance.pdist(rng.random((vertices, 2)) * 10_000))
    else:
        weights = rng.integers(1, 10_001, len(tails))
    costs = rng.integers(1, 101, len(tails)) if costly else np.ones(len(tails))
    network = Network.from_arrays(tails, heads, weights, costs)
    name = f"{'plane' if plane else 'random'}-{vertices}-{'costs' if costly else 'unit'}"
    return Instance(name, network, budget or _cheapest_cut(network) - 1)


def sparse(vertices, degree, seed):
    rng = np.random.default_rng(seed)
    tails, heads = np.triu_indices(vertices, 1)
    chosen = rng.choice(len(tails), vertices * degree // 2, replace=False)
    weights, costs = rng.integers(1, 10_001, len(chosen)), rng.integers(1, 101, len(chosen))
    network = Network.from_arrays(tails[chosen], heads[chosen], weights, costs)
    return Instance(f"sparse-{vertices}-costs", network, _cheapest_cut(network) - 1)


def gabriel(vertices, budget, seed):
    """Like a backbone or a road map, with a penalty of three times the longest edge."""
    points = np.random.default_rng(seed).random((vertices, 2)) * 1000
    squares = spatial.distance.squareform(spatial.distance.pdist(points, "sqeuclidean"))
    tails, heads = np.triu_indices(vertices, 1)
    near = (squares[tails] + squares[heads]).min(axis=1) >= squares[tails, heads]
    weights = np.ceil(np.sqrt(squares[tails, heads][near]))
    return _with_penalty(f"gabriel-{vertices}", tails[near], heads[near], weights, 3 * weights.max(), budget)


def regular(vertices, degree, budget, seed, *, components=False):
    """An expander, where the bound is at its weakest. With `components`, only the pieces count."""
    igraph.set_random_number_generator(random.Random(seed))
    tails, heads = np.array(igraph.Graph.K_Regular(vertices, degree).get_edgelist()).T
    igraph.set_random_number_generator(random)
    if components:
        return _with_penalty(f"regular-{vertices}-components", tails, heads, 0 * tails, 1, budget)
    weights = np.random.default_rng(seed).integers(1, 101, len(tails))
    return _with_penalty(f"regular-{vertices}-penalty", tails, heads, weights, 1000, budget)


def nearest_neighbours(vertices, seed):
    """Random points, each joined to its six nearest, and a penalty of five times their mean spacing."""
    rng = np.random.default_rng(seed)
    points = rng.random((vertices, 2))
    nearest = spatial.KDTree(points).query(points, 7)[1][:, 1:]
    pairs = np.sort(np.column_stack([np.repeat(np.arange(vertices), 6), nearest.ravel()]), axis=1)
    tails, heads = np.divmod(np.unique(pairs[:, 0] * vertices + pairs[:, 1]), vertices)
    weights = np.linalg.norm(points[tails] - points[heads], axis=1)
    return Network.from_arrays(tails, heads, weights, rng.integers(1, 11, len(tails))), 5 / math.sqrt(
        vertices
    )


def suite(seed):
    yield from (complete(size, seed, plane=False, costly=False) for size in (12, 20, 30, 50))
    yield from (complete(size, seed, plane=False, costly=True) for size in (15, 25))
    yield from (complete(size, seed, plane=True, costly=False) for size in (15, 40))
    yield from (complete(size, seed, plane=True, costly=True) for size in (20, 50))
    yield complete(200, seed, plane=False, costly=False, budget=3)
    yield sparse(300, 30, seed)
    yield gabriel(200, 20, seed)
    yield regular(60, 3, 12, seed, components=True)


def _cheapest_cut(network):
    return network.graph.mincut_value(capacity=network.costs.tolist())


def _with_penalty(name, tails, heads, weights, penalty, budget):
    """The penalty is a star of edges that the budget cannot buy."""
    others = np.arange(1, max(tails.max(), heads.max()) + 1)
    network = Network.from_arrays(
        np.append(tails, 0 * others),
        np.append(heads, others),
        np.append(weights, np.full(len(others), penalty)),
        np.append(np.ones(len(tails)), np.full(len(others), budget + 1)),
    )
    return Instance(name, network, budget)
