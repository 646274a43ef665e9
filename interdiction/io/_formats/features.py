"""From the features of a map to edges or vertices: what GeoJSON and GeoDataFrames share."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from itertools import chain, compress
from typing import TypeAlias

import attrs
import numpy as np

from interdiction._data.shapes import LINES, Point, Shape
from interdiction._reports.text import counted
from interdiction.errors import InputError
from interdiction.io._columns import names as usual
from interdiction.io._columns.cells import is_full, text
from interdiction.io._columns.systems import is_in_degrees, unless_wgs84
from interdiction.io._files.limits import check_counts
from interdiction.io._files.messages import Doubt, listed, option, quoted
from interdiction.io.format import EdgeTable

Columns: TypeAlias = Mapping[str, Collection[object]]

_TIPS = ("start_point", "end_point")
OF_ANY_SHAPE = ("places", "facilities", "groups")
_VERTEX_IDS = ("(?:node|vertex|bus)(?:id)?", "id|osmid", "name|label", "featureid", "fid|objectid")


def _shape_of(geometry: object, at: int) -> Shape:
    """The shape of a GeoJSON geometry. A missing or empty one has no kind."""
    if geometry is None:
        return Shape("")
    if isinstance(geometry, Mapping) and isinstance(kind := geometry.get("type"), str):
        points = geometry.get("coordinates")
        if kind not in (*LINES, "Point"):
            return Shape(kind)
        if points in ([], ()):
            return Shape("")
        parts = {"Point": [[points]], "LineString": [points]}.get(kind, points)
        least = 1 if kind == "Point" else 2
        if isinstance(parts, list | tuple) and all(_is_run(part, least) for part in parts):
            return Shape(kind, parts)
    raise InputError(
        f"feature {at + 1}: Its geometry is damaged. Give a type and coordinates, with two or three "
        "numbers in each point and at least two points in a line."
    )


def _is_run(part: object, least: int) -> bool:
    return (
        isinstance(part, list | tuple)
        and len(part) >= least
        and all(isinstance(point, list | tuple) and len(point) >= 2 for point in part)
        and all(type(value) in (int, float) and abs(value) < 1e100 for value in chain.from_iterable(part))
    )


def feature_table(
    columns: Columns, geometries: Collection[object], crs: str | None, asked: Collection[str], of: str
) -> EdgeTable:
    """The lines as edges, or else the points as vertices. The `asked` columns may hold the ends.

    Places and groups may have any shapes, which stay as they are.
    """
    crs, notes, of_vertices = unless_wgs84(crs), list[str](), of == "vertices"
    if of in OF_ANY_SHAPE:
        return EdgeTable(
            {**columns, "geometry": geometries}, crs=crs, geographic=_is_geographic(crs, geometries)
        )
    shapes = [_shape_of(getattr(each, "__geo_interface__", each), at) for at, each in enumerate(geometries)]
    if crs is not None:
        notes.append(f"Its coordinates are in {quoted(crs)}, and are kept as they are.")
    geographic = _is_geographic(crs, [part[at] for shape in shapes for part in shape.parts for at in (0, -1)])
    kinds = Counter(shape.kind for shape in shapes)
    pairs = _end_pairs(columns, shapes, notes)
    only_points = kinds.keys() <= {"Point", ""} and not pairs
    if "Point" in kinds and (of_vertices or only_points):
        points = _part(columns, shapes, [shape.kind in ("Point", "") for shape in shapes])
        return attrs.evolve(_vertices(*points, notes), geographic=geographic, crs=crs)
    if of_vertices:
        raise InputError("It has no points. Export a layer of Points, with one for each vertex.")
    kept = [shape.kind in (*LINES, "") for shape in shapes]
    if pairs:
        tail, head = pairs[0]
        ends = zip(kept, columns[tail], columns[head], strict=True)
        kept = [by_shape or bool(text(a) and text(b)) for by_shape, a, b in ends]
    if not any(kept):
        raise InputError("It has no lines. Export a layer of LineStrings, with one for each edge.")
    for kind, count in Counter(s.kind for s, keep in zip(shapes, kept, strict=True) if not keep).items():
        note = f"Only lines are edges, which leaves out {counted(count, 'feature')} of type {quoted(kind)}."
        if kind == "Point":
            notes.append(f"{note} To use them, give the file to {option('vertices')} too.")
        else:
            notes.append(Doubt(f"{note} If they are edges, convert them to lines."))
    numbers = [at + 1 for at, keep in enumerate(kept) if keep]
    edges, shapes = _part(columns, shapes, kept)
    named = {usual.folded(name) for name in asked}
    by_tips = not _end_pairs(edges, shapes, []) or usual.folded(_TIPS[0]) in named
    if by_tips and not set(_TIPS) & set(edges):
        # Any two of the properties that were asked for may be the ends instead.
        needed = len(named & {*map(usual.folded, edges)}) < 2
        edges |= _shared_tips(shapes, numbers, notes, needed=needed)
    edges = {"geometry": [*map(Shape.wkt, shapes)]} | {
        "geometry_property" if name == "geometry" else name: cells for name, cells in edges.items()
    }
    return EdgeTable(edges, geographic=geographic, crs=crs, meanings=_id_meaning(edges), notes=notes)


def _is_geographic(crs: str | None, points: Iterable[object]) -> bool | None:
    """GeoJSON is in degrees unless it says otherwise, but many files are projected and do not say."""
    if crs is not None:
        return is_in_degrees(crs)
    return all(abs(x) <= 360 and abs(y) <= 90 for x, y in map(_some_point, points)) or None


def _some_point(shape: object) -> Point:
    """The first point of a geometry or a list of points, or the origin."""
    shape = getattr(shape, "__geo_interface__", shape)
    points = shape.get("coordinates") if isinstance(shape, Mapping) else shape
    while isinstance(points, list | tuple) and points and isinstance(points[0], list | tuple):
        points = points[0]
    return points[:2] if isinstance(points, list | tuple) and _is_run([points], 1) else (0, 0)


def _end_pairs(columns: Columns, shapes: list[Shape], notes: list[str]) -> list[tuple[str, str]]:
    """Rarer names overrule the drawing only if they name nodes, at both ends of every line."""
    pairs = usual.end_pairs(columns, rarer=False)
    drawn = [shape.kind in LINES for shape in shapes]
    if pairs or not any(drawn):
        return pairs
    pairs = [pair for pair in usual.end_pairs(columns) if not usual.AREA.search(usual.key(pair[0]))]
    full = [pair for pair in pairs if all(is_full([*compress(columns[end], drawn)]) for end in pair)]
    if pairs and not full:
        notes.append(
            Doubt(f"{listed(pairs[0])} have gaps, so lines join where they meet. Fill them in to use them.")
        )
    return full


def _part(
    columns: Columns, shapes: list[Shape], kept: list[bool]
) -> tuple[dict[str, Collection[object]], list[Shape]]:
    """The kept features, without the properties that only the others have."""
    if all(kept):
        return dict(columns), shapes
    part = {name: list(compress(cells, kept)) for name, cells in columns.items()}
    filled = (name for name, cells in part.items() if any(cell is not None for cell in cells))
    return {name: part[name] for name in filled}, list(compress(shapes, kept))


def _distinct(cells: Collection[object]) -> bool:
    return len({*map(text, cells)} - {""}) == len(cells)


def _id_meaning(columns: Columns) -> dict[str, str]:
    patterns = usual.EDGE_ID, re.compile("featureid"), re.compile("fid|objectid")
    found = (name for pattern in patterns for name in usual.matching(pattern, columns))
    return next(({"id": name} for name in found if _distinct(columns[name])), {})


def _vertices(columns: Columns, shapes: list[Shape], notes: list[str]) -> EdgeTable:
    check_counts(vertices=len(shapes))
    found = [name for pattern in _VERTEX_IDS for name in usual.matching(re.compile(pattern), columns)]
    name = next((name for name in found if _distinct(columns[name])), found[0] if found else None)
    points = [shape.parts[0][0][:2] if shape.parts else (math.nan, math.nan) for shape in shapes]
    notes.append(f"The points are named by their {quoted(name) if name else 'coordinates'}.")
    return EdgeTable(
        {},
        vertices=[*map(text, columns[name])] if name else [*map(_place, points)],
        coordinates=np.array(points, dtype=np.float64),
        vertex_columns=columns,
        notes=notes,
    )


def _place(point: Point) -> str:
    return f"{text(float(point[0]))} {text(float(point[1]))}"


def _shared_tips(shapes: list[Shape], numbers: list[int], notes: list[str], *, needed: bool) -> Columns:
    """Columns that name each line's ends by their coordinates."""
    ends = [*map(Shape.ends, shapes)]
    if None in ends:
        if not needed:
            return {}
        at = ends.index(None)
        fault, remedy = "is not one unbroken line", "Split multipart lines into single ones"
        if not shapes[at].kind:
            fault, remedy = "has no geometry", "Draw it or delete it"
        raise InputError(
            f"feature {numbers[at]}: It {fault}, so its ends are not known. "
            f"{remedy}, or name the ends with {option('from')} and {option('to')}."
        )
    pairs = [(tuple(first[:2]), tuple(last[:2])) for first, last in filter(None, ends)]
    names = {tip: _place(tip) for tip in chain.from_iterable(pairs)}
    if all(abs(x) <= 180 and abs(y) <= 90 for x, y in names):
        names |= {(x, y): names[180, y] for x, y in names if x == -180 and (180, y) in names}
    heights: dict[str, float] = {}
    for tip in (tip for tip in chain.from_iterable(filter(None, ends)) if len(tip) > 2):
        name = names[tuple(tip[:2])]
        heights.setdefault(name, tip[2])
        if abs(heights[name] - tip[2]) > 1:
            where = f"Lines that end at {name}, at the heights {heights[name]:g} and {tip[2]:g}, were joined."
            notes.append(
                Doubt(f"{where} If one is a bridge, name the ends with {option('from')} and {option('to')}.")
            )
            break
    notes.append(f"{_TIPS[0]!r} and {_TIPS[1]!r} are the coordinates at which each line starts and ends.")
    notes += _missed_junctions(shapes, numbers, names)
    return {column: [names[pair[side]] for pair in pairs] for side, column in enumerate(_TIPS)}


def _missed_junctions(
    shapes: list[Shape], numbers: list[int], tips: dict[tuple[float, ...], str]
) -> list[str]:
    from scipy.spatial import KDTree

    notes: list[str] = []
    for number, shape in zip(numbers, shapes, strict=True):
        passed = {tuple(point[:2]) for part in shape.parts for point in part}
        passed -= {tuple(tip[:2]) for tip in shape.ends() or ()}
        if met := [point for point in passed if point in tips]:
            where = (
                f"A line ends at {tips[min(met)]}, midway along feature {number}, and is not joined to it."
            )
            notes.append(Doubt(f"{where} If they meet, split the lines at their junctions."))
            break
    points = np.array([*tips], dtype=np.float64)
    gaps = np.asarray(KDTree(points).query(points, k=2)[0])[:, 1]
    # About 10 cm, whether in degrees or in metres.
    near = gaps < (1e-6 if abs(points).max() <= 360 else 0.1)
    if near.any():
        at = near.argmax()
        where = f"Lines end {gaps[at]:.2g} apart near {_place(points[at].tolist())}, and are not joined."
        notes.append(Doubt(f"{where} If they meet, snap their ends together."))
    return notes
