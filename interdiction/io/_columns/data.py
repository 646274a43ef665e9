"""A file's columns as the data of a network."""

import functools
from collections.abc import Callable, Collection, Mapping, Sequence

import attrs
import numpy as np

from interdiction._data.columns import Cells
from interdiction._data.names import meant_by
from interdiction.arrays import IntArray
from interdiction.io._columns.numbers import signed_numbers
from interdiction.io._columns.rows import TextColumn
from interdiction.io.format import EdgeTable
from interdiction.numeric import as_on_paper


def kept(
    columns: Mapping[str, Collection[object]],
    *,
    rows: IntArray | None = None,
    line_numbers: Sequence[int] | None = None,
) -> dict[str, Cells]:
    """The cells, unread. `rows` picks one for each edge or vertex."""
    return {
        name: Cells(
            _own(cells),
            functools.partial(signed_numbers, semicolons=isinstance(cells, TextColumn) and cells.semicolons),
            rows,
            line_numbers=line_numbers,
        )
        for name, cells in columns.items()
    }


def some_rows(table: EdgeTable, rows: IntArray) -> EdgeTable:
    """The table with these edges alone."""

    def picked(cells: Collection[object]) -> Collection[object]:
        chosen = Cells(cells, rows=rows).picked()
        if not isinstance(cells, TextColumn):
            return chosen
        column = TextColumn(semicolons=cells.semicolons)
        column.extend([*map(str, chosen)])
        return column

    return attrs.evolve(
        table,
        columns={name: picked(cells) for name, cells in table.columns.items()},
        ends=None if table.ends is None else (table.ends[0][rows], table.ends[1][rows]),
        lines=None if table.lines is None else np.asarray(table.lines)[rows].tolist(),
        two_way=None if table.two_way is None else np.asarray(table.two_way)[rows],
    )


def parts_of(asked: str, names: Collection[str]) -> list[str]:
    """The columns that a user names: one, or several as in capacity*lanes."""
    return [name for part in asked.split("*") for name in meant_by(part.strip(), names)[:1]]


def with_products(
    table: EdgeTable, asked: Collection[str], place: Callable[[int], str], notes: list[str]
) -> EdgeTable:
    """The table with a column for each product that was `asked` for."""
    columns = dict(table.columns)
    for name in asked:
        parts = parts_of(name, table.columns)
        is_product = len(parts) > 1 and len(parts) == len(name.split("*"))
        if is_product and name not in columns:
            factors = [
                cells.parse(cells.given, lambda at: f"{place(at)}: A factor", notes)
                for cells in (kept({part: columns[part]})[part] for part in parts)
            ]
            columns[name] = as_on_paper(np.prod(factors, axis=0))
    return attrs.evolve(table, columns=columns)


def _own(cells: Collection[object]) -> Collection[object]:
    # An array may be a view of the user's frame, and a view of a dict does not pickle.
    if isinstance(cells, np.ndarray):
        return cells.copy()
    return cells if type(cells).__module__.startswith("interdiction.") else list(cells)
