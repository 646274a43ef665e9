"""Where to draw the vertices. The same network always gets the same places."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import attrs
import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.network import Network

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# Beyond this many edges a vertex, a network is drawn by its short edges.
DENSE = 8
_LIGHTEST_EDGES = 4
_MOST_PIECES_LAID_OUT = 50
_MOST_VERTICES_FOR_SPRINGS = 700
_SMOOTHING_ROUNDS = 30


@attrs.frozen(eq=False)
class Places:
    """The vertices' `points`, those `guessed` among known ones, and a unit of y in units of x.

    Unless they `are_given`, they are a layout.
    """

    points: FloatArray
    guessed: BoolArray
    aspect: float = 1.0
    are_given: bool = False

    @property
    def true_to_scale(self) -> FloatArray:
        """The points with both axes in the unit of x."""
        return self.points * (1, self.aspect)


def span_of(points: FloatArray) -> float:
    """The longer side of the box around the points, or 1 if it has no size."""
    return (float(np.ptp(points, axis=0).max()) if len(points) else 0.0) or 1.0


def places_of(network: Network) -> Places:
    """The network's own coordinates, completed where some are missing, or else a layout."""
    given = network.coordinates
    nowhere = np.zeros(network.vertex_count, dtype=np.bool_)
    known = nowhere if given is None else np.asarray(np.isfinite(given).all(axis=1))
    # Some files put every vertex at (0, 0).
    if given is None or not known.any() or not np.ptp(given[known], axis=0).any():
        return Places(_laid_out(_skeleton(network)), nowhere)
    points, aspect = given.copy(), 1.0
    if network.geographic:
        eastward = points[known, 0] % 360
        if np.ptp(eastward) < np.ptp(points[known, 0]) / 2:
            points[known, 0] = eastward  # It straddles the date line.
        latitude = (points[known, 1].min() + points[known, 1].max()) / 2
        aspect = 1 / math.cos(math.radians(min(abs(latitude), 80)))
    if not known.all():
        _complete(points, known, _skeleton(network))
    return Places(points, ~known, aspect, are_given=True)


def adjacency(count: int, tails: IntArray, heads: IntArray) -> csr_array[np.float64]:
    """The symmetric matrix of the edges."""
    from scipy.sparse import csr_array

    ends = np.concatenate([tails, heads]), np.concatenate([heads, tails])
    return csr_array((np.ones(len(ends[0])), ends), shape=(count, count))


def _skeleton(network: Network) -> csr_array[np.float64]:
    """The edges that shape the layout. Hops say nothing in a dense network, so that keeps its light edges."""
    kept = np.flatnonzero(network.tails != network.heads)
    if len(kept) > DENSE * network.vertex_count:
        edges = np.tile(kept, 2)
        ends = np.concatenate([network.tails[kept], network.heads[kept]])
        order = np.lexsort((np.random.default_rng(0).random(len(edges)), network.weights[edges], ends))
        place = np.arange(len(order)) - np.searchsorted(ends[order], ends[order])
        forest = network.graph.spanning_tree(network.weights.tolist(), return_tree=False)
        kept = np.union1d(edges[order[place < _LIGHTEST_EDGES]], np.array(forest, dtype=np.int64))
    return adjacency(network.vertex_count, network.tails[kept], network.heads[kept])


def _complete(points: FloatArray, known: BoolArray, links: csr_array[np.float64]) -> None:
    """Put each vertex that lacks a place among its neighbours, and pieces that have none below the rest."""
    from scipy.sparse.csgraph import dijkstra

    span, corner = span_of(points[known]), points[known].min(axis=0)
    hops, _, nearest = dijkstra(
        links, indices=np.flatnonzero(known), unweighted=True, min_only=True, return_predecessors=True
    )
    adrift, tied = np.flatnonzero(np.isinf(hops)), np.flatnonzero(np.isfinite(hops) & ~known)
    if len(adrift):
        apart = _laid_out(links[adrift][:, adrift])
        apart = (apart - apart.min(axis=0)) * span * min(0.05, 0.6 / span_of(apart))
        points[adrift] = corner + apart - (0, apart[:, 1].max() + 0.08 * span)
    points[tied] = points[nearest[tied]]
    around = links[tied]
    degrees = around @ np.ones((len(points), 1))
    for _round in range(_SMOOTHING_ROUNDS):
        points[tied] = around @ points / degrees
    # A leaf would lie on its neighbour.
    points[tied] += 0.035 * span * _directions(np.arange(len(tied)) + 1)


def _directions(places: IntArray) -> FloatArray:
    """Unit vectors a golden angle apart, so that no two are the same."""
    angles = places * math.pi * (3 - math.sqrt(5))
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _laid_out(links: csr_array[np.float64]) -> FloatArray:
    """Each piece in a square of its own, in rows, the largest first."""
    from scipy.sparse.csgraph import connected_components

    _, piece = connected_components(links, directed=False)
    sizes, order = np.bincount(piece), np.argsort(piece, kind="stable")
    starts = np.cumsum(sizes) - sizes
    place = np.empty(len(piece), dtype=np.int64)
    place[order] = np.arange(len(piece)) - starts[piece[order]]
    points = 0.5 * np.sqrt(place)[:, None] * _directions(place)
    by_size = np.argsort(-sizes, kind="stable")
    for each in by_size[:_MOST_PIECES_LAID_OUT]:
        if sizes[each] > 2:
            members = order[starts[each] : starts[each] + sizes[each]]
            shape = _shape(links[members][:, members])
            shape -= (shape.min(axis=0) + shape.max(axis=0)) / 2
            points[members] = shape * math.sqrt(sizes[each]) / span_of(shape)
    sides = np.sqrt(sizes) + 0.5
    width = 1.3 * math.sqrt((sides**2).sum())
    centres = np.empty((len(sizes), 2))
    x = y = row_height = 0.0
    for each, side in zip(by_size.tolist(), sides[by_size].tolist(), strict=True):
        if x + side > width:
            y -= row_height
            x = row_height = 0.0
        row_height = max(row_height, side)
        centres[each] = x + side / 2, y - row_height / 2
        x += side
    return np.asarray(points + centres[piece], dtype=np.float64)


def _shape(links: csr_array[np.float64]) -> FloatArray:
    """One piece: by Brandes and Pich's pivot MDS, and then, if it is small, by Kamada and Kawai's springs."""
    import igraph
    from scipy.sparse.csgraph import dijkstra

    count = links.shape[0]
    rows = []
    nearest = np.full(count, math.inf)
    for _ in range(min(count, 40 if links.nnz < 200_000 else 8)):
        rows.append(dijkstra(links, indices=[int(nearest.argmax())], unweighted=True)[0])
        nearest = np.minimum(nearest, rows[-1])
    squares = np.square(rows).T
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    strengths, axes = np.linalg.eigh(squares.T @ squares)
    strengths, axes = np.maximum(strengths[:-3:-1], 1e-9 * strengths[-1]), axes[:, :-3:-1]
    points = squares @ axes / strengths**0.25
    # Vertices that are equally far from every pivot would coincide.
    points *= np.max(rows) / span_of(points)
    points += np.random.default_rng(0).uniform(-0.3, 0.3, points.shape)
    if count <= _MOST_VERTICES_FOR_SPRINGS:
        graph = igraph.Graph(count, [(a, b) for a, b in np.transpose(links.nonzero()).tolist() if a < b])
        points = np.array(
            graph.layout_kamada_kawai(seed=(points * count**0.5 / span_of(points)).tolist()).coords
        )
    return np.asarray(points)
