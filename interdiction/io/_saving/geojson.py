"""Marks as GeoJSON lines and points, with the user's own geometry where there is one."""

import json
import math
import warnings
from collections.abc import Iterable, Iterator

import numpy as np

from interdiction._data.shapes import LINES, Parts, Shape
from interdiction._reports.text import counted
from interdiction.errors import InputError, InterdictionWarning
from interdiction.io._saving.json import number_json
from interdiction.io._saving.tables import (
    GEOMETRY,
    Cell,
    Marks,
    Markup,
    cells_of,
    table_of_edges,
    table_of_vertices,
)
from interdiction.network import Network


def check_places(network: Network | None, path: str) -> Network:
    """The network, if it says where its edges lie."""
    if network is None:
        raise InputError(f"{path}: GeoJSON needs the places of the edges. Give the solved one as network=.")
    placed = network.coordinates is not None and np.isfinite(network.coordinates).all(axis=1).any()
    if not placed and not (_has_shapes(network) and any(map(_parsed, network.edge_data[GEOMETRY]))):
        raise InputError(
            f"{path}: GeoJSON needs places, and the network has no coordinates and no geometry. Add a table "
            "of the vertices' longitude and latitude with --vertices FILE, or write .csv or .graphml."
        )
    return network


def as_geojson(found: Markup, network: Network, path: str) -> Iterator[str]:
    """A feature for each row. The facts are the member `interdiction`."""
    positions = found.edges.positions
    table = table_of_edges(found, network)
    texts = cells_of(network.edge_data[GEOMETRY], positions) if _has_shapes(network) else None
    if texts is not None and all(isinstance(text, str | None) for text in texts):
        table.pop(GEOMETRY, None)
    yield f'{{"type": "FeatureCollection", "interdiction": {_dumped(found.facts.items())}, '
    crs = network.origin.crs
    if crs is not None:
        yield f'"crs": {json.dumps({"type": "name", "properties": {"name": crs}})}, '
    yield '"features": ['
    unplaced_edges = unplaced_vertices = 0
    planar = False
    for at, row in enumerate(zip(*table.values(), strict=True)):
        own = _parsed(texts[at]) if texts else None
        shape = own or _straight(network, positions[at])
        if not shape.parts:
            unplaced_edges += 1
        elif network.geographic:
            shape = shape.cut_at_antimeridian()
        elif own is None or not _on_earth(own.parts):
            planar = True
        yield _feature(at, _dumped(zip(table, row, strict=True)), _geometry(shape))
    for at, (properties, point) in enumerate(_points(found.vertices, network), len(positions)):
        if point is None:
            unplaced_vertices += 1
        elif not network.geographic:
            planar = True
        yield _feature(at, properties, None if point is None else {"type": "Point", "coordinates": point})
    yield "\n]}\n"
    if unplaced_vertices:
        count = counted(unplaced_vertices, "vertex")
        _warn(f"{path}: The geometry is null for {count}. Give places with --vertices.")
    if unplaced_edges:
        count = counted(unplaced_edges, "edge")
        _warn(f"{path}: The geometry is null for {count}. Place the ends with --vertices.")
    if planar and crs is None:
        _warn(
            f"{path}: The coordinates are not known as longitude and latitude. Set their system in your GIS."
        )


def _feature(at: int, properties: str, geometry: dict[str, object] | None) -> str:
    comma = "," if at else ""
    return f'{comma}\n{{"type": "Feature", "properties": {properties}, "geometry": {json.dumps(geometry)}}}'


def _geometry(shape: Shape) -> dict[str, object] | None:
    if not shape.parts:
        return None
    points = shape.parts if shape.kind == "MultiLineString" else shape.parts[0]
    return {"type": shape.kind, "coordinates": points}


def _points(rows: Marks, network: Network) -> Iterator[tuple[str, list[float] | None]]:
    table = {"index": rows.positions} | table_of_vertices(rows, network)
    for vertex, row in zip(rows.positions, zip(*table.values(), strict=True), strict=True):
        point = [math.nan] if network.coordinates is None else network.coordinates[vertex].tolist()
        yield _dumped(zip(table, row, strict=True)), point if all(map(math.isfinite, point)) else None


def _warn(message: str) -> None:
    warnings.warn(message, InterdictionWarning, stacklevel=5)


def _dumped(pairs: Iterable[tuple[str, Cell]]) -> str:
    return json.dumps({name: number_json(cell) if isinstance(cell, float) else cell for name, cell in pairs})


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


def _on_earth(parts: Parts) -> bool:
    return all(abs(point[0]) <= 360 and abs(point[1]) <= 90 for part in parts for point in part)
