"""The graph that the walker sees. A walk in it is an array of the `times` that each edge is used."""

from __future__ import annotations

import functools
import math

import attrs
import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction_plugins.tsp._detours import Ways
from interdiction_plugins.tsp._traversals import join, label_blocks, list_incident, spread, trace_circuits


def pieces_of(count: int, tails: IntArray, heads: IntArray) -> tuple[IntArray, BoolArray]:
    """The least vertex of each vertex's piece, and the forest that the edges give in this order."""
    piece, forest = np.arange(count), np.zeros(len(tails), dtype=np.bool_)
    join(tails, heads, piece, forest)
    return piece, forest


@attrs.frozen(eq=False, slots=False)
class Graph:
    """A multigraph without loops, the lightest edge first. `ids` names the edges across all subgraphs."""

    count: int
    tails: IntArray
    heads: IntArray
    lengths: FloatArray
    ids: IntArray

    def keeping(self, edges: BoolArray | IntArray) -> Graph:
        """The same vertices with only these edges."""
        return Graph(self.count, self.tails[edges], self.heads[edges], self.lengths[edges], self.ids[edges])

    def part(self, edges: IntArray) -> tuple[Graph, IntArray]:
        """These edges with only their own vertices, and the numbers that those have here."""
        kept = self.keeping(edges)
        vertices = np.flatnonzero(np.bincount(np.append(kept.tails, kept.heads)))
        number = np.empty(self.count, dtype=np.int64)
        number[vertices] = np.arange(len(vertices))
        return Graph(len(vertices), number[kept.tails], number[kept.heads], kept.lengths, kept.ids), vertices

    def length_of(self, times: IntArray) -> float:
        """The length of a walk."""
        used = np.flatnonzero(times)
        return math.fsum((self.lengths[used] * times[used]).tolist())

    @functools.cached_property
    def spanning(self) -> tuple[IntArray, BoolArray]:
        """Each vertex's piece, and a minimum spanning forest."""
        return pieces_of(self.count, self.tails, self.heads)

    @functools.cached_property
    def links(self) -> tuple[IntArray, IntArray, IntArray]:
        """The `starts`, `incident` and `ends` that the traversals take."""
        starts = np.zeros(self.count + 1, dtype=np.int64)
        for ends in (self.tails, self.heads):
            starts[1:] += np.bincount(ends, minlength=self.count).cumsum()
        incident = np.empty(2 * len(self.ids), dtype=np.int64)
        list_incident(self.tails, self.heads, starts.copy(), incident)
        return starts, incident, self.tails + self.heads

    @functools.cached_property
    def ways(self) -> Ways:
        """The graph as detours take it."""
        return Ways(self.count, self.tails, self.heads, self.ids, self.lengths)

    def near(self, each: int) -> BoolArray:
        """The forest, and this many of the lightest edges at each vertex."""
        starts, incident, _ = self.links
        places = starts[:-1, None] + np.arange(each)
        chosen = self.spanning[1].copy()
        chosen[incident[places[places < starts[1:, None]]]] = True
        return chosen

    def depth_first(self) -> tuple[IntArray, IntArray, IntArray]:
        """When each vertex is entered and by which edge, and a label for each edge's biconnected block."""
        entered, via, block = np.full((3, self.count), -1)
        label_blocks(*self.links, entered, via, block)
        deeper = np.where(entered[self.tails] > entered[self.heads], self.tails, self.heads)
        return entered, via, block[deeper]

    def circuits(self, times: IntArray) -> tuple[IntArray, IntArray]:
        """The vertices of a walk in order, piece by piece, and the edge that leaves each, or -1 at an end."""
        vertices, edges = np.empty((2, int(times.sum()) + self.count), dtype=np.int64)
        count = trace_circuits(*self.links, times.copy(), vertices, edges)
        return vertices[:count], edges[:count]

    def first_visits(self, times: IntArray) -> IntArray:
        """For each vertex, the step at which the walk first comes to it."""
        return np.unique(self.circuits(times)[0], return_index=True)[1]


class Router:
    """Shortest paths over the edges that are `usable` at the time, each found with only local work."""

    def __init__(self, graph: Graph) -> None:
        self.usable = np.ones(len(graph.ids), dtype=np.bool_)
        self._graph = graph
        self._distance = np.full(graph.count, math.inf)
        self._via, self._origin = np.zeros((2, graph.count), dtype=np.int64)

    def path(self, source: int, target: int) -> tuple[float, list[int]]:
        """Its length and edges. The length is infinite if there is none."""
        graph, distance, via = self._graph, self._distance, self._via
        distance[source] = 0
        sources = np.array([source])
        reached = spread(
            *graph.links, graph.lengths, self.usable, sources, target, distance, via, self._origin
        )
        length, edges = float(distance[target]), []
        distance[reached] = math.inf
        while length < math.inf and target != source:
            edges.append(int(via[target]))
            target = int(graph.links[2][edges[-1]]) - target
        return length, edges
