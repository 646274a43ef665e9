"""Marks about edges and vertices, and the tables that they make with the network's own columns."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import TypeAlias

import attrs
import numpy as np

from interdiction.arrays import FloatArray, as_positions
from interdiction.network import Edge, Network

Cell: TypeAlias = bool | int | float | str | None
Table: TypeAlias = dict[str, Sequence[Cell]]
_Column: TypeAlias = FloatArray | Collection[str]
GEOMETRY = "geometry"


@attrs.frozen
class Marks:
    """`columns` about the edges or vertices at `positions`. `otherwise` holds for all that are not listed."""

    positions: Sequence[int] = ()
    columns: Table = attrs.field(factory=dict)
    otherwise: Mapping[str, Cell] = attrs.field(factory=dict)

    def first_of_each(self) -> "Marks":
        """Only the first row about each position."""
        firsts = sorted({at: row for row, at in reversed([*enumerate(self.positions)])}.values())
        columns: Table = {name: [cells[row] for row in firsts] for name, cells in self.columns.items()}
        return Marks([self.positions[row] for row in firsts], columns, self.otherwise)

    @staticmethod
    def joined(parts: Sequence["Marks"]) -> "Marks":
        """The columns of all the parts, at the positions of any."""
        positions = sorted({at for part in parts for at in part.positions})
        columns: Table = {}
        for part in parts:
            for name, cells in part.columns.items():
                given = dict(zip(part.positions, cells, strict=True))
                columns[name] = [given.get(at, part.otherwise.get(name)) for at in positions]
        return Marks(positions, columns, {k: v for part in parts for k, v in part.otherwise.items()})

    @staticmethod
    def stacked(parts: Sequence["Marks"]) -> "Marks":
        """The rows of each part in turn."""
        columns: Table = {
            name: [cell for part in parts for cell in part.columns.get(name, [None] * len(part.positions))]
            for name in dict.fromkeys(name for part in parts for name in part.columns)
        }
        return Marks([at for part in parts for at in part.positions], columns)

    def spread(self, count: int) -> "Marks":
        """A row for each of `count` positions."""
        columns: Table = {}
        for name, cells in self.columns.items():
            columns[name] = whole = [self.otherwise.get(name)] * count
            for at, cell in zip(self.positions, cells, strict=True):
                whole[at] = cell
        return Marks(range(count), columns)


@attrs.frozen
class Markup:
    """`facts` about a whole answer, and marks on its `edges` and `vertices`. The writers know no question.

    `named` are marked edges as the answer knows them, with a cost of NaN where it does not know that. If not
    `weighted`, the network's weights are not what the operator sees.
    """

    facts: Mapping[str, Cell]
    edges: Marks
    vertices: Marks = Marks()
    named: Mapping[int, Edge] = attrs.field(factory=dict)
    weighted: bool = True


def table_of_edges(markup: Markup, network: Network | None, rows: Marks | None = None) -> Table:
    """A row for each marked edge: its name and numbers, its marks or else `rows`, and the user's columns."""
    rows = rows or markup.edges
    table: Table = {"index": rows.positions}
    at = as_positions(rows.positions)
    if markup.named or network is None:
        named = [markup.named[edge] for edge in rows.positions]
        table |= {"from": [edge.tail for edge in named], "to": [edge.head for edge in named]}
        table["weight"] = [edge.weight for edge in named]
        table["cost"] = [None if math.isnan(edge.cost) else edge.cost for edge in named]
        if any(edge.id is not None for edge in named):
            table["id"] = [edge.id for edge in named]
    if network is None:
        return table | rows.columns
    if not markup.named:
        for name, ends in (("from", network.tails), ("to", network.heads)):
            table[name] = [network.vertices[end] for end in ends[at].tolist()]
        table |= {"weight": network.weights[at].tolist(), "cost": network.costs[at].tolist()}
    if network.edge_ids is not None:
        table["id"] = [network.edge_ids[edge] for edge in rows.positions]
    if network.directed and network.two_way is not None:
        table["two_way"] = network.two_way[at].tolist()
    # The weights under a second name would make a reader ask which to use.
    twin = network.origin.weight_column
    data = dict(network.edge_data)
    if not markup.weighted:
        del table["weight"]
    elif twin in data and np.array_equal(np.asarray(data[twin]), network.weights):
        del data[twin]
    return _with_own(table | rows.columns, data, network.edge_count, rows.positions)


def table_of_vertices(rows: Marks, network: Network) -> Table:
    """The same for vertices, with their names and coordinates."""
    table: Table = {"name": [network.vertices[vertex] for vertex in rows.positions]}
    if network.coordinates is not None:
        axes = ("longitude", "latitude") if network.geographic else ("x", "y")
        points = network.coordinates[as_positions(rows.positions)].T.tolist()
        for axis, cells in zip(axes, points, strict=True):
            table[axis] = [cell if math.isfinite(cell) else None for cell in cells]
    return _with_own(table | rows.columns, network.vertex_data, network.vertex_count, rows.positions)


def cells_of(column: _Column, positions: Sequence[int]) -> list[Cell]:
    """A user's column at these positions, with None where it is blank."""
    if isinstance(column, np.ndarray) and column.dtype.kind == "f":
        return [None if math.isnan(cell) else cell for cell in column[as_positions(positions)].tolist()]
    texts = list(column)
    return [str(texts[at]) or None for at in positions]


def _with_own(table: Table, data: Mapping[str, _Column], count: int, positions: Sequence[int]) -> Table:
    # GIS formats do not tell capitals apart.
    taken = {name.lower(): cells for name, cells in table.items()}
    for name, column in data.items():
        if len(column) != count:
            continue
        cells = cells_of(column, positions)
        if name.lower() in taken and list(taken[name.lower()]) == cells:
            continue
        free = name
        while free.lower() in taken:
            free = f"input_{free}"
        table[free] = taken[free.lower()] = cells
    return table
