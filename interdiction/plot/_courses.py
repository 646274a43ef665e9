"""The bends of the edges that have a geometry."""

from itertools import chain, pairwise

import numpy as np

from interdiction._data.columns import cells_of
from interdiction._data.shapes import Shape
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.network import Network
from interdiction.plot._layout import Places

_MOST_EDGES = 200_000
# A line belongs to its edge if its tips miss the vertices by less than this share of its length.
_MOST_MISSED = 0.25


class Courses:
    """The points of each edge that `is_bent`, from its tail to its head."""

    def __init__(self, network: Network, places: Places) -> None:
        lines = _lines(network, places)
        counts = np.zeros(network.edge_count, dtype=np.int64)
        counts[list(lines)] = [*map(len, lines.values())]
        self.is_bent: BoolArray = counts > 0
        self._ends = np.cumsum(counts)
        self._starts = self._ends - counts
        self.points: FloatArray = np.vstack([np.empty((0, 2)), *lines.values()])
        self._owners = np.repeat(np.arange(network.edge_count), counts)
        self._steps = np.diff(self.points * (1, places.aspect), axis=0, prepend=0)
        self._steps[self._starts[self.is_bent]] = 0
        # Rising along each edge and from edge to edge, so that one interpolation serves all.
        self._along = np.cumsum(np.hypot(*self._steps.T))
        self._along += self._owners * self._along.max(initial=0) / max(len(self._along), 1)

    def of(self, edge: int) -> FloatArray:
        return self.points[self._starts[edge] : self._ends[edge]]

    def at(self, edges: IntArray, share: float) -> FloatArray:
        """The points this far along some bent edges."""
        along = (1 - share) * self._along[self._starts[edges]] + share * self._along[self._ends[edges] - 1]
        return np.column_stack([np.interp(along, self._along, axis) for axis in self.points.T])

    def sharpest(self, most: int) -> dict[int, list[int]]:
        """No more than so many bends in all, as positions in `points` for each edge."""
        (x, y), (next_x, next_y) = self._steps.T, np.roll(self._steps, -1, axis=0).T
        # The area that leaving a point out would cut off. It is 0 at the tips.
        areas = np.abs(x * next_y - y * next_x)
        kept = np.sort(np.argsort(-areas, kind="stable")[: min(most, np.count_nonzero(areas))])
        bends: dict[int, list[int]] = {}
        for edge, at in zip(self._owners[kept].tolist(), kept.tolist(), strict=True):
            bends.setdefault(edge, []).append(at)
        return bends


def _lines(network: Network, places: Places) -> dict[int, FloatArray]:
    column = cells_of(network.edge_data).get("geometry")
    if column is None or not places.are_given or network.edge_count > _MOST_EDGES:
        return {}
    lines = {}
    for edge, cell in enumerate(column.picked()):
        parts = Shape.from_wkt(cell).parts if str(cell).count(",") > 1 else ()
        is_unbroken = all(one[-1] == other[0] for one, other in pairwise(parts))
        if parts and is_unbroken:
            line = np.array([point[:2] for point in chain.from_iterable(parts)])
            ends = places.points[[network.tails[edge], network.heads[edge]]]
            missed, missed_if_turned = (np.abs(line[tips] - ends).sum() for tips in ([0, -1], [-1, 0]))
            if min(missed, missed_if_turned) <= _MOST_MISSED * np.abs(line[1:] - line[:-1]).sum():
                lines[edge] = line if missed <= missed_if_turned else line[::-1]
                lines[edge][[0, -1]] = ends
    return lines
