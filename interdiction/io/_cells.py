"""Names and yes-or-no values from cells."""

import math
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import chain, count

import numpy as np

from interdiction.arrays import BoolArray, IntArray
from interdiction.errors import InputError
from interdiction.io._messages import quoted
from interdiction.io._rows import TextColumn

_TRUTH = {
    **dict.fromkeys(("1", "1.0", "1,0", "true", "t", "yes", "y", "x"), True),
    **dict.fromkeys(("0", "0.0", "0,0", "false", "f", "no", "n"), False),
}


def text(cell: object) -> str:
    """A cell as trimmed text, in one Unicode form. It is empty if the cell is missing."""
    if isinstance(cell, str):
        # JSON and frames can hold half a surrogate pair, which no terminal or file accepts.
        whole = cell if cell.isascii() else cell.encode(errors="backslashreplace").decode()
        return unicodedata.normalize("NFC", whole.strip())
    if isinstance(cell, float) and (math.isnan(cell) or cell.is_integer()):
        return "" if math.isnan(cell) else str(int(cell))
    return "" if cell is None else str(cell)


def number_vertices(
    ends: Sequence[tuple[str, Collection[object]]], listed: Sequence[str], place: Callable[[int], str]
) -> tuple[list[str], IntArray, IntArray]:
    """The vertices in order of appearance after those `listed`, and the tails and heads among them."""
    columns: list[Iterable[str]] = [c if isinstance(c, TextColumn) else map(text, c) for _, c in ends]
    spellings: defaultdict[str, int] = defaultdict(count().__next__)
    in_turn = chain.from_iterable(zip(*columns, strict=True))
    spelled = np.fromiter(map(spellings.__getitem__, in_turn), np.int64, 2 * len(ends[0][1]))

    names = [text(name) for name in listed]
    numbers = {name: at for at, name in enumerate(names)}
    merged = []
    for spelling, code in spellings.items():
        name = text(spelling)
        if not name:
            row, side = divmod(int(np.argmax(spelled == code)), 2)
            raise InputError(
                f"{place(row)}: The vertex in {quoted(ends[side][0])} is missing. "
                "Name both ends, or delete the row if it is not an edge."
            )
        merged.append(numbers.setdefault(name, len(names)))
        if merged[-1] == len(names):
            names.append(name)
    tails, heads = np.array(merged, dtype=np.int64)[spelled].reshape(-1, 2).T

    titles = [title for title, _ in ends]
    if all(title in numbers and not title.isdecimal() for title in titles):
        for row in np.flatnonzero((tails == numbers[titles[0]]) & (heads == numbers[titles[1]]))[:1]:
            if np.isin(np.concatenate([tails, heads]), [tails[row], heads[row]]).sum() == 2 * np.sum(
                (tails == tails[row]) & (heads == heads[row])
            ):
                raise InputError(f"{place(int(row))}: It repeats the header. Delete it.")
    return names, tails, heads


def truths(cells: Collection[object], name: str, place: Callable[[int], str], *, blank: bool) -> BoolArray:
    """A column of yes and no. If `blank` is set, an empty cell means no."""
    known = _TRUTH | {"": False} if blank else _TRUTH
    values = [known.get(text(cell).casefold()) for cell in cells]
    if None in values:
        at = values.index(None)
        raise InputError(
            f"{place(at)}: {quoted(name)} is {quoted(text(list(cells)[at]))}, which is neither yes nor no. "
            "Give 1 or 0, true or false, or yes or no."
        )
    return np.array(values, dtype=np.bool_)
