"""Short walks through one block: by tours of its distances, or by its tree where those do not fit."""

import math

import numpy as np

from interdiction import Limits
from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins.tsp._graph import Graph, Router
from interdiction_plugins.tsp._tour_kernels import best_tour, kick_and_descend, relax_through
from interdiction_plugins.tsp._traversals import flip_cycles

_NEIGHBOURS = 10
_FLIP_PASSES = 4
# The work between two looks at the clock.
_RELAXATIONS, _KICKS, _CHORDS = 50_000_000, 2000, 2000


def distances_in(block: Graph, limits: Limits) -> FloatArray | None:
    """The matrix of shortest paths, or None if time runs out."""
    count = block.count
    distances = np.full(count * count, math.inf)
    np.minimum.at(distances, block.tails * count + block.heads, block.lengths)
    np.minimum.at(distances, block.heads * count + block.tails, block.lengths)
    distances[:: count + 1] = 0
    rounds = max(_RELAXATIONS // count**2, 1)
    for first in range(0, count, rounds):
        if first and limits.expired:
            return None
        relax_through(distances, count, first, min(first + rounds, count))
    return distances.reshape(count, count)


def shortest_walk(block: Graph, distances: FloatArray) -> IntArray:
    """The optimum, for a few vertices."""
    tour = np.arange(block.count)
    best_tour(distances.ravel(), tour)
    return _walk_along(block, distances, tour)


def searched_walk(
    block: Graph, distances: FloatArray, tour: IntArray, kicks: int, limits: Limits
) -> IntArray:
    """A walk no longer than the tour, by iterated local search."""
    others = distances + np.diag(np.full(block.count, math.inf))
    nearest = np.argsort(others, axis=1, kind="stable")[:, :_NEIGHBOURS].ravel()
    random, tour = np.random.default_rng(0), tour.copy()
    for done in range(0, kicks, _KICKS):
        kick_and_descend(distances.ravel(), nearest, tour, random.random(3 * min(_KICKS, kicks - done)))
        if limits.expired:
            break
    return _walk_along(block, distances, tour)


def tree_walk(block: Graph, limits: Limits) -> IntArray:
    """The doubled tree, shortened towards Christofides's walk one cycle at a time."""
    forest = block.spanning[1]
    entered, via, _ = block.keeping(forest).depth_first()
    via, times = np.flatnonzero(forest)[via], 2 * forest.astype(np.int64)
    chords = np.tile(np.flatnonzero(block.near(_NEIGHBOURS) & ~forest), _FLIP_PASSES)
    for first in range(0, len(chords), _CHORDS):
        if limits.expired:
            break
        some = chords[first : first + _CHORDS]
        flip_cycles(some, block.tails, block.links[2], block.lengths, entered, via, times)
    return times


def _walk_along(block: Graph, distances: FloatArray, tour: IntArray) -> IntArray:
    direct = np.full(distances.shape, -1)
    tight = np.flatnonzero(block.lengths <= distances[block.tails, block.heads])
    np.maximum.at(direct, (block.tails[tight], block.heads[tight]), tight)
    following = np.roll(tour, -1)
    legs = np.maximum(direct[tour, following], direct[following, tour])
    edges, router = legs[legs >= 0].tolist(), Router(block)
    for source, target in zip(tour[legs < 0].tolist(), following[legs < 0].tolist(), strict=True):
        edges += router.path(source, target)[1]
    times = np.bincount(edges, minlength=len(block.ids))
    # Using an edge two times fewer keeps a walk closed and connected.
    return np.where(times > 2, 2 - times % 2, times)
