"""Where vertices lie, and the lengths that follow."""

import math
from collections.abc import Collection
from itertools import chain

import numpy as np

from interdiction._data.shapes import LINES, Shape
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.errors import InputError
from interdiction.io._files.messages import Doubt, listed, option, quoted
from interdiction.network import Network

LENGTHS = ("great-circle", "planar")
_EARTH_RADIUS_KM = 6371.0088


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
    # Drawing programs lay graphs out within the unit square.
    return measure is None and not _beyond_degrees(coordinates).any() and bool((abs(coordinates) > 1).any())


def _beyond_degrees(coordinates: FloatArray) -> BoolArray:
    return (abs(coordinates[:, 0]) > 360) | (abs(coordinates[:, 1]) > 90)


def lengths(network: Network, measure: str, notes: list[str]) -> FloatArray:
    """The distance between the ends of each edge."""
    remedy = f"or use {option('weight')} instead of {option('lengths')}."
    if network.coordinates is None:
        raise InputError(f"It gives no coordinates for its nodes. Add them, {remedy}")
    used = np.union1d(network.tails, network.heads)
    lacking = [network.vertices[at] for at in used[np.isnan(network.coordinates[used]).any(axis=1)]]
    if lacking:
        raise InputError(f"These nodes lack coordinates: {listed(lacking)}. Add them, {remedy}")
    tails, heads = network.coordinates[network.tails], network.coordinates[network.heads]
    if measure == "planar":
        unit = "degrees" if network.geographic else "the unit of the coordinates"
        notes.append(f"Weights are planar distances, in {unit}.")
        return _distances(tails, heads)
    beyond = [network.vertices[at] for at in used[_beyond_degrees(network.coordinates[used])]]
    if beyond:
        raise InputError(
            f"The coordinates of {listed(beyond, 5)} are not longitude and latitude. "
            f"Give planar for {option('lengths')}."
        )
    notes.append("Weights are great-circle distances, in km.")
    tails, heads = np.radians(tails), np.radians(heads)
    across, along = (np.sin((tails - heads) / 2) ** 2).T
    haversine = along + np.cos(tails[:, 1]) * np.cos(heads[:, 1]) * across
    return np.asarray(2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(0, 1))))


def from_linestrings(cells: Collection[object], tails: IntArray, heads: IntArray, count: int) -> FloatArray:
    """Vertex coordinates from the tips of each edge's WKT line, whichever way it was drawn."""
    tips = np.fromiter(chain.from_iterable(map(_tips, cells)), np.float64).reshape(-1, 4)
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

    # A vertex lies at that tip of its first line which its other lines touch. A leaf has no such evidence.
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
    tips = np.fromiter(chain.from_iterable(map(_tips, cells)), np.float64).reshape(-1, 2, 2)
    ends = np.column_stack([network.tails, network.heads])
    along, against = (
        np.linalg.norm(way - network.coordinates[ends], axis=2) for way in (tips, tips[:, ::-1])
    )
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


def _distances(points: FloatArray, others: FloatArray) -> FloatArray:
    return np.asarray(np.hypot(*(points - others).T))


def _tips(cell: object) -> tuple[float, ...]:
    shape = Shape.from_wkt(cell, tips_only=True)
    if shape.kind not in LINES:
        return (math.nan,) * 4
    first, last = shape.ends() or (shape.parts[0][0], shape.parts[-1][-1])
    return first[0], first[1], last[0], last[1]
