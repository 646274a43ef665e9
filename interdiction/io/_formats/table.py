"""Delimited tables and bare edge lists."""

import re
from collections.abc import Iterable
from itertools import islice
from operator import itemgetter
from typing import TextIO

from interdiction._reports.text import counted
from interdiction.errors import InputError
from interdiction.io._columns.cells import text
from interdiction.io._columns.names import counts_from, end_pairs, numbered_repeats
from interdiction.io._columns.numbers import looks_numeric
from interdiction.io._columns.rows import Rows, TextColumn
from interdiction.io._files.limits import check_lines
from interdiction.io._files.messages import Doubt, listed, option
from interdiction.io._formats.table_dialect import SPACES
from interdiction.io._formats.table_heading import heed_heading, is_count_line
from interdiction.io._formats.table_layout import Layout, filled, find_layout, is_comment
from interdiction.io.format import EdgeTable, Format

_SAMPLE_TEXT = 2**20
_SAMPLE_LINES = 200
_LARGEST_MATRIX = 500
# Among first cells, each after a NUL: one that may start a blank row or a comment.
_UNUSUAL = re.compile(r"\0(?:[\0\s#%/]|$)")
# These would pass for tables, with their counts and vertices as edges.
_LOOKALIKES = {
    "Matrix Market": ("%%matrixmarket",),
    "Pajek": ("*vertices", "*network"),
    "XML or HTML": ("<?xml", "<!doctype", "<html"),
}


class Table(Format):
    """A delimited table or a bare edge list, with an edge in each row."""

    name = "table"
    suffixes = (".csv", ".tsv", ".tab")

    def __init__(self, asked: Iterable[str] = (), of: str = "edges") -> None:
        # The columns that options name help to find a header of unusual names.
        self._asked, self._of = list(asked), of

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
        header = layout.header
        rows = _read_rows(file, layout, notes)
        columns = rows.columns()
        if self._of != "trips":
            _refuse_matrix(header, columns)
        if header is None:
            notes.append(_no_header(columns, layout.line_number))
            while len(columns) > 2 and not any(map(str.strip, columns[-1])):
                columns.pop()
            names = [str(at + 1) for at in range(len(columns))]
        else:
            kept = [at for at, name in enumerate(header) if name or any(map(str.strip, columns[at]))]
            if counts_from(header, 0):
                notes.append(f"Line {layout.line_number} ({listed(header, 4)}) is taken as the header.")
            names = numbered_repeats([text(header[at]) for at in kept])
            columns = [columns[at] for at in kept]
        table = EdgeTable(dict(zip(names, columns, strict=True)), lines=rows.line_numbers, notes=notes)
        return heed_heading(table, lines[: layout.line_number - 1], headed=header is not None)


def _no_header(columns: list[TextColumn], line_number: int) -> str:
    first = [text(next(iter(column), "")) for column in columns]
    note = f"There is no header: line {line_number} ({listed(first, 4)}) is the first edge."
    below = (cell for column in columns[:2] for cell in islice(column, 1, None))
    if len(first) > 2 and counts_from(first, 0):
        return Doubt(f"{note} If it is a header, give 0 to {option('from')}.")
    if is_count_line([*filter(None, first)], columns, skip=1):
        return Doubt(f"{note} If it only counts the vertices and the edges, put '# ' before it.")
    if len(columns[0]) < 2 or any(map(looks_numeric, first)):
        return note
    if not end_pairs(first) and any(text(cell) in first for cell in below):
        return note
    return Doubt(f"{note} If it is a header, name its columns with {option('from')} and {option('to')}.")


def _refuse_lookalikes(start: str) -> None:
    opening = start.lstrip()[:20].lower()
    for name, marks in _LOOKALIKES.items():
        if opening.startswith(marks):
            raise InputError(f"It is {name}, not a table. Save the network as CSV or GraphML.")


def _refuse_matrix(header: list[str] | None, columns: list[TextColumn]) -> None:
    height = len(columns[0]) + 1 if header else len(columns[0])
    if height != len(columns) or not 3 <= height <= _LARGEST_MATRIX:
        return
    rows = [header] if header else []
    rows += [[*map(text, row)] for row in zip(*columns, strict=True)]
    mirrored = [*map(list, zip(*rows, strict=True))]
    hollow = all(rows[at][at] in ("", "0", "0.0") for at in range(len(rows)))
    named_alike = not rows[0][0] and rows[0] == mirrored[0]
    if hollow and (rows == mirrored or named_alike):
        raise InputError("It is a matrix of distances. Give an edge in each row, below: from,to,weight.")


def _read_rows(file: TextIO, layout: Layout, notes: list[str]) -> Rows:
    width = layout.width
    least = width if layout.header is None else filled(layout.header)
    above = layout.line_number - 1
    rows = Rows(width, semicolons=layout.dialect.delimiter == ";")
    comments = edge_like = 0
    short_first: list[str] = []
    for line_numbers, batch in layout.dialect.batches(islice(file, above, None), after=above):
        if layout.header is not None and line_numbers[0] == layout.line_number:
            line_numbers, batch = line_numbers[1:], batch[1:]
        if _are_plain(batch, width):
            rows.extend(batch, line_numbers)
            continue
        for line_number, row in zip(line_numbers, batch, strict=True):
            if not filled(row):
                continue
            if is_comment(row, width, layout.dialect):
                comments += 1
                if filled(row) == width and layout.dialect.delimiter != SPACES:
                    edge_like = edge_like or line_number
            elif line_number == layout.line_number and len(row) < least and all(map(str.isdecimal, row)):
                short_first = row
            elif filled(row) > width or len(row) < least:
                raise InputError(_misfit(line_number, row, layout))
            else:
                rows.add((row + [""] * width)[:width], line_number)
    if short_first:
        if not is_count_line(short_first, rows.columns(), skip=0):
            raise InputError(_misfit(layout.line_number, short_first, layout))
        note = (
            f"Line {layout.line_number} ({listed(short_first)}) is taken to count the vertices and the edges."
        )
        notes.append(Doubt(f"{note} If it is an edge, fill in its missing cells."))
    if comments:
        notes.append(f"Skipped {counted(comments, 'comment')} within the table.")
    if edge_like:
        notes.append(
            Doubt(f"Line {edge_like} was skipped as a comment. If it is an edge, take out its mark.")
        )
    return rows


def _are_plain(rows: list[list[str]], width: int) -> bool:
    """Whether all the rows have this width, and none could be blank or a comment."""
    if set(map(len, rows)) != {width}:
        return False
    return not _UNUSUAL.search("\0".join(["", *map(itemgetter(0), rows)]))


def _misfit(line_number: int, row: list[str], layout: Layout) -> str:
    width = layout.width
    remedy = "Fill in the missing cells, or put '# ' before the line if it is a comment."
    if len(row) > width:
        delimiter = "a space" if layout.dialect.delimiter == SPACES else repr(layout.dialect.delimiter)
        remedy = f"Put quotes around any cell that holds {delimiter}."
    model = "the header has" if layout.header else "most rows have"
    cells = f"{counted(len(row), 'cell')} ({listed(row, 6)})"
    return f"line {line_number}: It has {cells}, but {model} {width}. {remedy}"
