"""The 4-approximation, after Linhares and Swamy (ICALP 2017).

Between two nested efficient removals, each component of the edges up to some weight that the larger one
leaves is a node of a tree. Its cost is that of the edges of that weight that leave it. Its worth is
the range of weights over which it is an extra component. Buying a node requires its descendants. Rounding
the linear relaxation loses one path of nodes, worth no more than the backbone, and the costs count each
edge at most twice. So the better of the result and a cut has a quarter of the bound.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator

import attrs
import numpy as np

from interdiction import Search, SupermodularOracle
from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins.mst._minor import ForestMinor


@attrs.define(eq=False)
class _Block:
    """A node, with the blocks below it that the relaxation buys at the same time. `edges` are the node's."""

    edges: list[int]
    cost: float
    worth: float
    number: int
    parts: list[_Block] = attrs.field(factory=list)

    @property
    def merit(self) -> float:
        return self.worth / self.cost if self.cost else math.inf

    def __lt__(self, other: _Block) -> bool:
        # Among equals, an ancestor is the worse, so that it is bought later.
        return (self.merit, -self.number) < (other.merit, -other.number)


def by_tree_knapsack(search: Search, within: IntArray, beyond: IntArray) -> IntArray:
    """An affordable removal between an affordable one and a larger one."""
    assert isinstance(search.oracle, SupermodularOracle)
    edges = np.setdiff1d(beyond, within)
    minor = search.oracle.minor(within, edges)
    assert isinstance(minor, ForestMinor)
    blocks = _blocks(minor, search.budget.costs[edges], lambda: search.finished)
    return np.union1d(within, edges[list(_bought(blocks, search.budget.left_after(within)))])


def _blocks(minor: ForestMinor, costs: FloatArray, stop: Callable[[], bool]) -> list[_Block]:
    """Grow the components by weight. A node lasts while its component and its cost stay the same."""
    count, top = len(minor.leaders), float(minor.levels[1:].max(initial=0))
    # A component is named by its least vertex. It is an extra one from the weight at which the smaller
    # removal would leave that vertex joined to a lesser one.
    extra_from = minor.state_with_all()[1].tolist()
    name, since = list(range(count)), [0.0] * count
    open_edges: dict[int, list[int]] = {}
    below: dict[int, list[_Block]] = defaultdict(list)
    numbers = itertools.count()

    def component(vertex: int) -> int:
        while name[vertex] != vertex:
            name[vertex] = name[name[vertex]]
            vertex = name[vertex]
        return vertex

    def close(vertex: int, level: float) -> None:
        edges, heap = open_edges.pop(vertex, []), below[vertex]
        worth = max(level - max(since[vertex], extra_from[vertex]), 0.0)
        since[vertex] = level
        if edges or worth:
            block = _Block(edges, sum(costs[edge] for edge in edges), worth, next(numbers))
            while heap and heap[0].merit < block.merit:
                part = heapq.heappop(heap)
                block.cost, block.worth = block.cost + part.cost, block.worth + part.worth
                block.parts.append(part)
            heapq.heappush(heap, block)

    tails, heads, weights, order = minor.with_state
    for step, edge in enumerate(order[weights[order] < top].tolist()):
        if step % 1024 == 1023 and stop():
            return []
        one, other = sorted((component(int(tails[edge])), component(int(heads[edge]))))
        level = float(weights[edge])
        if one == other:
            continue
        close(one, level)
        close(other, level)
        if edge < len(costs):
            open_edges[one], open_edges[other] = [edge], [edge]
        else:
            smaller, larger = sorted((below[one], below[other]), key=len)
            for block in smaller:
                heapq.heappush(larger, block)
            name[other], below[one], below[other] = one, larger, []
    for vertex in range(count):
        if name[vertex] == vertex:
            close(vertex, top)
    return [block for heap in below.values() for block in heap]


def _bought(blocks: list[_Block], left: float) -> Iterator[int]:
    """Buy the best blocks. Of the first that is too dear, drop the top node and go on with its parts."""
    waiting = sorted(blocks)
    while waiting:
        block = waiting.pop()
        if block.cost > left:
            waiting = sorted(block.parts)
            continue
        left -= block.cost
        nodes = [block]
        while nodes:
            node = nodes.pop()
            nodes += node.parts
            yield from node.edges
