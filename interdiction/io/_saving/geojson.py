"""Marks as GeoJSON lines and points, with the user's own geometry where there is one."""

import json
import math
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np

from interdiction._data.shapes import LINES, Shape
from interdiction._reports.text import counted
from interdiction.errors import InputError, InterdictionWarning
from interdiction.io._saving.json import number_json
from interdiction.io._saving.tables import (
    GEOMETRY,
    Cell,
    Markup,
    cells_of,
    table_of_edges,
    table_of_vertices,
)
from interdiction.network import Network

_Geometry: TypeAlias = dict[str, Any]


def check_places(network: Network | None, path: str) -> Network:
    """The network, if it says where its edges lie."""
    if network is None:
        raise InputError(f"{path}: A map needs the places of the edges. Give the solved one as network=.")
    placed = network.coordinates is not None and np.isfinite(network.coordinates).all(axis=1).any()
    if not placed and not (_has_shapes(network) and any(map(_parsed, network.edge_data[GEOMETRY]))):
        raise InputError(
            f"{path}: A map needs places, and the network has no coordinates and no geometry. Add a table "
            "of the vertices' longitude and latitude with --vertices FILE, or write .csv or .graphml."
        )
    return network


def as_geojson(found: Markup, network: Network, path: str) -> Iterator[str]:
    """A feature for each row. The facts are the member `interdiction`."""
    yield f'{{"type": "FeatureCollection", "interdiction": {json.dumps(_strict(found.facts.items()))}, '
    crs = network.origin.crs
    if crs is not None:
        yield f'"crs": {json.dumps({"type": "name", "properties": {"name": crs}})}, '
    yield '"features": ['
    for at, (_, feature) in enumerate(features(found, network, path)):
        yield f"{',' if at else ''}\n{json.dumps(feature)}"
    yield "\n]}\n"


def features(found: Markup, network: Network, path: str) -> Iterator[tuple[str, dict[str, object]]]:
    """Each as GeoJSON has it, after its kind: "edges" or "vertices"."""
    edges, at = table_of_edges(found, network), found.edges.positions
    texts = _texts(network, at)
    if _has_shapes(network) and all(isinstance(text, str | None) for text in texts):
        edges.pop(GEOMETRY, None)
    vertices = {"index": found.vertices.positions} | table_of_vertices(found.vertices, network)
    points = (_point(network, vertex) for vertex in found.vertices.positions)
    unplaced, is_planar = Counter[str](), False
    for kind, table, geometries in (
        ("edges", edges, geometries_of(network, at)),
        ("vertices", vertices, points),
    ):
        for place, (*row, geometry) in enumerate(zip(*table.values(), geometries, strict=True)):
            unplaced[kind] += geometry is None
            if geometry is not None and not network.geographic and not is_planar:
                is_planar = not (kind == "edges" and _parsed(texts[place]) and _on_earth(geometry))
            properties = _strict(zip(table, row, strict=True))
            yield kind, {"type": "Feature", "properties": properties, "geometry": geometry}
    if unplaced["vertices"]:
        count = counted(unplaced["vertices"], "vertex")
        _warn(f"{path}: The geometry is null for {count}. Give places with --vertices.")
    if unplaced["edges"]:
        count = counted(unplaced["edges"], "edge")
        _warn(f"{path}: The geometry is null for {count}. Place the ends with --vertices.")
    if is_planar and network.origin.crs is None:
        _warn(
            f"{path}: The coordinates are not known as longitude and latitude. Set their system in your GIS."
        )


def geometries_of(network: Network, edges: Sequence[int]) -> Iterator[_Geometry | None]:
    """Each edge's own line, or else a straight one, or None if its place is not known."""
    for edge, text in zip(edges, _texts(network, edges), strict=True):
        shape = _parsed(text) or _straight(network, edge)
        if shape.parts and network.geographic:
            shape = shape.cut_at_antimeridian()
        points = shape.parts if shape.kind == "MultiLineString" else next(iter(shape.parts), None)
        yield {"type": shape.kind, "coordinates": points} if points else None


def _texts(network: Network, edges: Sequence[int]) -> Sequence[Cell]:
    return cells_of(network.edge_data[GEOMETRY], edges) if _has_shapes(network) else [None] * len(edges)


def _point(network: Network, vertex: int) -> _Geometry | None:
    point = [math.nan] if network.coordinates is None else network.coordinates[vertex].tolist()
    return {"type": "Point", "coordinates": point} if all(map(math.isfinite, point)) else None


def _warn(message: str) -> None:
    warnings.warn(message, InterdictionWarning, stacklevel=6)


def _strict(pairs: Iterable[tuple[str, Cell]]) -> dict[str, Cell]:
    return {name: number_json(cell) if isinstance(cell, float) else cell for name, cell in pairs}


def _has_shapes(network: Network) -> bool:
    return GEOMETRY in network.edge_data and len(network.edge_data[GEOMETRY]) == network.edge_count


def _parsed(text: object) -> Shape | None:
    shape = Shape.from_wkt(text)
    return shape if shape.kind in LINES else None


def _straight(network: Network, edge: int) -> Shape:
    if network.coordinates is None:
        return Shape("")
    ends = network.coordinates[[network.tails[edge], network.heads[edge]]]
    return Shape("LineString", [ends.tolist()]) if np.isfinite(ends).all() else Shape("")


def _on_earth(geometry: _Geometry) -> bool:
    parts = geometry["coordinates"] if geometry["type"] == "MultiLineString" else [geometry["coordinates"]]
    return all(abs(point[0]) <= 360 and abs(point[1]) <= 90 for part in parts for point in part)
