"""The bends of the edges that have a geometry."""

from itertools import pairwise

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
    """The `points` of each edge that `is_bent`, from its tail to its head. `counts` says how many it has."""

    def __init__(self, network: Network, places: Places) -> None:
        self.points, self._owners = _fitted(*_drawn(network, places), network, places)
        self.counts: IntArray = np.bincount(self._owners, minlength=network.edge_count)
        self.is_bent: BoolArray = self.counts > 0
        self._ends = np.cumsum(self.counts)
        self._starts = self._ends - self.counts
        self._steps = np.diff(self.points * (1, places.aspect), axis=0, prepend=0)
        self._steps[self._starts[self.is_bent]] = 0
        # Rising along each edge and from edge to edge, so that one interpolation serves all.
        self._along = np.cumsum(np.hypot(*self._steps.T))
        self._along += self._owners * self._along.max(initial=0) / max(len(self._along), 1)

    @property
    def bend_count(self) -> int:
        return len(self.points) - 2 * int(self.is_bent.sum())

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


def _drawn(network: Network, places: Places) -> tuple[FloatArray, IntArray]:
    """The points of all unbroken lines with bends, and the edge of each point."""
    column = cells_of(network.edge_data).get("geometry")
    numbers, owners = list[float](), list[int]()
    if column is not None and places.are_given and network.edge_count <= _MOST_EDGES:
        for edge, cell in enumerate(column.picked()):
            parts = Shape.from_wkt(cell).parts if str(cell).count(",") > 1 else ()
            if all(one[-1] == other[0] for one, other in pairwise(parts)):
                numbers += [number for part in parts for point in part for number in point[:2]]
                owners += [edge] * sum(map(len, parts))
    return np.reshape(numbers, (-1, 2)), np.array(owners, dtype=np.int64)


def _fitted(
    points: FloatArray, owners: IntArray, network: Network, places: Places
) -> tuple[FloatArray, IntArray]:
    """The lines that belong to their edges, turned to run from tail to head, and ending on those."""
    edges, firsts, line_of, counts = np.unique(
        owners, return_index=True, return_inverse=True, return_counts=True
    )
    tips = np.column_stack([firsts, firsts + counts - 1])
    ends = places.points[np.column_stack([network.tails[edges], network.heads[edges]])]
    missed, missed_if_turned = (np.abs(points[at] - ends).sum(axis=(1, 2)) for at in (tips, tips[:, ::-1]))
    along = np.cumsum(np.abs(np.diff(points, axis=0, prepend=points[:1])).sum(axis=1))
    belongs = np.minimum(missed, missed_if_turned) <= _MOST_MISSED * np.ptp(along[tips], axis=1)
    order = np.arange(len(points))
    points = points[np.where((missed_if_turned < missed)[line_of], tips.sum(axis=1)[line_of] - order, order)]
    points[tips] = ends
    return points[belongs[line_of]], owners[belongs[line_of]]
