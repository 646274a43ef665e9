"""Frames of pandas, GeoPandas and polars, known by their methods so that none is imported."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any, Protocol

import numpy as np

from interdiction._data.shapes import LINES
from interdiction.io._columns.cells import text
from interdiction.io._columns.names import folded, numbered_repeats
from interdiction.io._files.limits import check_counts
from interdiction.io._formats.features import OF_ANY_SHAPE, Columns, feature_table
from interdiction.io.format import EdgeTable


class Frame(Protocol):
    """A pandas or polars DataFrame with an edge in each row."""

    @property
    def columns(self) -> Iterable[object]:
        """The names of its columns."""

    @property
    def shape(self) -> tuple[int, ...]:
        """Its numbers of rows and of columns."""


def frame_table(frame: Any, asked: Collection[str] = (), of: str = "edges") -> EdgeTable:
    """The frame's columns. A pandas index counts too, if it has names. Those `asked` may hold the ends."""
    check_counts(edges=frame.shape[0])
    if hasattr(frame, "iloc"):
        levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
        frame = frame.reset_index(levels) if levels else frame
        if of == "trips" and _is_matrix(frame):
            frame = frame.reset_index(names="")
        series = [column for _, column in frame.items()]
    else:
        series = frame.get_columns()
    names = numbered_repeats([text(name) for name in frame.columns])
    columns = dict(zip(names, map(_cells, series), strict=True))
    if hasattr(type(frame), "set_geometry") and hasattr(frame, "geometry"):
        return _map_table(frame, columns, asked, of)
    return EdgeTable(columns)


def _is_matrix(frame: Any) -> bool:
    """Whether its rows and columns have the same labels. Up to three bare rows of trips have, by chance."""
    across = [*map(text, frame.columns)]
    if frame.shape[0] != len(across) or across == ["0", "1", "2"][: len(across)]:
        return False
    return {*map(text, frame.index)} == {*across}


def _map_table(frame: Any, columns: Columns, asked: Collection[str], of: str) -> EdgeTable:
    """A GeoDataFrame. Unless it holds lines alone or points alone, it is a table like any other."""
    kinds = set(frame.geometry.geom_type.dropna())
    others = {name: cells for name, cells in columns.items() if name != text(frame.geometry.name)}
    ends_named = of != "vertices" and len({*map(folded, asked)} & {*map(folded, others)}) > 1
    only_lines = bool(kinds) and kinds <= set(LINES)
    only_vertices = kinds == {"Point"} and not ends_named
    if not only_lines and not only_vertices and of not in OF_ANY_SHAPE:
        return EdgeTable(columns)
    crs = None if frame.crs is None else frame.crs.to_string()
    return feature_table(others, [*frame.geometry], crs, asked, of)


def _cells(series: Any) -> Collection[object]:
    missing = np.asarray(series.isna() if hasattr(series, "isna") else series.is_null())
    kind = str(series.dtype).lower()
    if missing.any() or not kind.startswith(("int", "uint", "float")):
        return _Boxed(series, missing.tolist())
    values = np.asarray(series.to_numpy())
    # By way of text, the float32 nearest to 0.1 becomes the double nearest to 0.1.
    cells: Collection[object] = values.astype(str).astype(np.float64) if "float32" in kind else values
    return cells


class _Boxed:
    """A series as Python objects, made only if the column is used."""

    def __init__(self, series: Any, missing: list[bool]) -> None:
        # The network outlives any later change to the user's frame.
        self._series = series.copy() if hasattr(series, "iloc") else series.clone()
        self._missing = missing

    def __iter__(self) -> Iterator[object]:
        return (None if gap else cell for cell, gap in zip(self._series, self._missing, strict=True))

    def __len__(self) -> int:
        return len(self._missing)

    def __contains__(self, cell: object) -> bool:
        return cell in iter(self)
