"""From the table that a format gives to the network that the user asked for."""

import math
from collections.abc import Callable, Collection, Mapping

import attrs
import numpy as np

from interdiction._data.columns import Columns
from interdiction._reports.text import counted
from interdiction.arrays import FloatArray, IntArray
from interdiction.errors import InputError
from interdiction.io._columns import cells, geometry, signs
from interdiction.io._columns import names as usual
from interdiction.io._columns.data import kept, parts_of, some_rows, with_products
from interdiction.io._columns.directions import orient
from interdiction.io._columns.numbers import numbers
from interdiction.io._columns.roles import Options, choose_columns
from interdiction.io._columns.vertices import VertexTable, join, out_of_service
from interdiction.io._files.limits import check_counts
from interdiction.io._files.messages import Doubt, listed, option, quoted
from interdiction.io.format import EdgeTable
from interdiction.network import Network, Origin


def build_network(
    table: EdgeTable, options: Options, notes: list[str], vertex_table: VertexTable | None = None
) -> Network:
    """The network, whose origin lacks its name and notes. Each choice that it makes is added to `notes`."""
    edge_count = _edge_count(table)
    place = _places(table)
    asked = (*options.columns.values(), *options.reserved)
    table = with_products(table, asked, place, notes)
    roles = choose_columns(table, options, notes)
    if table.ends is None:
        ends = [(roles[role], table.columns[roles[role]]) for role in ("from", "to")]
        vertices, tails, heads = cells.number_vertices(ends, table.vertices, place, notes)
    else:
        vertices = list(table.vertices)
        tails, heads = table.ends
    check_counts(vertices=len(vertices))
    used = {*roles.values(), *(name for each in asked for name in parts_of(each, table.columns))}
    rows = _in_service(
        {name: table.columns[name] for name in table.columns if name not in used}, edge_count, notes
    )
    # A column of ends may name vertices that the file does not list.
    own = np.arange(len(vertices))
    own[len(table.vertices) :] = -1
    vertex_data = Columns(kept(table.vertex_columns, rows=own))
    if vertex_table is not None:
        is_out = out_of_service(Network(vertices, [], [], [], [], vertex_data=vertex_data), vertex_table)
        if (ends_there := (is_out[tails] | is_out[heads])[rows]).any():
            rows = rows[~ends_there]
            notes.append(
                f"Vertices that are out of service by {vertex_table.name} have no supply or demand. Their "
                f"edges were left out, and have no index: {ends_there.sum():,} of {edge_count:,}."
            )
    if len(rows) < edge_count:
        table = some_rows(table, rows)
        tails, heads = tails[rows], heads[rows]
        edge_count = len(rows)
        place = _among(place, rows)
    notes += signs.advise(
        {name: column for name, column in table.columns.items() if name not in used},
        place,
        capacity=signs.capacity_in_use(table.columns, roles.get("weight"), options.weight_kind),
        directions=options.directed is not False and "direction" not in roles,
    )
    given = {role: table.columns[name] for role, name in roles.items()}

    def amounts(role: str) -> FloatArray:
        if role not in roles:
            return np.ones(edge_count)
        kind = "column" if table.ends is None else "attribute"
        title = role if roles[role] == role else f"{role} in {kind} {quoted(roles[role])}"
        return numbers(given[role], title, place, notes, infinite=role == "cost")

    weights, costs = amounts("weight"), amounts("cost")
    if "protected" in roles:
        name = roles["protected"]
        if usual.matching(usual.ATTACKABLE, [name]):
            protected = ~cells.truths(given["protected"], name, place, blank=False)
            mark = "0 or no"
        else:
            protected = cells.truths(given["protected"], name, place, blank=True)
            mark = "1 or yes"
        costs = np.where(protected, math.inf, costs)
        notes.append(
            f"Edges where {quoted(name)} is {mark} cannot be removed: "
            f"{protected.sum():,} of {counted(edge_count, 'edge')}."
        )

    coordinates = table.coordinates
    if coordinates is not None:
        unlisted = np.full((max(len(vertices) - len(coordinates), 0), 2), math.nan)
        coordinates = np.vstack([coordinates, unlisted])
    elif "geometry" in roles:
        coordinates = geometry.from_linestrings(given["geometry"], tails, heads, len(vertices))
    zones = None if table.zones is None else np.append(table.zones, False)[own]
    network = Network(
        vertices,
        tails,
        heads,
        weights,
        costs,
        edge_ids=tuple(map(cells.text, given["id"])) if "id" in roles else None,
        coordinates=coordinates if coordinates is not None and np.isfinite(coordinates).any() else None,
        zones=zones,
        edge_data=Columns(kept(_edge_columns(table, roles), line_numbers=table.lines)),
        vertex_data=vertex_data,
        origin=Origin(
            budget=table.budget,
            target=table.target,
            source=table.source,
            sink=table.sink,
            weight_column=roles.get("weight"),
            weight_asked="weight" in options.columns,
            crs=_crs(table, vertex_table),
        ),
    )
    declared = table.geographic
    if vertex_table is not None:
        network = join(network, vertex_table, notes)
    if vertex_table is not None and vertex_table.coordinates is not None:
        declared = vertex_table.geographic
    elif options.lengths is not None and table.coordinates is None and "geometry" in roles:
        geometry.note_misplaced(network, given["geometry"], notes)
    if network.coordinates is not None:
        geographic = geometry.is_geographic(network.coordinates, declared, options.lengths)
        network = attrs.evolve(network, geographic=geographic)
    if options.lengths is not None:
        lengths = geometry.lengths(network, options.lengths, given.get("geometry"), notes)
        network = attrs.evolve(network, weights=lengths)
    if options.lengths == "great-circle" and declared is False:
        notes.append(
            Doubt(f"The coordinates seem not to be degrees. If so, give planar for {option('lengths')}.")
        )
    return orient(network, table, roles.get("direction"), options, notes)


def _in_service(unused: Mapping[str, Collection[object]], count: int, notes: list[str]) -> IntArray:
    out, names = signs.heeded("out", unused, count)
    if names and out.all():
        notes.append(Doubt(f"By {listed(names)}, no edge is in service. All were kept; check that column."))
        return np.arange(count)
    if names:
        notes.append(
            f"Edges that are out of service by {listed(names)} were left out, and have no index: "
            f"{out.sum():,} of {count:,}. To keep them, rename the column."
        )
    return np.flatnonzero(~out)


def _among(place: Callable[[int], str], rows: IntArray) -> Callable[[int], str]:
    return lambda at: place(int(rows[at]))


def _crs(table: EdgeTable, vertex_table: VertexTable | None) -> str | None:
    """The system of the edges' own places if that is known, since outputs use those first."""
    if table.crs or table.geographic or vertex_table is None:
        return table.crs
    return vertex_table.crs


def _edge_columns(table: EdgeTable, roles: dict[str, str]) -> dict[str, Collection[object]]:
    """All but the ends. The geometry goes by one name, so that writers find it."""
    renamed = {}
    if "geometry" in roles and "geometry" not in table.columns:
        renamed[roles["geometry"]] = "geometry"
    ends = roles.get("from"), roles.get("to")
    return {renamed.get(name, name): cells for name, cells in table.columns.items() if name not in ends}


def _edge_count(table: EdgeTable) -> int:
    counts = {len(column) for column in (*table.columns.values(), *(table.ends or ()))}
    if len(counts) > 1:
        raise InputError(f"Its columns differ in length: {sorted(counts)}. Give each edge a cell in each.")
    count = max(counts, default=0)
    if not count and not len(table.vertices):
        raise InputError("It holds no edges. Check that the export finished.")
    check_counts(edges=count)
    return count


def _places(table: EdgeTable) -> Callable[[int], str]:
    def place(at: int) -> str:
        where = f"row {at + 1}" if table.ends is None else f"edge {at + 1}"
        if table.lines is not None:
            where = f"line {table.lines[at]}"
        if table.ends is None:
            return where
        tail, head = (quoted(table.vertices[ends[at]]) for ends in table.ends)
        return f"{where} (from {tail} to {head})"

    return place
