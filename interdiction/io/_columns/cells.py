"""Names and yes-or-no values from cells."""

import math
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import chain, count

import numpy as np

from interdiction._data.columns import MISSING, TRUTH
from interdiction.arrays import BoolArray, IntArray
from interdiction.errors import InputError
from interdiction.io._columns.rows import TextColumn
from interdiction.io._files.messages import Doubt, quoted

# What a workbook's reader puts for a formula that was saved without its value.
UNSAVED = "=(a formula without a value: recalculate and save)"
_SHEET_ERRORS = {
    "#N/A",
    "#REF!",
    "#VALUE!",
    "#NAME?",
    "#DIV/0!",
    "#NUM!",
    "#NULL!",
    "#SPILL!",
    "#CALC!",
    UNSAVED,
}


def text(cell: object) -> str:
    """A cell as trimmed text, in one Unicode form. It is empty if the cell is missing."""
    if isinstance(cell, str):
        if cell.isascii():
            return cell.strip()
        # JSON and frames can hold half a surrogate pair, which no terminal or file accepts.
        whole = cell.encode(errors="backslashreplace").decode()
        return unicodedata.normalize("NFC", whole.replace("\xa0", " ").strip())
    if isinstance(cell, float) and math.isnan(cell):
        return ""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell)


def is_empty(cells: Collection[object]) -> bool:
    """Whether a column has cells, and each is missing."""
    return len(cells) > 0 and all(text(cell).lower() in MISSING for cell in cells)


def is_full(cells: Collection[object]) -> bool:
    """Whether no cell is blank."""
    return all(map(text, cells))


def varies(cells: Iterable[object]) -> bool:
    """Whether any two differ, as text."""
    words = map(text, cells)
    first = next(words, "")
    return any(word != first for word in words)


def number_vertices(
    ends: Sequence[tuple[str, Collection[object]]],
    known: Iterable[object],
    place: Callable[[int], str],
    notes: list[str],
) -> tuple[list[str], IntArray, IntArray]:
    """The vertices in order of appearance after those `known`, and the tails and heads among them."""
    titles, columns = zip(*ends, strict=True)
    spellings, spelled = _spellings(columns)
    tidy = [*map(text, spellings)]
    if "" in tidy:
        row, side = divmod(int(np.argmax(spelled == tidy.index(""))), 2)
        raise InputError(
            f"{place(row)}: The vertex in column {quoted(titles[side])} is missing. "
            "Name both ends, or put '# ' before the row if it is a comment."
        )
    if errors := _SHEET_ERRORS.intersection(tidy):
        at = min(map(tidy.index, errors))
        row, side = divmod(int(np.argmax(spelled == at)), 2)
        raise InputError(
            f"{place(row)}: The vertex in column {quoted(titles[side])} is {quoted(tidy[at])}, "
            "which is a spreadsheet's error. Mend that cell."
        )
    names = [*map(text, known)]
    if names or tidy != spellings:
        numbers = dict(zip(names, count()))
        names += [name for name in dict.fromkeys(tidy) if name not in numbers]
        numbers = dict(zip(names, count()))
        spelled = np.array([numbers[name] for name in tidy], dtype=np.int64)[spelled]
    else:
        names = tidy
    pairs = spelled.reshape(-1, 2)
    if all(not title.isdecimal() and title in names for title in titles):
        # Files that were joined repeat the header, as an edge that touches no other.
        header = [names.index(title) for title in titles]
        repeats = (pairs == header).all(axis=1)
        if repeats.any() and not repeats.all() and not np.isin(pairs[~repeats], header).any():
            raise InputError(f"{place(int(np.argmax(repeats)))}: It repeats the header. Put '# ' before it.")
    _note_near_twins(names, notes)
    return names, pairs[:, 0], pairs[:, 1]


def _spellings(columns: Sequence[Collection[object]]) -> tuple[list[str], IntArray]:
    """The distinct cells in order of appearance, and which each cell is, row by row."""
    attempts = [column.packed() for column in columns if isinstance(column, TextColumn)]
    packed = [words for words in attempts if words is not None]
    if len(packed) == len(columns):
        # Sorting a million short names is three times as quick as looking each one up.
        distinct, codes = np.unique(np.column_stack(packed).ravel(), return_inverse=True)
        first = np.full(len(distinct), len(codes))
        np.minimum.at(first, codes, np.arange(len(codes)))
        order = np.argsort(first)
        return [*map(bytes.decode, distinct[order].view("S8").tolist())], np.argsort(order)[codes]
    texts: list[Iterable[str]] = [c if isinstance(c, TextColumn) else map(text, c) for c in columns]
    seen: defaultdict[str, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(seen.__getitem__, chain.from_iterable(zip(*texts, strict=True))), np.int64)
    return list(seen), codes


def _note_near_twins(names: list[str], notes: list[str]) -> None:
    # pandas writes the vertex 2 as 2.0 in a column of floats.
    floats = {name[:-2]: name for name in names if name.endswith(".0")}
    seen = {floats[name]: name for name in names if name in floats}
    for name in names:
        # Short names such as a and A, or 7 and 007, differ on purpose.
        if len(name) > 2 and not name.isdecimal():
            twin = seen.setdefault(
                " ".join(unicodedata.normalize("NFKC", name).casefold().split()).strip(".#"), name
            )
            if twin is not name:
                pair = f"{quoted(twin)} and {quoted(name)}"
                notes.append(Doubt(f"{pair} are two vertices. If they are one, spell them alike."))
                return


def truths(cells: Collection[object], name: str, place: Callable[[int], str], *, blank: bool) -> BoolArray:
    """A column of yes and no. If `blank` is set, an empty cell means no."""
    known = TRUTH | {"": False} if blank else TRUTH
    values = [known.get(text(cell).casefold()) for cell in cells]
    if None in values:
        at = values.index(None)
        raise InputError(
            f"{place(at)}: {quoted(name)} is {quoted(text(list(cells)[at]))}, which is neither yes nor no. "
            "Give 1 or 0, true or false, or yes or no."
        )
    return np.array(values, dtype=np.bool_)
