"""From the table that a format gives to the network that the user asked for."""

import math
from collections.abc import Callable

import attrs
import numpy as np

from interdiction._reports.text import counted
from interdiction.arrays import FloatArray
from interdiction.errors import InputError
from interdiction.io._columns import cells, geometry
from interdiction.io._columns import names as usual
from interdiction.io._columns.arcs import as_links, from_rows
from interdiction.io._columns.numbers import numbers
from interdiction.io._columns.roles import Options, choose_columns
from interdiction.io._files.limits import check_counts
from interdiction.io._files.messages import quoted
from interdiction.io.format import EdgeTable
from interdiction.network import Network


def build_network(table: EdgeTable, options: Options, notes: list[str]) -> Network:
    """The network, without its origin. Each choice that it makes is added to `notes`."""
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
    network = Network(
        vertices,
        tails,
        heads,
        weights,
        costs,
        directed=bool(options.directed) if table.directed is None else table.directed,
        edge_ids=tuple(map(cells.text, given["id"])) if "id" in roles else None,
        coordinates=coordinates if coordinates is not None and np.isfinite(coordinates).any() else None,
    )
    if network.coordinates is not None:
        geographic = geometry.is_geographic(network.coordinates, table.geographic, options.lengths)
        network = attrs.evolve(network, geographic=geographic)
    if options.lengths is not None:
        network = attrs.evolve(network, weights=geometry.lengths(network, options.lengths, notes))
    if network.directed and options.directed is False:
        network = as_links(network, table.lines, notes)
    elif not network.directed and table.directed is None:
        network = from_rows(network, table.lines, notes, merge=options.directed is False)
    return network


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
