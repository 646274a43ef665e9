"""Rows of text kept as columns, in a tenth of the memory that a string for each cell would take."""

from array import array
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from interdiction.arrays import IntArray
from interdiction.io._files.limits import check_counts

_CHUNK = 500
# Decoding has refused files that hold this character.
_JOINER = "\0"


class TextColumn:
    """Cells of text, joined in chunks. `semicolons` hints that a comma is the decimal mark."""

    def __init__(self, *, semicolons: bool = False) -> None:
        self.semicolons = semicolons
        self._chunks: list[str] = []
        self._length = 0

    def extend(self, cells: Sequence[str]) -> None:
        """Add one or more cells."""
        self._chunks.append(_JOINER.join(cells))
        self._length += len(cells)

    def holds(self, text: str) -> bool:
        """Whether this text occurs within any cell."""
        return any(text in chunk for chunk in self._chunks)

    def packed(self) -> IntArray | None:
        """Each cell's UTF-8 as one integer, or None if a cell has more than eight bytes."""
        parts = [np.empty(0, "S8")]
        for chunk in self._chunks:
            cells = chunk.encode().split(_JOINER.encode())
            if max(map(len, cells)) > 8:
                return None
            parts.append(np.array(cells, "S8"))
        return np.concatenate(parts).view(np.int64)

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(chunk.split(_JOINER) for chunk in self._chunks)

    def __len__(self) -> int:
        return self._length

    def __contains__(self, cell: object) -> bool:
        return any(cell == own for own in self)


class Rows:
    """Collects rows of one width, and the line that each came from."""

    def __init__(self, width: int, *, semicolons: bool = False) -> None:
        self.line_numbers = array("q")
        self._columns = [TextColumn(semicolons=semicolons) for _ in range(width)]
        self._pending: list[list[str]] = []

    def add(self, row: list[str], line_number: int) -> None:
        """Add a row."""
        self._pending.append(row)
        self.line_numbers.append(line_number)
        if len(self._pending) == _CHUNK:
            self._flush()

    def extend(self, rows: list[list[str]], line_numbers: Sequence[int]) -> None:
        """Add many rows."""
        self._pending += rows
        self.line_numbers.extend(line_numbers)
        self._flush()

    def columns(self) -> list[TextColumn]:
        """All the rows so far, by column."""
        self._flush()
        return self._columns

    def _flush(self) -> None:
        check_counts(edges=len(self.line_numbers))
        for column, cells in zip(self._columns, zip(*self._pending, strict=True), strict=False):
            column.extend(cells)
        self._pending.clear()
