"""The stroke of each edge: along its geometry, or else straight, bent away from its parallels, or a loop."""

import math

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.network import Network
from interdiction.plot._courses import Courses
from interdiction.plot._layout import Places, span_of

_STEPS = np.linspace(0, 1, 17)
_MOST_SINGLE_STROKES = 20_000
_MOST_VERTICES_TO_BEND_FAR = 100
_EDGES_IN_A_BUNDLE = 100


class Strokes:
    """`lengths` are those of the edges on the page, as shares of the picture's width."""

    def __init__(self, network: Network, places: Places) -> None:
        tails, heads, points = network.tails, network.heads, places.true_to_scale
        self.one_way = np.ones(len(tails), dtype=np.bool_) if network.two_way is None else ~network.two_way
        self.courses = Courses(network, places)
        self._scale = np.array([1, places.aspect])
        self._starts, self._runs = points[tails], points[heads] - points[tails]
        self.lengths: FloatArray = np.hypot(*self._runs.T) / span_of(points)
        pairs = np.minimum(tails, heads) * network.vertex_count + np.maximum(tails, heads)
        order = np.argsort(pairs, kind="stable")
        _, firsts, counts = np.unique(pairs[order], return_index=True, return_counts=True)
        place, among = np.empty((2, len(pairs)))
        place[order] = np.arange(len(pairs)) - np.repeat(firsts, counts)
        among[order] = np.repeat(counts, counts)
        # Opposite arcs have opposite normals, so the bend changes its sign with them.
        spread = np.minimum(
            0.16 if len(points) <= _MOST_VERTICES_TO_BEND_FAR else 0.06, 0.6 / among
        ) / np.maximum(self.lengths / 0.2, 1)
        self._bends = (place - (among - 1) / 2) * spread * np.sign(heads - tails)
        radius = span_of(points) * min(0.025, 0.2 / math.sqrt(len(points) + 1))
        self._radii = np.where(tails == heads, radius * (1 + place / among), 0)

    def at(self, edges: IntArray, share: float) -> FloatArray:
        """The points this far along the edges, from tail to head."""
        runs, turn = self._runs[edges], 2 * math.pi * share
        bulges = runs[:, ::-1] * (-1, 1) * self._bends[edges, None] * 4 * share * (1 - share)
        loops = self._radii[edges, None] * (math.sin(turn), 1 - math.cos(turn))
        points = np.asarray((self._starts[edges] + share * runs + bulges + loops) / self._scale)
        if (is_bent := self.courses.is_bent[edges]).any():
            points[is_bent] = self.courses.at(edges[is_bent], share)
        return points

    def of(self, edges: IntArray) -> list[FloatArray]:
        """A stroke for each edge. Very many are bundled, with NaN between them, which draws much faster."""
        many, is_bent = len(edges) > _MOST_SINGLE_STROKES, self.courses.is_bent[edges]
        strokes, edges = [*map(self.courses.of, edges[is_bent].tolist())], edges[~is_bent]
        curved = (self._bends[edges] != 0) | (self._radii[edges] != 0)
        for some, steps in ((edges[~curved], _STEPS[::16]), (edges[curved], _STEPS[:: 4 if many else 1])):
            points = np.stack([self.at(some, step) for step in steps], axis=1)
            if many:
                points = np.pad(points, ((0, 0), (0, 1), (0, 0)), constant_values=math.nan)
                starts = range(0, len(some), _EDGES_IN_A_BUNDLE)
                strokes += [points[start : start + _EDGES_IN_A_BUNDLE].reshape(-1, 2) for start in starts]
            else:
                strokes += list(points)
        return strokes
