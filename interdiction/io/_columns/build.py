"""From the table that a format gives to the network that the user asked for."""

import math
from collections.abc import Callable, Collection

import attrs
import numpy as np

from interdiction._data.columns import Columns
from interdiction._reports.text import counted
from interdiction.arrays import FloatArray
from interdiction.errors import InputError
from interdiction.io._columns import cells, geometry
from interdiction.io._columns import names as usual
from interdiction.io._columns.data import kept
from interdiction.io._columns.directions import orient
from interdiction.io._columns.numbers import numbers
from interdiction.io._columns.roles import Options, choose_columns
from interdiction.io._columns.vertices import VertexTable, join
from interdiction.io._files.limits import check_counts
from interdiction.io._files.messages import quoted
from interdiction.io.format import EdgeTable
from interdiction.network import Network, Origin


def build_network(
    table: EdgeTable, options: Options, notes: list[str], vertex_table: VertexTable | None = None
) -> Network:
    """The network, whose origin lacks its name and notes. Each choice that it makes is added to `notes`."""
    edge_count = _edge_count(table)
    place = _places(table)
    roles = choose_columns(table, options, notes)
    given = {role: table.columns[name] for role, name in roles.items()}
    if table.ends is None:
        ends = [(roles[role], given[role]) for role in ("from", "to")]
        vertices, tails, heads = cells.number_vertices(ends, table.vertices, place, notes)
    else:
        vertices, (tails, heads) = list(table.vertices), table.ends
    check_counts(vertices=len(vertices))

    def amounts(role: str) -> FloatArray:
        if role not in roles:
            return np.ones(edge_count)
        kind = "column" if table.ends is None else "attribute"
        title = role if roles[role] == role else f"{role} in {kind} {quoted(roles[role])}"
        return numbers(given[role], title, place, notes, infinite=role == "cost")

    weights, costs = amounts("weight"), amounts("cost")
    if "protected" in roles:
        name = roles["protected"]
        inverse = bool(usual.matching(usual.ATTACKABLE, [name]))
        protected = cells.truths(given["protected"], name, place, blank=not inverse) != inverse
        costs = np.where(protected, math.inf, costs)
        notes.append(
            f"Edges where {quoted(name)} is {'0 or no' if inverse else '1 or yes'} cannot be removed: "
            f"{protected.sum():,} of {counted(edge_count, 'edge')}."
        )

    coordinates = table.coordinates
    if coordinates is not None:
        unlisted = np.full((max(len(vertices) - len(coordinates), 0), 2), math.nan)
        coordinates = np.vstack([coordinates, unlisted])
    elif "geometry" in roles:
        coordinates = geometry.from_linestrings(given["geometry"], tails, heads, len(vertices))
    # A column of ends may name vertices that the file does not list.
    listed = np.arange(len(vertices))
    listed[len(table.vertices) :] = -1
    zones = None if table.zones is None else np.append(table.zones, False)[listed]
    network = Network(
        vertices,
        tails,
        heads,
        weights,
        costs,
        edge_ids=tuple(map(cells.text, given["id"])) if "id" in roles else None,
        coordinates=coordinates if coordinates is not None and np.isfinite(coordinates).any() else None,
        zones=zones,
        edge_data=Columns(kept(_edge_columns(table, roles), lines=table.lines)),
        vertex_data=Columns(kept(table.vertex_columns, rows=listed)),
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
        network = attrs.evolve(network, weights=geometry.lengths(network, options.lengths, notes))
    return orient(network, table, roles.get("direction"), options, notes)


def _crs(table: EdgeTable, vertex_table: VertexTable | None) -> str | None:
    """The system of the edges' own places if that is known, since outputs use those first."""
    return table.crs if table.crs or table.geographic or vertex_table is None else vertex_table.crs


def _edge_columns(table: EdgeTable, roles: dict[str, str]) -> dict[str, Collection[object]]:
    """All but the ends. The geometry goes by one name, so that writers find it."""
    renamed = (
        {roles["geometry"]: "geometry"} if "geometry" in roles and "geometry" not in table.columns else {}
    )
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
