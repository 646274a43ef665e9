"""Where vertices lie, and the lengths that follow."""

import functools
import math
from collections.abc import Callable, Collection
from itertools import chain, pairwise

import numpy as np

from interdiction._data.columns import cells_of
from interdiction._data.shapes import LINES, Shape
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.errors import InputError
from interdiction.io._columns.systems import WGS84, transformed
from interdiction.io._files.messages import Doubt, listed, option, quoted
from interdiction.network import Network

LENGTHS = ("great-circle", "planar", "along")
EARTH_RADIUS_KM = 6371.0088


def coordinate(cell: object) -> float:
    """A cell as a coordinate, or NaN if it is none."""
    try:
        value = float(str(cell).replace(",", ".").replace("\u2212", "-").replace("\uff0e", "."))
    except ValueError:
        return math.nan
    # The square of a larger one would overflow.
    return value if abs(value) < 1e100 else math.nan


def is_geographic(coordinates: FloatArray, declared: bool | None, measure: str | None) -> bool:
    """Whether these are degrees: as the user or the file says, or else by their range."""
    if measure == "great-circle":
        return True
    if declared is not None:
        return declared
    if measure == "planar" or beyond_degrees(coordinates).any():
        return False
    # Drawing programs lay graphs out within the unit square.
    return bool((abs(coordinates) > 1).any())


def beyond_degrees(coordinates: FloatArray) -> BoolArray:
    return (abs(coordinates[:, 0]) > 360) | (abs(coordinates[:, 1]) > 90)


def lengths(
    network: Network, measure: str, shapes: Collection[object] | None, notes: list[str], *, in_km: bool
) -> FloatArray:
    """The distance between the ends of each edge, or "along" its line if it has one.

    With `in_km`, those of a known projected system are measured on the earth.
    """
    remedy = f"or use {option('weight')} instead of {option('lengths')}."
    if network.coordinates is None:
        raise InputError(f"It gives no coordinates for its nodes. Add them, {remedy}")
    used = np.union1d(network.tails, network.heads)
    lacking = [network.vertices[at] for at in used[np.isnan(network.coordinates[used]).any(axis=1)]]
    if lacking:
        raise InputError(f"These nodes lack coordinates: {listed(lacking)}. Add them, {remedy}")
    on_earth = network.geographic and measure != "planar"
    beyond = [network.vertices[at] for at in used[beyond_degrees(network.coordinates[used])]]
    if on_earth and beyond:
        raise InputError(
            f"The coordinates of {listed(beyond, 5)} are not longitude and latitude. "
            f"Give planar for {option('lengths')}."
        )
    distances: Callable[[FloatArray, FloatArray], FloatArray]
    if on_earth:
        distances, unit = _great_circles, "km"
    elif in_km and network.origin.crs is not None:
        distances, unit = functools.partial(_projected_great_circles, network.origin.crs), "km"
    elif network.geographic:
        distances, unit = _distances, "degrees"
    else:
        distances, unit = _distances, "the unit of the coordinates"
    kind = "distances along the lines" if measure == "along" else f"{measure} distances"
    notes.append(f"Weights are {kind}, in {unit}.")
    straight = distances(network.coordinates[network.tails], network.coordinates[network.heads])
    if shapes is None:
        return straight
    steps = np.array(
        [
            (edge, *before[:2], *after[:2])
            for edge, shape in enumerate(map(Shape.from_wkt, shapes))
            for part in shape.parts
            for before, after in pairwise(part)
        ]
    ).reshape(-1, 5)
    edges = steps[:, 0].astype(np.int64)
    along = np.bincount(edges, distances(steps[:, 1:3], steps[:, 3:]), len(straight))
    if measure == "along":
        return np.where(along > 0, along, straight)
    tips = _all_tips(shapes)
    excess = np.nan_to_num(along - 1.1 * distances(tips[:, 0], tips[:, 1]))
    if (excess > 0).any():
        edge = network.edge(int(excess.argmax()))
        notes.append(
            Doubt(
                f"Some lines bend: that from {quoted(edge.tail)} to {quoted(edge.head)} is "
                f"{along[edge.index]:.4g} long, and its ends are {straight[edge.index]:.4g} apart. "
                f"To follow the bends, give along for {option('lengths')}."
            )
        )
    return straight


def _great_circles(tails: FloatArray, heads: FloatArray) -> FloatArray:
    tails, heads = np.radians(tails), np.radians(heads)
    across, along = (np.sin((tails - heads) / 2) ** 2).T
    haversine = along + np.cos(tails[:, 1]) * np.cos(heads[:, 1]) * across
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(0, 1))))


def _projected_great_circles(system: str, tails: FloatArray, heads: FloatArray) -> FloatArray:
    return _great_circles(transformed(tails, system, WGS84), transformed(heads, system, WGS84))


def from_linestrings(cells: Collection[object], tails: IntArray, heads: IntArray, count: int) -> FloatArray:
    """Vertex coordinates from the tips of each edge's WKT line, whichever way it was drawn."""
    tips = _all_tips(cells).reshape(-1, 4)
    across = tips[:, ::2]
    if (across == 180).any() and not beyond_degrees(tips.reshape(-1, 2)).any():
        across[across == -180] = 180
    drawn = np.isfinite(tips).all(axis=1)
    first, last = tips[drawn, :2], tips[drawn, 2:]
    # From here on, a row is one end of one edge.
    vertex = np.concatenate([tails[drawn], heads[drawn]])
    own, far = np.vstack([first, last]), np.vstack([last, first])
    placed, model = np.unique(vertex, return_index=True)
    model_of = model[np.searchsorted(placed, vertex)]

    def misfit(points: FloatArray) -> FloatArray:
        nearest = np.minimum(_distances(points, own), _distances(points, far))
        return np.asarray(np.bincount(vertex, nearest, count)[vertex])

    # A vertex lies at the tip of its first line that its other lines touch. With one line, nothing tells.
    evidence = np.subtract(misfit(far[model_of]), misfit(own[model_of]))
    guess = np.where(evidence[:, None] >= 0, own[model_of], far[model_of])
    votes = abs(evidence) * np.sign(np.subtract(_distances(guess, far), _distances(guess, own)))
    backwards = np.tile(votes.reshape(2, -1).sum(axis=0) < 0, 2)
    coordinates = np.full((count, 2), math.nan)
    coordinates[placed] = np.where(backwards[:, None], far, own)[model]
    return coordinates


def note_misplaced(network: Network, cells: Collection[object], notes: list[str]) -> None:
    """Warn if an edge's line ends away from where the other lines put its vertex."""
    if network.coordinates is None:
        return
    tips = _all_tips(cells)
    ends = np.column_stack([network.tails, network.heads])
    along, against = _gaps(tips, network.coordinates[ends])
    gaps = np.where((along.sum(axis=1) <= against.sum(axis=1))[:, None], along, against)
    astray = np.unique(ends[gaps > 0.01 * _distances(tips[:, 0], tips[:, 1])[:, None]])
    if len(astray):
        others = f", and {len(astray) - 1:,} more vertices too" if len(astray) > 1 else ""
        notes.append(
            Doubt(
                f"The rows put {quoted(network.vertices[astray[0]])} in two places{others}, so lengths may "
                f"be wrong. Make the lines meet, or give the places with {option('vertices')}."
            )
        )


def note_drawn_against(network: Network, one_way: BoolArray, notes: list[str]) -> None:
    """Warn if a one-way line is drawn from its head to its tail, since maps go by the drawing."""
    cells = cells_of(network.edge_data).get("geometry")
    if cells is None or network.coordinates is None:
        return
    ends = network.coordinates[np.column_stack([network.tails, network.heads])]
    along, against = (gaps.sum(axis=1) for gaps in _gaps(_all_tips(cells.picked()), ends))
    turned = np.flatnonzero(one_way & (2 * against < along))
    if len(turned):
        edge = network.edge(turned[0])
        notes.append(
            Doubt(
                f"One-way lines are drawn against their ends ({len(turned):,}), as from {quoted(edge.head)} "
                f"to {quoted(edge.tail)}. The ends count. If the drawing is right, swap them."
            )
        )


def _gaps(tips: FloatArray, ends: FloatArray) -> list[FloatArray]:
    """How far each line's tips lie from its ends: as it is drawn, and turned round."""
    gaps = [abs(way - ends) for way in (tips, tips[:, ::-1])]
    # 180 and -180 are one meridian.
    return [np.linalg.norm(np.where(gap == 360, 0, gap), axis=2) for gap in gaps]


def _all_tips(cells: Collection[object]) -> FloatArray:
    return np.fromiter(chain.from_iterable(map(_tips, cells)), np.float64).reshape(-1, 2, 2)


def _distances(tails: FloatArray, heads: FloatArray) -> FloatArray:
    return np.asarray(np.hypot(*(tails - heads).T))


def _tips(cell: object) -> tuple[float, ...]:
    shape = Shape.from_wkt(cell, tips_only=True)
    if shape.kind not in LINES:
        return (math.nan,) * 4
    first, last = shape.ends() or (shape.parts[0][0], shape.parts[-1][-1])
    return first[0], first[1], last[0], last[1]
