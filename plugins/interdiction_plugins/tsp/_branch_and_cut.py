"""The shortest closed walk of a block, by branch and cut.

A closed walk crosses every border an even number of times. So the search branches on a vertex, or a pair of
them, whose border the relaxation does not cross an even number of times. If there is none, the flow is a
walk.
"""

import heapq
import itertools
import math

import attrs
import numpy as np

from interdiction import Limits
from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins.tsp._graph import Graph
from interdiction_plugins.tsp._relaxation import Node, Relaxation
from interdiction_plugins.tsp._separation import NOISE

_NEIGHBOURS = 6
_KNOWN_BRANCHES, _NEW_BRANCHES = 2, 3
# Lengths on no decimal grid count as equal within this share.
_TOLERANCE = 2e-13


def branch_and_cut(
    block: Graph, distances: FloatArray, times: IntArray, step: float, most_solves: int, limits: Limits
) -> tuple[IntArray, float]:
    """A walk no longer than the one given, and a bound that meets its length if the search ends."""
    length = block.length_of(times)
    tight = np.flatnonzero((block.lengths <= distances[block.tails, block.heads]) & (block.lengths <= length))
    pairs = np.minimum(block.tails, block.heads) * block.count + np.maximum(block.tails, block.heads)
    edges = np.sort(tight[np.unique(pairs[tight], return_index=True)[1]])
    graph = block.keeping(edges)
    relaxation = Relaxation(graph, length, limits)

    def cutoff() -> int:
        if step:
            return math.floor(math.ldexp(length - step, relaxation.shift)) + 1
        return math.floor(math.ldexp(length * (1 - _TOLERANCE), relaxation.shift))

    root = relaxation.root(graph.near(_NEIGHBOURS) | (times[edges] > 0))
    gains: dict[frozenset[int], float] = {}
    arrivals = itertools.count()
    queue, unsettled = [(root.bound, 0, root)], math.inf
    while queue and queue[0][0] < cutoff() and relaxation.solves < most_solves and not limits.expired:
        node = relaxation.tightened(heapq.heappop(queue)[2], cutoff())
        if node.bound >= cutoff():
            continue
        children = [] if node.flow is None else _children(relaxation, node, cutoff(), gains, limits)
        for child in children:
            heapq.heappush(queue, (child.bound, -next(arrivals) - 1, child))
        if not children:
            unsettled = min(unsettled, node.bound)
            found = np.zeros_like(times)
            found[edges[node.edges]] = 0 if node.flow is None else np.rint(node.flow)
            if _is_walk(block, found) and block.length_of(found) < length:
                times, length = found, block.length_of(found)
    bound = min(unsettled, queue[0][0] if queue else math.inf)
    if bound >= cutoff():
        return times, length
    return times, math.nextafter(math.ldexp(bound, -relaxation.shift), 0)


def _is_walk(block: Graph, times: IntArray) -> bool:
    degrees = np.bincount(block.tails, times, block.count) + np.bincount(block.heads, times, block.count)
    return not (degrees % 2).any() and not block.keeping(times > 0).spanning[0].any()


def _children(
    relaxation: Relaxation, node: Node, cutoff: int, gains: dict[frozenset[int], float], limits: Limits
) -> list[Node]:
    """The two sides of the best of a few branches: some new, and some whose `gains` were high before."""
    assert node.flow is not None
    odd = _odd_sets(relaxation.graph.keeping(node.edges[node.flow > NOISE]), node.flow[node.flow > NOISE])
    known = sorted((side for side in odd if side in gains), key=lambda side: -gains[side])
    new = [side for side in odd if side not in gains]
    node, best, most = relaxation.without_slack(node), [], -1.0
    for side in known[:_KNOWN_BRANCHES] + new[:_NEW_BRANCHES]:
        inside = np.isin(np.arange(relaxation.graph.count), list(side))[None]
        rows = relaxation.row(inside, -odd[side]), relaxation.row(inside, odd[side] + 2)
        children = [
            relaxation.solved(attrs.evolve(node, branches=(*node.branches, row)), cutoff)[0] for row in rows
        ]
        least_gain = (cutoff - node.bound) / 1000
        gains[side] = math.prod(min(child.bound, cutoff) - node.bound + least_gain for child in children)
        if gains[side] > most:
            best, most = children, gains[side]
        if limits.expired or any(child.bound >= cutoff for child in children):
            return children
    return best


def _odd_sets(support: Graph, flow: FloatArray) -> dict[frozenset[int], int]:
    """The vertices and pairs to branch on, the likeliest first, each with the even number below its flow."""
    vertices, ends = np.arange(support.count), np.append(support.tails, support.heads)
    degrees = np.bincount(ends, np.tile(flow, 2))
    tails, heads = np.append(vertices, support.tails), np.append(vertices, support.heads)
    crossings = np.append(degrees, degrees[support.tails] + degrees[support.heads] - 2 * flow)
    oddness = 1 - np.abs(crossings % 2 - 1)
    # Long edges decide more.
    around = np.bincount(ends, np.tile(flow * support.lengths, 2)) / degrees
    order = np.argsort(-(oddness**2) * np.append(around, support.lengths), kind="stable")
    return {
        frozenset((int(tails[at]), int(heads[at]))): int(crossings[at]) // 2 * 2
        for at in order[oddness[order] > 100 * NOISE]
    }
