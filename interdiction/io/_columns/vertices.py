"""A table of vertices, joined to a network."""

import contextlib
import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice

import attrs
import numpy as np

from interdiction._data.columns import MISSING, TRUTH, Cells, Columns, cells_of
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.errors import InputError
from interdiction.io._columns import names as usual
from interdiction.io._columns import signs
from interdiction.io._columns.areas import points_inside
from interdiction.io._columns.cells import text
from interdiction.io._columns.data import kept
from interdiction.io._columns.geometry import coordinate
from interdiction.io._columns.numbers import looks_numeric, signed_numbers
from interdiction.io._columns.rows import TextColumn
from interdiction.io._columns.systems import is_in_degrees, system_named, transformed
from interdiction.io._files.messages import Doubt, listed, option, quoted
from interdiction.io.format import EdgeTable
from interdiction.network import Network

# These help a reader to find the header of a table that names no ends.
HEADER_WORDS = ("id", "name", "node", "node_id", "vertex", "bus", "label", "x", "y", "lon", "lat", "cost")
# As in GTFS's stop_lat and ArcGIS's POINT_X.
_PREFIXED = re.compile(
    "(?:stop|node|station|bus|site|point|coord|pos)(x|y|lat|latitude|lon|lng|long|longitude)"
)
_SHAPE = re.compile(r"(?:SRID=\d+;)?(?:MULTI)?(?:POINT|POLYGON)\s*Z?M?\s*\(", re.IGNORECASE)
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")
_ADDS_UP = re.compile(r"\w*(?:supply|demand)\w*|generation|population|p(?:nom|set|max|mw)|maxpmw")
_Table = Mapping[str, Collection[object]]


@attrs.frozen(eq=False)
class VertexTable:
    """The rows of the file `name`, with a row of `coordinates` for each. A frame has an `index`.

    The coordinates are in the columns at `positions`.
    """

    name: str
    columns: _Table
    coordinates: FloatArray | None
    geographic: bool | None
    line_numbers: Sequence[int] | None = None
    own_names: Collection[object] = ()
    crs: str | None = None
    index: Collection[object] = ()
    positions: Sequence[str] = ()

    @property
    def system(self) -> str | None:
        """That of the coordinates, if it is known."""
        return system_named(self.crs, self.geographic)


@attrs.frozen(eq=False)
class _Match:
    """The `cells` of the column that messages call `title`, and the vertex that each names, or -1."""

    title: str
    cells: Collection[object]
    vertices: IntArray
    # How many distinct vertices they name.
    count: int

    @classmethod
    def of(cls, title: str, cells: Collection[object], index: Mapping[str, int]) -> "_Match":
        vertices = find_vertices(cells, index)
        return cls(title, cells, vertices, len(np.unique(vertices[vertices >= 0])))

    @property
    def fits_every_row(self) -> bool:
        return bool((self.vertices >= 0).all())


def vertex_table(name: str, table: EdgeTable, notes: list[str]) -> VertexTable:
    """The vertices that a format lists, or else its rows. `notes` are its reader's."""
    if len(table.vertices):
        columns = table.vertex_columns
        return VertexTable(
            name, columns, table.coordinates, table.geographic, own_names=table.vertices, crs=table.crs
        )
    columns, line_numbers = table.columns, table.lines
    if usual.counts_from(list(columns), 0, 1):
        # What the reader says of a missing header is about edges.
        notes.clear()
        first = [text(next(iter(cells), "")) for cells in columns.values()]
        if usual.matching(usual.VERTEX_ID, first):
            below = ([*cells][1:] for cells in columns.values())
            columns = dict(zip(usual.numbered_repeats(first), below, strict=True))
            line_numbers = None if line_numbers is None else line_numbers[1:]
        elif len(columns) == 3:
            columns = dict(zip(("id", "x", "y"), columns.values(), strict=True))
            notes.append(Doubt("It has no header, and was read as id, x, y. If that is wrong, add a header."))
    if "geometry" in columns and not any(isinstance(cell, str) for cell in columns["geometry"]):
        # The shapes of a map overrule any columns of coordinates.
        points, positions = points_inside(columns["geometry"]), ["geometry", *_axes(columns)]
        return VertexTable(name, columns, points, table.geographic, crs=table.crs, positions=positions)
    positions = [*_axes(columns), *usual.matching(usual.GEOMETRY, columns)]
    return VertexTable(name, columns, *_places(columns, notes), line_numbers, positions=positions)


def _axes(columns: _Table) -> list[str]:
    usual_names = {*chain.from_iterable((*usual.DEGREES, *usual.PLANE))}
    return [
        name for name in columns if usual.key(name) in usual_names or _PREFIXED.fullmatch(usual.key(name))
    ]


def _places(columns: _Table, notes: list[str]) -> tuple[FloatArray | None, bool | None]:
    by_key = {usual.key(name): cells for name, cells in columns.items()}
    for name, cells in columns.items():
        if prefixed := _PREFIXED.fullmatch(usual.key(name)):
            by_key.setdefault(prefixed[1], cells)
    for across, up in (*usual.DEGREES, *usual.PLANE):
        if across in by_key and up in by_key:
            points = np.column_stack([_axis(by_key[axis]) for axis in (across, up)])
            for axis, values in zip((across, up), points.T, strict=True):
                unread = (cell for cell, gap in zip(by_key[axis], np.isnan(values), strict=True) if gap)
                if odd := [cell for cell in map(text, unread) if cell.lower() not in MISSING]:
                    notes.append(
                        Doubt(f"These coordinates are not used: {listed(odd, 5)}. Give plain numbers.")
                    )
            if (across, up) in usual.PLANE:
                _note_commas([by_key[across], by_key[up]], notes)
            points[np.isnan(points).any(axis=1)] = math.nan
            return points, True if (across, up) in usual.DEGREES else None
    if geometries := usual.matching(usual.GEOMETRY, columns):
        shapes = [cell if _SHAPE.match(text(cell)) else None for cell in columns[geometries[0]]]
        return points_inside(shapes), None
    return None, None


def _axis(cells: Collection[object]) -> FloatArray:
    values = np.array([*map(coordinate, cells)])
    if np.isnan(values).any():
        # Marks of thousands can only be told from the whole column.
        with contextlib.suppress(InputError):
            return np.array([*map(coordinate, signed_numbers(cells, str, [], semicolons=False))])
    return values


def _note_commas(axes: list[Collection[object]], notes: list[str]) -> None:
    """Warn if each comma in the coordinates could mark thousands."""
    if any(isinstance(cells, TextColumn) and cells.semicolons for cells in axes):
        return
    marked = [cell.strip() for cells in axes for cell in cells if isinstance(cell, str) and "," in cell]
    if marked and all(map(_THOUSANDS.fullmatch, marked)):
        guess = f"In coordinates such as {quoted(marked[0])}, the comma was read as a decimal mark."
        notes.append(Doubt(f"{guess} If it marks thousands, save the numbers without it."))


def out_of_service(network: Network, table: VertexTable) -> BoolArray:
    """The vertices that the table marks so, if it has one row for each. Other rows are loads or the like."""
    count = network.vertex_count
    out = np.zeros(count, dtype=np.bool_)
    if all(len(cells) >= count for cells in table.columns.values()):
        marked = signs.heeded("out", table.columns, max(map(len, table.columns.values()), default=0))[0]
        if marked.any() and not marked.all():
            vertices = _best_match(network, table, []).vertices
            if np.array_equal(np.sort(vertices[vertices >= 0]), np.arange(count)):
                out[vertices[marked & (vertices >= 0)]] = True
    return out


def join(network: Network, table: VertexTable, notes: list[str]) -> Network:
    """The network with the table's columns and coordinates, which replace its own."""
    best = _best_match(network, table, notes)
    keys = [*map(text, best.cells)]
    vertices = best.vertices
    matched = np.flatnonzero(vertices >= 0)
    found, first = np.unique(vertices[matched], return_index=True)
    rows = np.full(network.vertex_count, -1)
    rows[found] = matched[first]
    notes.append(f"{table.name} describes {len(found):,} of the vertices, by {best.title}.")

    def report(names: list[str], what: str, remedy: str) -> None:
        if names:
            notes.append(Doubt(f"{table.name}: {what} ({len(names):,}): {listed(names, 5)}. {remedy}"))

    report(
        [keys[at] for at in np.flatnonzero(vertices < 0)],
        "Rows that match no vertex are not used",
        "If they should match, spell them as the network does.",
    )
    out = signs.heeded("out", table.columns, len(keys))[0]
    repeats = np.delete(matched, first)
    added = by_vertex(table, vertices, network.vertex_count, out)
    summed = usual.matching(_ADDS_UP, added) if len(repeats) or out.any() else []
    added |= {name: attrs.evolve(added[name], adds_up=True) for name in summed}
    if summed and len(repeats):
        notes.append(f"{table.name}: The rows of one vertex add up in {listed(summed)}.")
        others = (cells for name, cells in table.columns.items() if name not in summed)
        repeats = repeats[_contradict(others, repeats, rows[vertices[repeats]]) & ~out[repeats]]
    report(
        [keys[at] for at in repeats],
        "Rows that repeat a vertex add up in any column that serves as an amount, or as a yes or no",
        "In the others, such as a cost or the coordinates, the first row counts.",
    )
    report(
        [network.vertices[at] for at in np.flatnonzero(rows < 0)], "Some vertices have no row", "Add them."
    )
    report(
        [keys[at] for at in np.flatnonzero(out & np.isin(vertices, [network.tails, network.heads]))],
        "Rows that are out of service give no supply or demand",
        "Their vertices stay. If those are out too, mark their edges; otherwise delete the rows.",
    )
    _note_strays(network, table, rows, best.title, notes)
    return attrs.evolve(with_columns(network, added), coordinates=_coordinates(network, table, rows))


def by_vertex(
    table: VertexTable, vertices: IntArray, count: int, out: BoolArray | bool = False
) -> dict[str, Cells]:
    """The table's columns, given each row's vertex or -1. The rows that are `out` add to no amount."""
    matched, rows = np.flatnonzero(vertices >= 0), np.full(count, -1)
    rows[vertices[matched[::-1]]] = matched[::-1]
    owners = np.where(out, -1, vertices)
    return {
        name: attrs.evolve(cells, file=table.name, owners=owners)
        for name, cells in kept(table.columns, rows=rows, line_numbers=table.line_numbers).items()
    }


def with_columns(network: Network, added: Mapping[str, Cells]) -> Network:
    """The network with these columns for its vertices, in place of any of the same names."""
    replaced = set(map(usual.folded, added))
    own = {name: c for name, c in cells_of(network.vertex_data).items() if usual.folded(name) not in replaced}
    return attrs.evolve(network, vertex_data=Columns({**own, **added}))


def with_units(network: Network, units: Mapping[str, str]) -> Network:
    return attrs.evolve(network, origin=attrs.evolve(network.origin, units={**network.origin.units, **units}))


def in_system(table: VertexTable, system: str | None) -> VertexTable:
    """The table with its coordinates in the system of the edges, if both are known."""
    if table.coordinates is None or system is None or table.system in (None, system):
        return table
    coordinates = transformed(table.coordinates, str(table.system), system)
    return attrs.evolve(table, coordinates=coordinates, crs=system, geographic=is_in_degrees(system))


def _note_strays(network: Network, table: VertexTable, rows: IntArray, title: str, notes: list[str]) -> None:
    """Warn of rows that lie on the network's own map, but far from the vertices that they name."""
    own = network.coordinates
    if own is None or table.coordinates is None or not network.edge_count:
        return
    given, spans = table.coordinates[rows[rows >= 0]], np.hypot(*(own[network.tails] - own[network.heads]).T)
    usual_span = np.median(np.append(spans[spans > 0], 0))
    is_near = (given > np.nanmin(own, axis=0) - usual_span) & (given < np.nanmax(own, axis=0) + usual_span)
    strays = np.flatnonzero(rows >= 0)[
        is_near.all(axis=1) & (np.hypot(*(given - own[rows >= 0]).T) > usual_span)
    ]
    if len(strays):
        notes.append(
            Doubt(
                f"{table.name}: By {title}, some rows name vertices that lie far from them "
                f"({len(strays):,}): {listed([network.vertices[at] for at in strays], 5)}. To attach them by "
                f"where they lie, give the file to {option('places')}."
            )
        )


def _contradict(columns: Iterable[Collection[object]], later: IntArray, first: IntArray) -> BoolArray:
    """Which of the `later` rows differ from their vertex's `first` row in a number, or in a yes or no."""
    found = np.zeros(len(later), dtype=np.bool_)
    for cells in columns:
        words = [text(cell).lower() for cell in cells]
        if not usual.counts_from(words, 0, 1):
            pairs = ((words[a], words[b]) for a, b in zip(later, first, strict=True))
            found |= [a != b and (looks_numeric(a) or a in TRUTH) for a, b in pairs]
    return found


def _best_match(network: Network, table: VertexTable, notes: list[str]) -> _Match:
    """The column that names most vertices, by their names or their ids."""
    indexes = vertex_indexes(network)
    matches: list[_Match] = []
    for columns in _key_columns(table):
        for title, cells in columns.items():
            # A column of ids most likely holds the file's ids, and any other its names.
            in_order = indexes[::-1] if title.lower().endswith("id'") else indexes
            matches += [_Match.of(title, cells, index) for index in in_order]
        if any(match.count for match in matches):
            break
    if usual.matching(usual.VERTEX_ID, table.columns):
        matches += _by_index(table, matches, indexes[0], network.vertex_count)
    most = max((match.count for match in matches), default=0)
    if not most:
        raise InputError(
            f"No row of {table.name} names a vertex. Give {option('vertices')} a table with a column 'id' "
            f"or 'name' that holds names such as {listed(network.vertices[:3])}."
        )
    best = next(match for match in matches if match.count == most)
    rivals = [match for match in matches if match.count == most or match.fits_every_row]
    if any(not np.array_equal(best.vertices, rival.vertices) for rival in rivals):
        notes.append(
            Doubt(
                f"{table.name}: Its rows fit the vertices in more than one way, and {best.title} was used. "
                "If that is wrong, keep one column of ids or names."
            )
        )
    return best


def _by_index(
    table: VertexTable, matches: list[_Match], index: Mapping[str, int], count: int
) -> list[_Match]:
    """The table's index, if it matches every vertex and only labels compete, as in pandapower's buses."""
    rivals = [match for match in matches if match.count]
    if not all(rival.title.lower().endswith(("name'", "label'")) for rival in rivals):
        return []
    # Labels that fit in every row, and name few vertices, are those of generators or the like.
    if any(rival.fits_every_row and rival.count < count for rival in rivals):
        return []
    row_numbers = [table.columns[name] for name in usual.matching(usual.ROW_NUMBER, table.columns)]
    found = [_Match.of("its index", cells, index) for cells in (table.index, *row_numbers)]
    return [match for match in found if match.count == count]


def _key_columns(table: VertexTable) -> Iterator[_Table]:
    """The columns that may name the vertices: the likely ones, and then any of words."""

    def titled(names: Iterable[str]) -> dict[str, Collection[object]]:
        return {f"its column {quoted(name)}": table.columns[name] for name in names}

    def first_cells(name: str) -> list[str]:
        return [*map(text, islice(table.columns[name], 200))]

    names = usual.matching(usual.VERTEX_ID, table.columns)
    if len(table.own_names):
        yield {"their names": table.own_names, **titled(names)}
    elif names:
        yield titled(names)
    else:
        indexes = usual.matching(usual.ROW_NUMBER, table.columns)
        others = [name for name in table.columns if name not in indexes]
        # A column called No or index may number the vertices. If it only counts the rows, it comes last.
        counting = [name for name in indexes if usual.counts_from(first_cells(name), 0, 1)]
        yield titled([*(name for name in indexes if name not in counting), *others[:1], *counting])
    # Amounts could match numbered vertices by chance.
    yield titled(
        name for name in table.columns if not all(map(looks_numeric, filter(None, first_cells(name))))
    )


def vertex_indexes(network: Network) -> list[dict[str, int]]:
    """The vertices by their names, and by their ids if they have some."""
    spellings = [[*map(text, network.vertices)]]
    ids = cells_of(network.vertex_data).get("id")
    if ids is not None:
        spellings.append([text(own) or name for own, name in zip(ids.picked(), spellings[0], strict=True)])
    return [{name: at for at, name in enumerate(names) if name} for names in spellings]


def find_vertices(cells: Collection[object], index: Mapping[str, int]) -> IntArray:
    """The vertex that each cell names, or -1."""
    # pandas writes the vertex 2 as 2.0 in a column of floats.
    suffix = ".0" if isinstance(cells, TextColumn) else ""
    found = (
        index[key] if key in index else index.get(key.removesuffix(suffix), -1) for key in map(text, cells)
    )
    return np.fromiter(found, np.int64, len(cells))


def _coordinates(network: Network, table: VertexTable, rows: IntArray) -> FloatArray | None:
    own = network.coordinates
    if table.coordinates is None:
        return own
    given = np.vstack([table.coordinates, [math.nan] * 2])[rows]
    placed = np.isfinite(given).all(axis=1, keepdims=True)
    if not placed.any():
        return own
    # Places from two sources mix only if they agree on the vertices that both know.
    if own is None or (abs(own - given) > 1e-3 * np.nanmax(abs(given))).any():
        return np.where(placed, given, math.nan)
    return np.where(placed, given, own)
