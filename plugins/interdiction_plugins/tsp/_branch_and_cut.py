"""The shortest closed walk of a block, by branch and cut.

A closed walk crosses every border an even number of times. So the search branches on a vertex, or a pair
of them, whose border the relaxation crosses otherwise. Where there is none, the flow is a walk.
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
_TRIED_BRANCHES = 4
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
    arrivals = itertools.count()
    queue, unsettled = [(root.bound, 0, root)], math.inf
    while queue and queue[0][0] < cutoff() and relaxation.solves < most_solves and not limits.expired:
        node = relaxation.tightened(heapq.heappop(queue)[2], cutoff())
        if node.bound >= cutoff():
            continue
        children = [] if node.flow is None else _children(relaxation, node, cutoff(), limits)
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


def _children(relaxation: Relaxation, node: Node, cutoff: int, limits: Limits) -> list[Node]:
    """The two sides of the best of a few branches, judged by one solve each."""
    assert node.flow is not None
    graph, flow = relaxation.graph.keeping(node.edges[node.flow > NOISE]), node.flow[node.flow > NOISE]
    vertices = np.arange(graph.count)
    degrees = np.bincount(graph.tails, flow, graph.count) + np.bincount(graph.heads, flow, graph.count)
    tails, heads = np.append(vertices, graph.tails), np.append(vertices, graph.heads)
    crossings = np.append(degrees, degrees[graph.tails] + degrees[graph.heads] - 2 * flow)
    oddness = 1 - np.abs(crossings % 2 - 1)
    # Long edges decide more.
    around = np.bincount(np.append(graph.tails, graph.heads), np.tile(flow * graph.lengths, 2)) / degrees
    promise = oddness**2 * np.append(around, graph.lengths)
    candidates = np.flatnonzero(oddness > 100 * NOISE)
    node, best, most = relaxation.without_slack(node), [], -1.0
    for at in candidates[np.argsort(-promise[candidates], kind="stable")[:_TRIED_BRANCHES]]:
        side, below = np.isin(vertices, (tails[at], heads[at]))[None], int(crossings[at]) // 2 * 2
        rows = relaxation.row(side, -below), relaxation.row(side, below + 2)
        children = [
            relaxation.solved(attrs.evolve(node, branches=(*node.branches, row)), cutoff)[0] for row in rows
        ]
        gain = math.prod(min(child.bound, cutoff) - node.bound + 1.0 for child in children)
        if gain > most:
            best, most = children, gain
        if limits.expired or any(child.bound >= cutoff for child in children):
            return children
    return best
