"""GeoPackages and Shapefiles, by way of GeoPandas and GDAL.

GDAL chooses its driver by the content, and some drivers fetch what a file names. So it only gets a file whose
first bytes show the format.
"""

import re
from pathlib import Path

from interdiction import InputError
from interdiction.io import Frame, Request, check_size
from interdiction_plugins.formats._common import Binary, quietly, start_of

_SHAPES = {
    "edges": "LineString",
    "vertices": "Point",
    "places": "Point|Polygon",
    "facilities": "Point|Polygon",
    "groups": "Polygon",
}
_USUAL_NAMES = {
    "edges": "(?:edge|link|line|road|street|pipe)s?",
    "vertices": "nodes?|vertices|buses|junctions?",
    "places": "places?",
    "facilities": "facilit(?:y|ies)",
    "groups": "groups?|areas?",
    "trips": "trips?|od|demand",
}


class GeoPackage(Binary):
    """A layer of a GeoPackage. FILE.gpkg:LAYER chooses one. Needs the extra gis."""

    name = "geopackage"
    suffixes = (".gpkg",)
    extra = "gis"

    def load(self, source: object, request: Request) -> Frame | None:
        if not isinstance(source, Path):
            return None
        path, layer = source, None
        if named := re.fullmatch(r"(.*\.gpkg):(.+)", str(source), re.IGNORECASE):
            path, layer = Path(named[1]), named[2]
        start = start_of(path, 72)
        if not (start.startswith(b"SQLite format 3\0") and start[68:70] == b"GP"):
            return None
        import pyogrio

        with quietly():
            kinds = {name: kind or "" for name, kind in pyogrio.list_layers(path).tolist()}
        return _frame(path, _chosen(kinds, layer, path.name, request.of))


class Shapefile(Binary):
    """A Shapefile, with its .dbf, .shx and .prj beside it. Needs the extra gis."""

    name = "shapefile"
    suffixes = (".shp",)
    extra = "gis"

    def load(self, source: object, request: Request) -> Frame | None:
        if (
            not isinstance(source, Path)
            or source.suffix.lower() != ".shp"
            or start_of(source, 4) != b"\0\0'\n"
        ):
            return None
        for suffix in (".shx", ".dbf"):
            if not any(source.with_suffix(each).exists() for each in (suffix, suffix.upper())):
                raise InputError(f"Its {suffix} file is missing. Copy all the files of that name.")
        return _frame(source, None)


def _chosen(kinds: dict[str, str], asked: str | None, file: str, of: str) -> str:
    """The layer that was asked for, or else the one that has the right shapes."""
    fitting = [name for name, kind in kinds.items() if re.search(f"{_SHAPES.get(of, '^$')}|Unknown", kind)]
    fitting = [name for name in fitting if re.fullmatch(_USUAL_NAMES[of], name, re.IGNORECASE)] or fitting
    found = fitting or list(kinds) if asked is None else [name for name in kinds if name == asked]
    if len(found) != 1:
        fault = f"It has no layer {asked!r}" if asked else f"It is not clear which layer holds the {of}"
        raise InputError(f"{fault}. Its layers are {list(kinds)[:30]}. Choose one with {file}:LAYER.")
    return found[0]


def _frame(path: Path, layer: str | None) -> Frame:
    import geopandas
    import pyogrio

    with quietly():
        check_size(edges=pyogrio.read_info(path, layer=layer)["features"])
        frame: Frame = geopandas.read_file(path, layer=layer, engine="pyogrio")
    if not frame.shape[0]:
        raise InputError("It holds no features. Check that the export finished.")
    return frame
