"""Held and Karp's lower bound, at any size.

Give each vertex a toll, which a leg pays at both ends. A tour pays each toll twice, and is a spanning tree
and one more leg that is no shorter than the minimum tree's longest. Mehlhorn's construction finds that tree
over all shortest paths without listing them.
"""

import math
import sys

import numpy as np

from interdiction import Limits
from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins.tsp._graph import Graph, pieces_of
from interdiction_plugins.tsp._traversals import spread

_NEIGHBOURS = 8
_ROUNDS, _STEPS = 8, 80
_FIRST_PACE, _LAST_PACE = 1.0, 0.003


def held_karp(block: Graph, tolls: FloatArray, known_walk: float, limits: Limits) -> float:
    """A length that no walk beats. The tolls are tuned on the light edges, and then judged on all."""
    light, bound = block.near(_NEIGHBOURS), 0.0
    direction = np.zeros(block.count)
    for paces in np.geomspace(_FIRST_PACE, _LAST_PACE, _ROUNDS * _STEPS).reshape(_ROUNDS, _STEPS):
        sparse, best, best_tolls = block.keeping(light), -math.inf, tolls
        for pace in paces:
            if limits.expired:
                break
            value, excess, _ = _tree_bound(sparse, tolls)
            if value > best:
                best, best_tolls = value, tolls
            direction = (direction + excess) / 2
            tolls = tolls + pace * max(known_walk - best, 0) / max(excess @ excess, 1) * direction
        if best == -math.inf:
            break
        tolls = best_tolls
        if not light.all():
            best, _, used = _tree_bound(block, tolls)
            light[used] = True
        bound = max(bound, best)
    return bound


def _tree_bound(graph: Graph, tolls: FloatArray) -> tuple[float, IntArray, IntArray]:
    """The bound, each vertex's legs less two, and the edges that the legs may run over."""
    vertices, usable = np.arange(graph.count), np.ones(len(graph.ids), dtype=np.bool_)
    reach, via, origin = tolls.copy(), np.full(graph.count, -1), vertices.copy()
    spread(*graph.links, graph.lengths, usable, vertices, -1, reach, via, origin)
    tails = np.concatenate((origin[graph.tails], vertices))
    heads = np.concatenate((origin[graph.heads], origin))
    legs = np.concatenate((reach[graph.tails] + graph.lengths + reach[graph.heads], tolls + reach))
    order = np.argsort(legs)
    tree = order[pieces_of(graph.count, tails[order], heads[order])[1]]
    tree = np.append(tree, tree[-1])
    excess = np.bincount(np.concatenate((tails[tree], heads[tree])), minlength=graph.count) - 2
    rounding = 4 * graph.count * sys.float_info.epsilon * (np.abs(legs[tree]).sum() + 4 * np.abs(tolls).sum())
    used = np.concatenate((tree[tree < len(graph.ids)], via[via >= 0]))
    return float(legs[tree].sum() - 2 * tolls.sum() - rounding), excess, used
