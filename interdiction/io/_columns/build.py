"""From the table that a format gives to the network that the user asked for."""

import math
from collections.abc import Callable, Collection, Mapping

import attrs
import numpy as np

from interdiction._data.columns import TRUTH, Columns, cells_of
from interdiction._reports.text import counted
from interdiction.arrays import FloatArray, IntArray
from interdiction.errors import InputError
from interdiction.io._columns import cells, geometry, signs
from interdiction.io._columns import names as usual
from interdiction.io._columns.data import kept, parts_of, some_rows, with_products
from interdiction.io._columns.directions import barred_ways, orient
from interdiction.io._columns.each_way import EachWay
from interdiction.io._columns.numbers import numbers
from interdiction.io._columns.roles import Options, choose_columns
from interdiction.io._columns.rows import TextColumn
from interdiction.io._columns.systems import system_named
from interdiction.io._columns.vertices import VertexTable, in_system, join, out_of_service, with_units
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
        vertices = [*map(str, table.vertices)]
        tails, heads = table.ends
    check_counts(vertices=len(vertices))
    used = {*roles.values(), *(name for each in asked for name in parts_of(each, table.columns))}
    unused = {name: column for name, column in table.columns.items() if name not in used}
    rows, heeded = _in_service(unused, edge_count, notes)
    each_way = None
    if "reverse-weight" in roles:
        each_way = EachWay.of(table, (roles["weight"], roles["reverse-weight"]), place, notes)
        if "direction" in roles and (barred := barred_ways(table, roles["direction"], notes)):
            each_way = each_way.without(*barred)
        rows = each_way.open_among(rows, notes)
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
        each_way = None if each_way is None else each_way.at(rows)
    notes += signs.advise(
        {name: column for name, column in table.columns.items() if name not in used},
        place,
        capacity=signs.capacity_in_use(table.columns, roles.get("weight"), options.weight_kind),
        directions=options.directed is not False and not {"direction", "reverse-weight"} & {*roles},
    )
    given = {role: table.columns[name] for role, name in roles.items()}

    def amounts(role: str) -> FloatArray:
        if role not in roles:
            return np.ones(edge_count)
        kind = "column" if table.ends is None else "attribute"
        title = role if roles[role] == role else f"{role} in {kind} {quoted(roles[role])}"
        return numbers(given[role], title, place, notes, infinite=role == "cost")

    weights, costs = amounts("weight") if each_way is None else each_way.weights, amounts("cost")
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
            used_columns=tuple(sorted({*used, *heeded})),
            units=dict(table.units),
            numbered=_numbered(table, roles),
        ),
    )
    network = _with_zones(_placed(network, table, vertex_table, options, notes), notes)
    if each_way is None:
        return orient(network, table, roles.get("direction"), options, notes)
    as_arcs = options.directed is not False and bool(options.directed or options.takes_arcs)
    return each_way.orient(network, notes, as_arcs=as_arcs, confirmed=options.directed is False)


def _placed(
    network: Network, table: EdgeTable, vertex_table: VertexTable | None, options: Options, notes: list[str]
) -> Network:
    """The network with its table of vertices, the kind of its coordinates, and any lengths from those."""
    declared, measure, in_km = table.geographic, options.lengths, options.lengths == "great-circle"
    drawn = cells_of(network.edge_data).get("geometry")
    shapes = None if drawn is None else drawn.picked()
    if vertex_table is not None:
        in_km |= measure == "along" and bool(vertex_table.geographic)
        vertex_table = in_system(vertex_table, system_named(table.crs, table.geographic))
        network = join(network, vertex_table, notes)
    if vertex_table is not None and vertex_table.coordinates is not None:
        declared = vertex_table.geographic
    elif measure is not None and table.coordinates is None and shapes is not None:
        geometry.note_misplaced(network, shapes, notes)
    is_projected = declared is False and network.origin.crs is not None
    if network.coordinates is not None:
        geographic = not is_projected and geometry.is_geographic(network.coordinates, declared, measure)
        is_assumed = geographic and declared is None and measure != "great-circle"
        origin = attrs.evolve(network.origin, degrees_assumed=is_assumed)
        network = attrs.evolve(network, geographic=geographic, origin=origin)
    if measure is not None:
        network = attrs.evolve(
            network, weights=geometry.lengths(network, measure, shapes, notes, in_km=in_km)
        )
        if (network.geographic and measure != "planar") or (in_km and is_projected):
            # The weights come from no column.
            network = with_units(network, {"": "km"})
    if measure == "great-circle" and declared is False and not is_projected:
        notes.append(
            Doubt(f"The coordinates seem not to be degrees. If so, give planar for {option('lengths')}.")
        )
    return network


def _numbered(table: EdgeTable, roles: Mapping[str, str]) -> tuple[str, ...]:
    """A file of text has no types, so there a whole number counts as one."""
    given = {"vertices": table.columns.get(roles.get("from", ""), table.vertices)}
    given["edges"] = table.columns.get(roles.get("id", ""), [""])
    return tuple(
        kind
        for kind, ids in given.items()
        if isinstance(ids, TextColumn) or not isinstance(next(iter(ids), ""), str)
    )


def _with_zones(network: Network, notes: list[str]) -> Network:
    """The vertices that a column marks as centroids are zones, as in AequilibraE and GMNS."""
    zones = np.zeros(network.vertex_count, dtype=np.bool_)
    for name, column in cells_of(network.vertex_data).items():
        if usual.CENTROID.fullmatch(usual.key(name)) or usual.key(name) == "nodetype":
            words = [cells.text(cell).casefold() for cell in column.picked()]
            is_kind = usual.key(name) == "nodetype"
            marked = np.array([word == "centroid" if is_kind else TRUTH.get(word, False) for word in words])
            if marked.any() and not marked.all():
                zones |= marked
                notes.append(
                    f"By {quoted(name)}, {marked.sum():,} of the vertices are zones, which no route crosses."
                )
    if not zones.any():
        return network
    return attrs.evolve(network, zones=zones if network.zones is None else zones | network.zones)


def _in_service(
    unused: Mapping[str, Collection[object]], count: int, notes: list[str]
) -> tuple[IntArray, list[str]]:
    out, names = signs.heeded("out", unused, count)
    if names and out.all():
        notes.append(Doubt(f"By {listed(names)}, no edge is in service. All were kept; check that column."))
        return np.arange(count), names
    if names:
        notes.append(
            f"Edges that are out of service by {listed(names)} were left out, and have no index: "
            f"{out.sum():,} of {count:,}. To keep them, rename the column."
        )
    return np.flatnonzero(~out), names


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
