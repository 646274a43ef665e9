"""Rows for edges in series, through vertices with two edges, of which real networks are largely made.

A walk uses all edges of a series equally often, or leaves one out and doubles the rest. That one may as well
be the heaviest. So each other edge is required, and all have the same parity.
"""

from collections.abc import Iterator

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins.tsp._graph import Graph, pieces_of

_MARGINS = (1e-6, 0.2, 0.4)


class Series:
    """A row is a coefficient for each edge of the graph."""

    def __init__(self, graph: Graph) -> None:
        starts, incident, _ = graph.links
        inner = starts[:-1][np.diff(starts) == 2]
        self._graph, self._pairs = graph, np.column_stack((incident[inner], incident[inner + 1]))
        edges = np.arange(len(graph.ids))
        # Each edge's proxy is the lightest of its series.
        self._proxy, _ = pieces_of(len(edges), incident[inner], incident[inner + 1])
        self._heaviest = edges.copy()
        np.maximum.at(self._heaviest, self._proxy, edges)
        self._required = self._heaviest[self._proxy] != self._proxy

    def orders(self) -> Iterator[IntArray]:
        """Rows that are at least 0: an edge other than the heaviest is used as often as its neighbour."""
        for edge, neighbour in (*self._pairs, *self._pairs[:, ::-1]):
            if edge != self._heaviest[self._proxy[edge]]:
                row = np.zeros(len(self._proxy), dtype=np.int64)
                row[edge], row[neighbour] = 1, -1
                yield row

    def odd_borders(self, edges: IntArray, flow: FloatArray) -> Iterator[tuple[IntArray, int]]:
        """Rows and their least values: a border with an odd number of series takes one crossing more."""
        if not len(self._pairs):
            return
        graph, spare = self._graph, np.bincount(edges, flow, len(self._proxy))[self._proxy] - self._required
        ends = np.append(graph.tails[self._required], graph.heads[self._required])
        for margin in _MARGINS:
            piece, _ = pieces_of(graph.count, graph.tails[spare > margin], graph.heads[spare > margin])
            for label in np.flatnonzero(np.bincount(piece[ends]) % 2):
                border = (piece[graph.tails] == label) != (piece[graph.heads] == label)
                row = np.bincount(self._proxy[border], minlength=len(border))
                if spare[border].sum() < 1 and row.max() <= 2:
                    yield row, int(self._required[border].sum()) + 1
