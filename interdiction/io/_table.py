"""Delimited tables and bare edge lists."""

from collections.abc import Iterable
from itertools import chain, islice
from typing import TextIO

from interdiction.errors import InputError
from interdiction.io._cells import text
from interdiction.io._dialect import COMMENT_MARKS, SPACES
from interdiction.io._layout import Layout, filled, find_layout, is_comment
from interdiction.io._limits import check_lines
from interdiction.io._messages import counted, listed, option
from interdiction.io._names import numbered_repeats
from interdiction.io._rows import Rows
from interdiction.io.format import EdgeTable, Format

_SAMPLE_TEXT = 2**20
_SAMPLE_LINES = 200
# These would pass for tables, with their counts and vertices as edges.
_LOOKALIKES = {
    "%%matrixmarket": "Matrix Market",
    "*vertices": "Pajek",
    "*network": "Pajek",
    "<": "XML or HTML",
}


class Table(Format):
    """A delimited table or a bare edge list, with an edge in each row."""

    name = "table"
    suffixes = (".csv", ".tsv", ".tab")

    def __init__(self, asked: Iterable[str] = ()) -> None:
        # The columns that options name help to find a header of unusual names.
        self._asked = list(asked)

    def parse(self, file: TextIO) -> EdgeTable:
        check_lines(file)
        start = file.read(_SAMPLE_TEXT) + file.readline()
        file.seek(0)
        _refuse_lookalikes(start)
        lines = [line + "\n" for line in start.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]]
        layout = find_layout(lines, start, self._asked)
        if layout.width < 2:
            raise InputError(
                "No row has two cells. Give the two ends of an edge in each row, separated by commas, "
                f"semicolons, tabs or spaces, or name another {option('format')}."
            )
        notes = [f"Skipped {counted(layout.skipped, 'line')} above the table."] if layout.skipped else []
        header, rows = _read_rows(file, layout, notes)
        columns = rows.columns()
        if header is None:
            first = [text(next(iter(column), "")) for column in columns]
            notes.append(f"There is no header: line {layout.line} ({listed(first, 4)}) is the first edge.")
            columns = [column for column in columns if any(map(str.strip, column))]
            names = [str(at + 1) for at in range(len(columns))]
        else:
            kept = [at for at, name in enumerate(header) if name or any(map(str.strip, columns[at]))]
            names = numbered_repeats([text(header[at]) for at in kept])
            columns = [columns[at] for at in kept]
        return EdgeTable(dict(zip(names, columns, strict=True)), lines=rows.lines, notes=notes)


def _refuse_lookalikes(start: str) -> None:
    opening = start.lstrip()[:20].lower()
    for mark, name in _LOOKALIKES.items():
        if opening.startswith(("<?xml", "<!doctype", "<html") if mark == "<" else mark):
            raise InputError(f"It is {name}, not a table. Save the network as CSV or GraphML.")


def _read_rows(file: TextIO, layout: Layout, notes: list[str]) -> tuple[list[str] | None, Rows]:
    above = layout.line - 1
    records = layout.dialect.rows(islice(file, above, None), after=above)
    header, width = layout.header, layout.width
    if header is not None:
        next(records)
        ahead = list(islice(records, 3))
        records = chain(ahead, records)
        # R leaves its row numbers out of the header. Between commas, a decimal comma looks the same.
        numbered = [(len(row), row[:1]) for _, row in ahead] == [(width + 1, [n]) for n in "123"]
        if numbered and layout.dialect.delimiter != "," and all(row[-1].strip() for _, row in ahead):
            header, width = ["", *header], width + 1
    least = width if header is None else filled(header)
    rows = Rows(width, semicolons=layout.dialect.delimiter == ";")
    unusual = "".join(mark[0] for mark in COMMENT_MARKS) + " \t\xa0"
    comments = 0
    for line, row in records:
        # The empty string is in `unusual` too, so a blank first cell gets the closer look.
        if len(row) != width or row[0][:1] in unusual:
            if not filled(row):
                continue
            if is_comment(row, width):
                comments += 1
                continue
            if filled(row) > width or len(row) < least:
                raise InputError(_misfit(line, row, layout, width))
            row = (row + [""] * width)[:width]
        rows.add(row, line)
    if comments:
        notes.append(f"Skipped {counted(comments, 'comment')} within the table.")
    return header, rows


def _misfit(line: int, row: list[str], layout: Layout, width: int) -> str:
    remedy = "Fill in the missing cells, or delete the line if it is not an edge."
    if len(row) > width:
        delimiter = "a space" if layout.dialect.delimiter == SPACES else repr(layout.dialect.delimiter)
        remedy = f"Put quotes around any cell that holds {delimiter}."
    model = "the header has" if layout.header else "most rows have"
    return (
        f"line {line}: It has {counted(len(row), 'cell')} ({listed(row, 6)}), but {model} {width}. {remedy}"
    )
