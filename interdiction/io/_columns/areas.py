"""Shapes of any kind, by way of Shapely: a point inside each, and the edges that each touches."""

import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from interdiction._data.columns import cells_of
from interdiction._data.shapes import Shape
from interdiction.arrays import FloatArray, IntArray
from interdiction.errors import InputError
from interdiction.io._columns.cells import text
from interdiction.io._columns.systems import system_of, transformed
from interdiction.io._files.messages import missing_extra, option, quoted
from interdiction.network import Network


def points_inside(cells: Collection[object]) -> FloatArray:
    """A row (x, y) for each cell of WKT, GeoJSON or Shapely's, and NaN for an empty one."""
    points = np.full((len(cells), 2), math.nan)
    for at, cell in enumerate(cells):
        # Points need no library.
        if (point := _as_point(cell)) is not None:
            points[at] = point
        elif (shape := _shape(cell, at)) is not None:
            points[at] = shape.representative_point().coords[0][:2]
    return points


def touched_edges(cells: Collection[object], system: str | None, network: Network) -> list[IntArray]:
    """For each shape, the edges whose lines touch it. Without a `system`, it is in the network's."""
    shapes, shapely = [_shape(cell, at) for at, cell in enumerate(cells)], _shapely()
    if network.coordinates is None:
        raise InputError(
            f"The network has no coordinates to lay areas on. Add them with {option('vertices')}."
        )
    if system is not None:
        if (target := system_of(network)) is None:
            raise InputError(
                f"It is in {quoted(system)}, but the network names no system of coordinates. Give both as "
                "GIS files that name theirs."
            )
        shapes = shapely.transform(shapes, lambda points: transformed(points, system, target))
    ends = network.coordinates[np.column_stack([network.tails, network.heads])]
    is_placed, lines = np.isfinite(ends).all(axis=(1, 2)), np.full(network.edge_count, None)
    lines[is_placed] = shapely.linestrings(ends[is_placed])
    if (drawn := cells_of(network.edge_data).get("geometry")) is not None:
        own = shapely.from_wkt([text(cell).rpartition(";")[2] or None for cell in drawn.picked()], "ignore")
        lines = np.where(shapely.is_missing(own), lines, own)
    areas, edges = shapely.STRtree(lines).query(shapes, predicate="intersects")
    return np.split(edges, np.searchsorted(areas, np.arange(1, len(cells))))


def _as_point(cell: object) -> list[float] | None:
    if isinstance(cell, Mapping):
        point = cell.get("coordinates") if cell.get("type") == "Point" else None
        is_sound = isinstance(point, list) and len(point) > 1 and all(type(x) in (int, float) for x in point)
        return point[:2] if is_sound and point else None
    shape = Shape.from_wkt(cell) if isinstance(cell, str) else Shape("")
    return [*shape.parts[0][0][:2]] if shape.kind == "Point" else None


def _shape(cell: object, at: int) -> Any:
    """A valid geometry, or None if the cell is empty."""
    if cell is None or (isinstance(cell, str | float) and not text(cell)):
        return None
    shapely = _shapely()
    try:
        if isinstance(cell, str):
            cell = shapely.from_wkt(cell.rpartition(";")[2])
        shape = shapely.make_valid(
            cell if isinstance(cell, shapely.Geometry) else shapely.geometry.shape(cell)
        )
    except (shapely.errors.ShapelyError, ValueError, TypeError, LookupError, AttributeError) as error:
        raise InputError(
            f"row {at + 1}: Its geometry is damaged ({error}). Draw or export it again."
        ) from None
    return None if shape.is_empty else shape


def _shapely() -> Any:
    try:
        import shapely.geometry
    except ImportError as error:
        raise missing_extra("An area", error, "gis") from None
    return shapely
