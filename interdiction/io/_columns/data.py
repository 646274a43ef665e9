"""A file's columns as the data of a network."""

import functools
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from interdiction._data.columns import Cells
from interdiction.arrays import IntArray
from interdiction.io._columns.numbers import signed_numbers
from interdiction.io._columns.rows import TextColumn


def kept(
    columns: Mapping[str, Collection[object]],
    *,
    rows: IntArray | None = None,
    lines: Sequence[int] | None = None,
) -> dict[str, Cells]:
    """The cells, unread. `rows` picks one for each edge or vertex."""
    return {
        name: Cells(
            _own(cells),
            functools.partial(signed_numbers, semicolons=isinstance(cells, TextColumn) and cells.semicolons),
            rows,
            lines=lines,
        )
        for name, cells in columns.items()
    }


def _own(cells: Collection[object]) -> Collection[object]:
    # An array may be a view of the user's frame, and a view of a dict does not pickle.
    if isinstance(cells, np.ndarray):
        return cells.copy()
    return cells if type(cells).__module__.startswith("interdiction.") else list(cells)
