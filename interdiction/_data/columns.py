"""Columns that stay as they were given until someone asks for them."""

import math
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import TypeAlias

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.errors import InputError
from interdiction.numeric import as_on_paper

Column: TypeAlias = FloatArray | Collection[str]
# A parser takes the cells, a function that names the cell at a position, and a list to add warnings to.
Parser: TypeAlias = Callable[[Collection[object], Callable[[int], str], list[str]], FloatArray]

MISSING = frozenset(("", "na", "n/a", "#n/a", "nan", "null", "none", "-"))
TRUTH = {
    **dict.fromkeys(("1", "1.0", "1,0", "true", "t", "yes", "y", "x"), True),
    **dict.fromkeys(("0", "0.0", "0,0", "false", "f", "no", "n"), False),
}
# As a double, 007 or a long id would lose its spelling.
_CODE = re.compile(r"\s*(?:0\d+|\d{16,})\s*")


def plain_numbers(cells: Collection[object], what: Callable[[int], str], doubts: list[str]) -> FloatArray:
    """Cells as Python spells numbers, with NaN for a missing one."""
    if isinstance(cells, np.ndarray) and cells.ndim == 1 and cells.dtype.kind in "biuf":
        return cells.astype(np.float64)
    values = np.full(len(cells), math.nan)
    for at, cell in enumerate(cells):
        if cell is None or (isinstance(cell, str) and cell.strip().lower() in MISSING):
            if cell == "#N/A" and not doubts:
                doubts.append(
                    f"{what(at)} is a spreadsheet's error, #N/A, and counts as empty. Mend or clear it."
                )
            continue
        try:
            if not isinstance(cell, str | Real | Decimal | np.bool_) or "_" in str(cell):
                raise ValueError
            values[at] = float(cell)
        except (ValueError, OverflowError):
            raise InputError(
                f"{what(at)} is {str(cell)[:60]!r}, which is not a number. Give a plain one, such as 12.5."
            ) from None
    return values


def yes_or_no(cells: Collection[object], what: Callable[[int], str], _: list[str]) -> FloatArray:
    """Cells as 1 for yes and 0 for no, with NaN for a missing one."""
    known = TRUTH | dict.fromkeys(MISSING - {"#n/a"}, math.nan)
    words = [str(cell).strip().casefold() for cell in cells]
    for at, word in enumerate(words):
        if word not in known:
            raise InputError(
                f"{what(at)} is {word[:60]!r}, which is neither yes nor no. "
                "Give 1 or 0, true or false, or yes or no."
            )
    return np.array([known[word] for word in words], dtype=np.float64)


@attrs.frozen(eq=False, repr=False)
class Cells:
    """One column as it was given.

    `rows` picks the cell of each edge or vertex, with -1 for none. `twins` does so for the arcs that were
    merged into these edges. `line_numbers` are those of the cells in their `file`.

    If a vertex may have several cells, `owners` holds the vertex of each, or -1. They add up wherever the
    column serves as an amount, and always if it `adds_up`.
    """

    given: Collection[object]
    parse: Parser = plain_numbers
    rows: IntArray | None = None
    twins: IntArray | None = None
    line_numbers: Sequence[int] | None = None
    file: str | None = None
    owners: IntArray | None = None
    adds_up: bool = False

    def __len__(self) -> int:
        return len(self.given if self.rows is None else self.rows)

    def picked(self) -> Collection[object]:
        """The cell of each edge or vertex."""
        if self.rows is None:
            return self.given
        if isinstance(self.given, np.ndarray) and (self.rows >= 0).all():
            chosen: Collection[object] = self.given[self.rows]
            return chosen
        cells = [*self.given, None]
        return [cells[row] for row in self.rows.tolist()]

    def where(self, at: int) -> str:
        """Such as "line 4 of towns.csv", as far as that is known of this cell."""
        row = at if self.rows is None else int(self.rows[at])
        line = "" if self.line_numbers is None or row < 0 else f"line {self.line_numbers[row]}"
        return " of ".join(filter(None, (line, self.file)))

    def numbers(
        self, what: Callable[[int, str], str], doubts: list[str], *, summed: bool = False
    ) -> FloatArray:
        """NaN where there is none. `what` names a cell by its edge or vertex, and by where it is."""
        if self.owners is None or not (summed or self.adds_up):
            return self.parse(self.picked(), lambda at: what(at, self.where(at)), doubts)
        each = attrs.evolve(self, rows=np.flatnonzero(self.owners >= 0))
        owners = self.owners[each.rows]
        values = self.parse(each.picked(), lambda at: what(int(owners[at]), each.where(at)), doubts)
        owners, values = owners[~np.isnan(values)], values[~np.isnan(values)]
        sums, counts = np.bincount(owners, values, len(self)), np.bincount(owners, minlength=len(self))
        totals = np.where(counts > 0, sums, math.nan)
        totals[counts > 1] = as_on_paper(totals[counts > 1])
        return totals

    def column(self) -> Column:
        """Numbers if all the cells are, and otherwise text."""
        cells = self.picked()
        try:
            values = self.numbers(lambda *_: "", [])
        except InputError:
            return _Text(cells)
        too_large = (abs(values[np.isfinite(values)]) >= 2**53).any()
        if not self.adds_up and (too_large or _holds_codes(cells)):
            return _Text(cells)
        values.flags.writeable = False
        return values


def _holds_codes(cells: Collection[object]) -> bool:
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "biuf":
        return False
    return any(isinstance(cell, str) and _CODE.fullmatch(cell) for cell in cells)


class _Text(Sequence[str]):
    """Cells as one string, and where each ends. A missing cell is empty."""

    def __init__(self, cells: Collection[object]) -> None:
        texts = [
            "" if cell is None or (isinstance(cell, float) and math.isnan(cell)) else str(cell).strip()
            for cell in cells
        ]
        self._text = "".join(texts)
        self._bounds = np.cumsum([0, *map(len, texts)])

    def __getitem__(self, at: int) -> str:  # type: ignore[override]
        at = range(len(self))[at]
        return self._text[self._bounds[at] : self._bounds[at + 1]]

    def __iter__(self) -> Iterator[str]:
        bounds = self._bounds.tolist()
        return map(self._text.__getitem__, map(slice, bounds, bounds[1:]))

    def __len__(self) -> int:
        return len(self._bounds) - 1


class Columns(Mapping[str, Column]):
    """Columns by name. Each becomes numbers or text on first use. `asked` are those used as numbers."""

    def __init__(self, cells: Mapping[str, Cells]) -> None:
        self.cells = cells
        self._made: dict[str, Column] = {}
        self.asked: dict[str, FloatArray] = {}

    def __getitem__(self, name: str) -> Column:
        if name not in self._made:
            self._made[name] = self.cells[name].column()
        return self._made[name]

    def __contains__(self, name: object) -> bool:
        return name in self.cells

    def __iter__(self) -> Iterator[str]:
        return iter(self.cells)

    def __len__(self) -> int:
        return len(self.cells)

    def __reduce__(self) -> tuple[object, ...]:
        return Columns, (self.cells,)

    def __repr__(self) -> str:
        return f"<Columns {list(self)}>"


def cells_of(data: Mapping[str, Collection[object]]) -> Mapping[str, Cells]:
    """The cells behind the columns. A user's own are copied, so that they cannot change."""
    if isinstance(data, Columns):
        return data.cells
    return {
        str(name): Cells(cells.copy() if isinstance(cells, np.ndarray) else list(cells))
        for name, cells in data.items()
    }


def as_columns(data: Mapping[str, Collection[object]] | None) -> Mapping[str, Column]:
    """What a network keeps of the columns that it is given."""
    return data if isinstance(data, Columns) else Columns(cells_of(data or {}))
