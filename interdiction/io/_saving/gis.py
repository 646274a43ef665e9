"""Answers as GeoDataFrames and GeoPackages, in the network's own system of coordinates."""

import re
import shutil
import tempfile
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, BinaryIO

from interdiction._data.columns import Cells, cells_of
from interdiction._reports.selection import Selection
from interdiction.curves import Curve
from interdiction.errors import InputError
from interdiction.hardening import Hardening
from interdiction.io._columns.rows import TextColumn
from interdiction.io._columns.systems import system_of
from interdiction.io._files.messages import missing_extra
from interdiction.io._saving.geojson import features, geometries_of
from interdiction.io._saving.tables import GEOMETRY, Markup, table_of_edges
from interdiction.network import Network
from interdiction.ranking import Ranking
from interdiction.result import Item, Result

_WHOLE = re.compile(r"0|-?[1-9]\d{0,17}")


def require_geopandas(what: str) -> Any:
    try:
        import geopandas
    except ImportError as error:
        raise missing_extra(what, error, "gis") from None
    return geopandas


def write_geopackage(found: Markup, network: Network, file: BinaryIO, name: str) -> None:
    """The layers edges and vertices, and the facts in the table interdiction."""
    geopandas = require_geopandas(f"{name}: A GeoPackage")
    import pandas
    import pyogrio

    layers: dict[str, list[dict[str, object]]] = {"edges": [], "vertices": []}
    for layer, feature in features(found, network, name):
        layers[layer].append(feature)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder, "answer.gpkg")
        for layer, listed in layers.items():
            if listed or (layer == "edges" and not layers["vertices"]):
                frame = (
                    geopandas.GeoDataFrame.from_features(listed)
                    if listed
                    else geopandas.GeoDataFrame(table_of_edges(found, network), geometry=[])
                )
                frame = _with_own_ids(frame, network, of_vertices=layer == "vertices").set_crs(
                    system_of(network)
                )
                # The user's own columns may be called fid or geom.
                fid, geom = (_unlike(frame.columns, name) for name in ("gpkg_fid", "gpkg_geom"))
                frame.to_file(path, layer=layer, engine="pyogrio", FID=fid, GEOMETRY_NAME=geom)
        pyogrio.write_dataframe(pandas.DataFrame([found.facts]), path, layer="interdiction")
        with path.open("rb") as written:
            shutil.copyfileobj(written, file)


def _unlike(columns: Iterable[str], name: str) -> str:
    taken = {*map(str.lower, columns)}
    while name in taken:
        name += "_"
    return name


def with_geometry(
    frame: Any, ours: Iterable[str], answer: Result | Ranking | Hardening | Curve, network: Network, rows: str
) -> Any:
    """The frame, whose `rows` are "edges", "vertices", "groups" or "points" of a curve, with their shapes.

    Its columns other than `ours` are the user's.
    """
    geopandas = require_geopandas("to_geoframe")
    import shapely

    def lines(edges: Sequence[int]) -> list[Any]:
        return [each and shapely.geometry.shape(each) for each in geometries_of(network, edges)]

    def together(edges: Sequence[int]) -> Any:
        drawn = lines(edges)
        return shapely.multilinestrings(shapely.get_parts(drawn)) if any(drawn) else None

    def shape_of(chosen: Selection | None) -> Any:
        if chosen is None or not chosen.positions:
            return None
        if chosen.taken_edges is not None:
            return together([edge.index for edge in chosen.taken_edges])
        if chosen.is_vertices_of(network) and network.coordinates is not None:
            return shapely.multipoints(network.coordinates[list(chosen.positions)])
        return together([edge for item in chosen.items for edge in _edges_of(item)])

    if rows == "points":
        assert isinstance(answer, Curve)
        shapes = [shape_of(point.chosen) for point in answer.points]
    elif rows == "groups":
        assert not isinstance(answer, Curve)
        members = {item.index: _edges_of(item) for item in _items_in(answer)}
        shapes = [together(members[at]) for at in frame["index"]]
    elif rows == "vertices":
        assert network.coordinates is not None
        points = network.coordinates[frame["index"].tolist()].tolist()
        shapes = [shapely.Point(x, y) if x == x else None for x, y in points]
    else:
        shapes = lines(frame["index"].tolist())
    if rows in ("edges", "vertices"):
        data = network.edge_data if rows == "edges" else network.vertex_data
        for name, cells in cells_of(data).items():
            column = f"input_{name}" if name in ours else name
            if column in frame and name != GEOMETRY and _is_typed(cells):
                own = [*cells.picked()]
                frame[column] = [own[at] for at in frame["index"]]
        frame = _with_own_ids(frame, network, of_vertices=rows == "vertices")
    return geopandas.GeoDataFrame(
        frame.drop(columns=GEOMETRY, errors="ignore"), geometry=shapes, crs=system_of(network)
    )


def _is_typed(cells: Cells) -> bool:
    """Whether the cells came from a frame or a map with types of their own, and each stands alone."""
    return not isinstance(cells.given, TextColumn) and not cells.adds_up


def _with_own_ids(frame: Any, network: Network, *, of_vertices: bool) -> Any:
    """Ids that were whole numbers are that again, so that the frame joins to the user's own."""
    kinds = {"vertices": (network.vertices, ["name"] if of_vertices else ["from", "to"])}
    if not of_vertices:
        kinds["edges"] = network.edge_ids or ("",), ["id"]
    for kind, (ids, columns) in kinds.items():
        if kind in network.origin.numbered and all(map(_WHOLE.fullmatch, ids)):
            frame = frame.astype({column: "int64" for column in columns if column in frame})
    return frame


def _edges_of(item: Item) -> Sequence[int]:
    if item.edges is None:
        raise InputError(
            f"to_geoframe: The answer does not say which edges go with {item.name!r}. Use "
            "to_frame or, if it was loaded from a file, give the answer as it was returned."
        )
    return item.edges


def _items_in(answer: Result | Ranking | Hardening) -> Iterable[Item]:
    if isinstance(answer, Hardening):
        return (*answer.items, *answer.attack.items, *answer.undefended_attack.items)
    return answer.items
