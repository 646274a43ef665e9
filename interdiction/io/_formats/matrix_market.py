"""Matrix Market files. SciPy's reader is not used: it reads 4,5 as 4, and gives no entry's line."""

import re
from typing import TextIO

import numpy as np

from interdiction._reports.text import counted
from interdiction.errors import InputError
from interdiction.io._columns.rows import Rows
from interdiction.io._files.limits import check_counts, check_lines
from interdiction.io._files.messages import Doubt, quoted
from interdiction.io._formats.numbered import numbered_ends, whole_number
from interdiction.io.format import EdgeTable, Format

# Network Repository writes the banner with one mark.
_BANNER = re.compile(r"\s*%%?MatrixMarket\b(.*)", re.IGNORECASE)
_KIND = re.compile("matrix coordinate (pattern|real|double|(?:unsigned-)?integer) (general|symmetric)")


class MatrixMarket(Format):
    """Matrix Market's sparse square matrices, with an edge for each entry off the diagonal."""

    name = "matrix-market"
    suffixes = (".mtx",)

    def recognises(self, start: str) -> bool:
        return bool(_BANNER.match(start))

    def parse(self, file: TextIO) -> EdgeTable:
        check_lines(file)
        lines = (
            (line_number, text.strip()) for line_number, text in enumerate(file, 1) if not text.isspace()
        )
        field, symmetry = _banner(*next(lines, (1, "")))
        entries = ((line_number, text.split()) for line_number, text in lines if not text.startswith("%"))
        size, count = _sizes(*next(entries, (2, [])))
        form = ["ROW", "COLUMN"] if field == "pattern" else ["ROW", "COLUMN", "VALUE"]
        rows = Rows(len(form))
        diagonal = 0
        for line_number, words in entries:
            if len(words) != len(form):
                raise InputError(
                    f"line {line_number}: It has {counted(len(words), 'value')}. "
                    f"In a {field} matrix write '{' '.join(form)}'."
                )
            if words[0] == words[1] and words[0].isdecimal():
                diagonal += 1
            else:
                rows.add(words, line_number)
        vertices = range(1, size + 1)
        ends = numbered_ends(rows, vertices, count, skipped=diagonal)
        notes = [f"Entries on the diagonal were left out: {diagonal:,}."] if diagonal else []
        pairs = np.sort(ends, axis=0) if symmetry == "symmetric" else np.array(ends)
        if (np.diff(np.sort(pairs[0] * size + pairs[1])) == 0).any():
            notes.append(Doubt("Entries that repeat became parallel edges. If they are one, add them up."))
        return EdgeTable(
            dict(zip(["weight"], rows.columns()[2:], strict=False)),
            ends=ends,
            vertices=list(map(str, vertices)),
            directed=symmetry == "general",
            lines=rows.line_numbers,
            notes=notes,
        )


def _banner(line_number: int, text: str) -> tuple[str, str]:
    banner = _BANNER.match(text)
    kind = _KIND.fullmatch(" ".join(banner[1].lower().split())) if banner else None
    if kind is None:
        raise InputError(
            f"line {line_number}: {quoted(text)} is not the Matrix Market banner of a network. Give a "
            "'matrix coordinate' that is real, integer or pattern, and general or symmetric, as "
            "scipy.io.mmwrite saves a sparse array."
        )
    return kind[1], kind[2]


def _sizes(line_number: int, words: list[str]) -> tuple[int, int]:
    if len(words) != 3:
        raise InputError(f"line {line_number}: The matrix has no size. Write 'ROWS COLUMNS ENTRIES'.")
    height, width, count = (whole_number(word, f"line {line_number}: A count") for word in words)
    check_counts(vertices=height, edges=count)
    if height != width:
        raise InputError(
            f"line {line_number}: The matrix is {height:,} by {width:,}. "
            "Give a square one, with a row and a column for each vertex."
        )
    return height, count
