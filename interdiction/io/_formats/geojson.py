"""GeoJSON (RFC 7946), and sequences of its features."""

import io
import re
from collections.abc import Iterable
from typing import TextIO

from interdiction.errors import InputError
from interdiction.io._columns.cells import text
from interdiction.io._files.limits import MAX_COLUMNS, MAX_EDGES, check_counts, check_marks, check_size
from interdiction.io._formats.features import feature_table
from interdiction.io._saving.json import load_json
from interdiction.io.format import EdgeTable, Format

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"?|[\[\]{}]')


class GeoJSON(Format):
    """GeoJSON lines, joined by their properties or where their ends meet."""

    name = "geojson"
    suffixes = (".geojson", ".geojsonl", ".geojsons")

    def __init__(self, asked: Iterable[str] = (), of: str = "edges") -> None:
        self._asked = list(asked)
        self._of = of

    def recognises(self, start: str) -> bool:
        if not start.lstrip().startswith("{") or '"Feature' not in start:
            return False
        # Node-link JSON may hold features in its attributes, so only the top level counts.
        depth = 0
        top = set()
        for token in _TOKEN.findall(start):
            if token in "[{":
                depth += 1
            elif token in "]}":
                depth -= 1
            if depth == 1:
                top.add(token.strip('"'))
        return "nodes" not in top and bool(top & {"FeatureCollection", "Feature", "features"})

    def parse(self, file: TextIO) -> EdgeTable:
        data = load_json(_as_collection(file))
        data = data if isinstance(data, dict) else {}
        features = [data] if data.get("type") == "Feature" else data.get("features")
        if not isinstance(features, list):
            raise InputError("It has no list of 'features'. Export the lines as a FeatureCollection.")
        check_counts(edges=len(features))
        columns: dict[str, list[object]] = {}
        geometries = []
        for at, feature in enumerate(features):
            properties = (feature.get("properties") or {}) if isinstance(feature, dict) else None
            if not isinstance(properties, dict):
                raise InputError(
                    f"feature {at + 1}: It or its 'properties' is not an object. Export it again."
                )
            geometries.append(feature.get("geometry"))
            own = {"feature_id": feature["id"]} if "id" in feature else {}
            for key, value in (own | properties).items():
                name = text(key)
                if name not in columns:
                    check_size(len(columns) + 1, MAX_COLUMNS, "properties")
                    check_size((len(columns) + 1) * len(features), 10 * MAX_EDGES, "cells")
                    columns[name] = [None] * len(features)
                columns[name][at] = value
        crs = _crs(data.get("crs"))
        return feature_table(columns, geometries, crs, self._asked, self._of)


def _as_collection(file: TextIO) -> TextIO:
    """A sequence of features, each on a line or after RFC 8142's mark, as one collection."""
    check_marks(file, {}, whole=True)
    text = file.read()
    first = text.lstrip().partition("\n")[0].rstrip()
    file.seek(0)
    if "\x1e" in text[:10]:
        records: Iterable[str] = text.split("\x1e")
    elif first.endswith("}") and '"features"' not in first and "\n{" in text:
        records = file
    else:
        return file
    features = ",".join(filter(str.strip, records))
    return io.StringIO(f'{{"features": [{features}]}}')


def _crs(member: object) -> str | None:
    """The name in the `crs` member of GeoJSON 2008, which GDAL still writes."""
    if isinstance(member, dict) and isinstance(properties := member.get("properties"), dict):
        member = properties.get("name", properties)
    return None if member is None else text(member)
