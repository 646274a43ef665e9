"""Weights and costs from cells, however their numbers are spelled."""

import contextlib
import math
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable
from decimal import Decimal

import numpy as np

from interdiction._data.columns import MISSING, plain_numbers
from interdiction.arrays import FloatArray
from interdiction.errors import InputError
from interdiction.io._columns.rows import TextColumn
from interdiction.io._files.messages import Doubt, quoted
from interdiction.numeric import LARGEST_EXACT, amount, amounts

_NUMBER = re.compile(r"[-+\u2212]?(?:[.,]?\d[\d.,]*(?:e[-+]?\d+)?|inf|infinity|\u221e)", re.IGNORECASE)
_SPACED = re.compile(r"[-+]?\d{1,3}(?:[ '\u2019]\d{3})+(?:[.,]\d*)?")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}
_OTHER = {".": ",", ",": "."}


def looks_numeric(cell: object) -> bool:
    """Whether a cell is a number in some spelling."""
    return bool(_NUMBER.fullmatch(_tidy(str(cell))))


def number(text: str, what: str) -> float:
    """One amount from a file's header."""
    return amount(_parse(text, ".", what), what)


def numbers(
    cells: Collection[object],
    title: str,
    place: Callable[[int], str],
    notes: list[str],
    *,
    infinite: bool = False,
) -> FloatArray:
    """A column of amounts. Messages call it `title`, and `place` says where a cell is."""

    def what(at: int) -> str:
        return f"{place(at)}: The {title}"

    if isinstance(cells, np.ndarray) and cells.dtype.kind in "iuf":
        return amounts(cells, what, infinite=infinite)
    semicolons = isinstance(cells, TextColumn) and cells.semicolons
    mark = "." if _is_plain(cells) else _decimal_mark(cells, title, what, notes, semicolons)
    values = _quickly(cells, mark, infinite)
    if values is None:
        values = np.empty(len(cells))
        for at, cell in enumerate(cells):
            if isinstance(cell, int | float) and not isinstance(cell, bool) and 0 <= cell < LARGEST_EXACT:
                values[at] = cell
            else:
                values[at] = amount(_parse(cell, mark, what(at)), what(at), infinite=infinite)
    return values


def signed_numbers(
    cells: Collection[object], what: Callable[[int], str], doubts: list[str], *, semicolons: bool
) -> FloatArray:
    """A column of any numbers, with NaN for a missing one."""
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "biuf":
        return plain_numbers(cells, what, doubts)
    if isinstance(cells, TextColumn) and not (semicolons or cells.holds("_")):
        with contextlib.suppress(ValueError):
            return np.fromiter(map(float, cells), np.float64, len(cells))
    notes: list[str] = []
    mark = _decimal_mark(cells, "column", what, notes, semicolons)
    doubts += [f"{what(0)} is in doubt. {note}" for note in notes if isinstance(note, Doubt)]
    parsed = list(cells)
    for at, cell in enumerate(parsed):
        if isinstance(cell, str) and cell.strip().lower() not in MISSING:
            try:
                parsed[at] = _parse(cell, mark, "")
            except InputError:
                raise InputError(
                    f"{what(at)} is {quoted(cell)}, which is not a number. "
                    f"Give a plain one, such as 12{mark}5."
                ) from None
    return plain_numbers(parsed, what, doubts)


def _is_plain(cells: Collection[object]) -> bool:
    """Whether the decimal mark can be taken as a point, without a look at each cell."""
    if not isinstance(cells, TextColumn) or cells.holds(",") or cells.holds("_"):
        return False
    # In a file with semicolons, a point may mark thousands.
    return not (cells.semicolons and cells.holds("."))


def _quickly(cells: Collection[object], mark: str, infinite: bool) -> FloatArray | None:
    """The values if nothing about them needs a closer look."""
    if not isinstance(cells, TextColumn) or cells.holds(_OTHER[mark]) or cells.holds("_"):
        return None
    texts = iter(cells) if mark == "." else (cell.replace(",", ".") for cell in cells)
    try:
        values = np.fromiter(map(float, texts), np.float64, len(cells))
    except ValueError:
        return None
    fine = (values >= 0) & (values < LARGEST_EXACT)
    if infinite:
        fine |= values == math.inf
    return values if fine.all() else None


def _tidy(text: str) -> str:
    text = text.strip()
    if not text.isascii() and not any(unicodedata.category(character) == "No" for character in text):
        text = unicodedata.normalize("NFKC", text).replace("\u2212", "-").replace("\u221e", "inf")
    return re.sub(r"[ '\u2019]", "", text) if _SPACED.fullmatch(text) else text


def _decimal_mark(
    cells: Iterable[object], title: str, what: Callable[[int], str], notes: list[str], semicolons: bool
) -> str:
    """The decimal mark, from the first cell that shows it. Cells such as 1,234 could have either."""
    unclear: dict[str, tuple[int, str]] = {}
    for at, cell in enumerate(cells):
        if not isinstance(cell, str) or not ("," in cell or "." in cell) or not looks_numeric(cell):
            continue
        text = _tidy(cell)
        last = max(".,", key=text.rfind)
        if text.count(last) == 1 and _GROUPED[last].fullmatch(text):
            unclear.setdefault(last, (at, text))
            continue
        mark = last if text.count(last) == 1 else _OTHER[last]
        if mark == ",":
            notes.append(f"The {title} has decimal commas.")
        return mark
    if "," in unclear and (not semicolons or "." in unclear):
        at, text = unclear[","]
        raise InputError(
            f"{what(at)} is {quoted(text)}, which could be {text.replace(',', '')} or "
            f"{text.replace(',', '.')}. Write the numbers with a decimal point and no separators."
        )
    mark = "," if "," in unclear else "."
    if semicolons and unclear:
        text = unclear[mark][1]
        note = f"The {title} has numbers such as {text}, which were read as decimals, not thousands."
        notes.append(note if mark == "," else Doubt(f"{note} If they are thousands, take out the points."))
    return mark


def _parse(cell: object, mark: str, what: str) -> object:
    if cell is None or (isinstance(cell, str) and not cell.strip()):
        raise InputError(f"{what} is missing. Give a number of 0 or more.")
    if not isinstance(cell, str | bool):
        return cell
    text = _tidy(str(cell))
    whole, point, fraction = text.partition(mark)
    if _GROUPED[_OTHER[mark]].fullmatch(whole):
        whole = whole.replace(_OTHER[mark], "")
    try:
        if "_" in text or _OTHER[mark] in whole + fraction:
            raise ValueError
        text = f"{whole}.{fraction}" if point else whole
        value = float(text)
    except ValueError:
        raise InputError(
            f"{what} is {quoted(cell)}, which is not a number. "
            f"Give a plain number of 0 or more, such as 12{mark}5."
        ) from None
    # A double would round a long integer without a word.
    if value >= LARGEST_EXACT and text.lstrip("+").replace(".", "").isdecimal():
        return int(min(Decimal(text), Decimal(2 * LARGEST_EXACT)))
    return value
