"""What an answer says about edges and vertices, apart from any file format.

Each question gives `Findings`. The writers know no question.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import TypeAlias

import attrs
import numpy as np

from interdiction.arrays import FloatArray, as_positions
from interdiction.network import Edge, Network
from interdiction.result import Item

Cell: TypeAlias = bool | int | float | str | None
Table: TypeAlias = dict[str, Sequence[Cell]]
_Column: TypeAlias = FloatArray | Collection[str]
GEOMETRY = "geometry"


@attrs.frozen
class Rows:
    """`columns` about the edges or vertices at `positions`. `otherwise` holds for all that are not listed."""

    positions: Sequence[int] = ()
    columns: Table = attrs.field(factory=dict)
    otherwise: Mapping[str, Cell] = attrs.field(factory=dict)

    def first_of_each(self) -> "Rows":
        """Only the first row about each position."""
        firsts = sorted({at: row for row, at in reversed([*enumerate(self.positions)])}.values())
        columns: Table = {name: [cells[row] for row in firsts] for name, cells in self.columns.items()}
        return Rows([self.positions[row] for row in firsts], columns, self.otherwise)

    def joined(self, other: "Rows") -> "Rows":
        """The columns of both, at the positions of either."""
        positions, columns = sorted({*self.positions, *other.positions}), Table()
        for rows in (self, other):
            for name, cells in rows.columns.items():
                given = dict(zip(rows.positions, cells, strict=True))
                columns[name] = [given.get(at, rows.otherwise.get(name)) for at in positions]
        return Rows(positions, columns, {**self.otherwise, **other.otherwise})

    def spread(self, count: int) -> "Rows":
        """A row for each of `count` positions."""
        columns: Table = {}
        for name, cells in self.columns.items():
            columns[name] = whole = [self.otherwise.get(name)] * count
            for at, cell in zip(self.positions, cells, strict=True):
                whole[at] = cell
        return Rows(range(count), columns)


@attrs.frozen(kw_only=True)
class Findings:
    """`facts` about the whole answer, and rows about its `edges` and `vertices`.

    `named` are the listed edges as the answer knows them, for want of a network. A map shows the `points`,
    and a graph the `vertices`. If not `weighted`, the network's weights are not what the operator sees.
    """

    facts: Mapping[str, Cell]
    edges: Rows
    vertices: Rows = Rows()
    points: Rows = Rows()
    named: Sequence[Edge] = ()
    weighted: bool = True


def edge_table(
    rows: Rows, network: Network | None, named: Sequence[Edge] = (), *, weighted: bool = True
) -> Table:
    """Which edges these are, what the rows say of them, and then the user's own columns."""
    table: Table = {"index": rows.positions}
    if named:
        table |= {"from": [edge.tail for edge in named], "to": [edge.head for edge in named]}
        table |= {"weight": [edge.weight for edge in named], "cost": [edge.cost for edge in named]}
        if any(edge.id is not None for edge in named):
            table["id"] = [edge.id for edge in named]
    elif network is None and not rows.positions:
        table |= dict.fromkeys(("from", "to", "weight", "cost"), ())
    if network is None:
        return table | rows.columns
    at = as_positions(rows.positions)
    if not named:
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
    if not weighted:
        del table["weight"]
    elif twin in data and np.array_equal(np.asarray(data[twin]), network.weights):
        del data[twin]
    return _with_own(table | rows.columns, data, network.edge_count, rows.positions)


def item_table(items: Sequence[Item], noun: str) -> Table:
    """Items that are not edges. The column `kind` says what they are."""
    return {
        "index": [item.index for item in items],
        "name": [item.name for item in items],
        "cost": [item.cost for item in items],
        "kind": [noun] * len(items),
    }


def vertex_table(rows: Rows, network: Network) -> Table:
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
