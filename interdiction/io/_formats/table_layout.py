"""Where a delimited table starts, and whether it has a header."""

import re
from collections import Counter
from collections.abc import Collection

import attrs

from interdiction.io._columns import names as usual
from interdiction.io._columns.numbers import looks_numeric
from interdiction.io._files.limits import MAX_COLUMNS, check_size
from interdiction.io._formats.table_dialect import DELIMITERS, SPACES, Dialect, find_quote, likeliest, marked

_Sample = list[tuple[int, list[str]]]
_SEPARATOR_LINE = re.compile(r""""?sep=([^"'\n])"?[,;\t ]*$""", re.IGNORECASE)


@attrs.frozen
class Layout:
    """The table starts at `line_number`, with `header` if it has one, below `skipped` lines of title."""

    dialect: Dialect
    line_number: int
    header: list[str] | None
    width: int
    skipped: int


def is_comment(row: list[str], width: int, dialect: Dialect) -> bool:
    """Whether a row is a comment. One that fits the table needs a space after its mark: #a is a vertex."""
    if not marked(row):
        return False
    after_mark = row[0].strip().lstrip("#%/")[:1]
    spaced = after_mark == " " or (not after_mark and dialect.delimiter == SPACES)
    return spaced or filled(row) < 2 or len(row) != width


def filled(row: list[str]) -> int:
    """The number of cells up to the last that is not blank."""
    return next((at for at in range(len(row), 0, -1) if row[at - 1].strip()), 0)


def find_layout(lines: list[str], text: str, asked: Collection[str]) -> Layout:
    """The layout of a table that starts with these lines and this longer text. Options name `asked`."""
    delimiters: tuple[str, ...] = DELIMITERS
    if declared := _SEPARATOR_LINE.match(lines[0]):
        delimiters = (declared[1],)
        lines = ["\n", *lines[1:]]
    quote = find_quote(text)
    dialects = [Dialect(delimiter, quote) for delimiter in delimiters]
    samples = {dialect: dialect.sample(lines) for dialect in dialects}
    best = likeliest(samples)
    check_size(max((len(row) for _, row in samples[best]), default=0), MAX_COLUMNS, "columns")
    wanted = {usual.key(name) for name in asked if not name.isdecimal()}
    for dialect in sorted(samples, key=lambda dialect: dialect != best):
        if layout := _by_names(dialect, samples[dialect], wanted, lenient=dialect == best):
            return layout
    return _by_shape(best, samples[best], asked)


def _usual_width(sample: _Sample) -> int:
    rows = [row for _, row in sample if not marked(row)] or [row for _, row in sample]
    counts = Counter(len(row) for row in rows)
    return max(counts, key=lambda width: (width > 1, counts[width], width), default=0)


def _by_names(dialect: Dialect, sample: _Sample, wanted: set[str], *, lenient: bool) -> Layout | None:
    """The header is a row that names two ends. A title can say "from A to B", so the best fit wins."""
    found: list[tuple[tuple[bool, bool], Layout]] = []
    for at, (line_number, row) in enumerate(sample):
        words = sum(not looks_numeric(cell) for cell in row[:50])
        if words < 2 or len(row) > MAX_COLUMNS:
            continue
        comment = marked(row)
        named = [cell for cell in row if usual.key(cell) in wanted] if wanted else []
        ends = named if len(named) > 1 else next(iter(usual.end_pairs(row)), None)
        if not ends:
            continue
        body = sample[at + 1 :]
        width = _usual_width(body) or len(row)
        if comment and len(row) >= width:
            row = _without_mark(row, width)
        if _has_row_numbers(row, body, dialect):
            row = ["", *row]
        fits = filled(row) <= width and all(filled(other) <= len(row) for _, other in body[:1])
        above, below = ([other for _, other in part] for part in (sample[:at], body))
        if ends is not named and not _is_header(row, ends, above, below, width):
            continue
        if width < 2 or not (fits or (lenient and not comment)):
            continue
        found.append(((fits, not comment), Layout(dialect, line_number, row, len(row), at)))
    return max(found, key=lambda entry: entry[0])[1] if found else None


def _without_mark(row: list[str], width: int) -> list[str]:
    """A header that is written as a comment. The mark may be a cell of its own."""
    first = row[0].lstrip("#%/ ")
    return row[1:] if not first and len(row) > width else [first, *row[1:]]


def _has_row_numbers(header: list[str], body: _Sample, dialect: Dialect) -> bool:
    """R leaves its row numbers out of the header. Between commas, a decimal comma looks the same."""
    if not body or dialect.delimiter == ",":
        return False
    return all(row[0] == str(n) and filled(row) == len(header) + 1 for n, (_, row) in enumerate(body, 1))


def _is_header(
    row: list[str], ends: Collection[str], above: list[list[str]], body: list[list[str]], width: int
) -> bool:
    """Whether usual names are a header, and not an edge between vertices called u and v."""
    full_above = [r for r in above if filled(r) >= width and not marked(r)]
    if width > 2 and any(looks_numeric(r[-1]) for r in full_above):
        return False
    if not usual.could_be_vertices(ends) or (width > 2 and _text_over_numbers(row, body)):
        return True
    return not (full_above or any(map(looks_numeric, row)) or _recurs(ends, body))


def _recurs(names: Collection[str], body: list[list[str]]) -> bool:
    return any(cell in names for row in body for cell in row[:2] if cell)


def _text_over_numbers(row: list[str], body: list[list[str]]) -> bool:
    if any(map(looks_numeric, row)):
        return False
    below = [other for other in body[:20] if not marked(other)]
    return any(
        2 * sum(looks_numeric(other[at]) for other in below if at < len(other)) > len(below)
        for at, cell in enumerate(row)
        if cell
    )


def _by_shape(dialect: Dialect, sample: _Sample, asked: Collection[str]) -> Layout:
    """Without usual names, a header is text above numbers. Short rows are a title only above a header."""
    width = _usual_width(sample)
    rows = [
        (at, line_number, row)
        for at, (line_number, row) in enumerate(sample)
        if not is_comment(row, width, dialect)
    ]
    rows = [
        (at, line_number, row)
        for at, line_number, row in rows
        if sum(map(bool, row)) > 1 or _is_half_edge(row)
    ]
    if not rows:
        return Layout(dialect, 1, None, 0, 0)
    usual_filled = Counter(filled(row) for *_, row in rows).most_common(1)[0][0]
    at, line_number, row = next(entry for entry in rows if filled(entry[2]) >= usual_filled)
    body = [other for _, other in sample[at + 1 :]]
    names_columns = _text_over_numbers(row, body) and not _recurs(row[:2], body)
    if names_columns or _is_from_pandas(row, body, asked):
        return Layout(dialect, line_number, row, len(row), at)
    at, line_number, _ = rows[0]
    return Layout(dialect, line_number, None, width, at)


def _is_from_pandas(row: list[str], body: list[list[str]], asked: Collection[str]) -> bool:
    """pandas numbers unnamed columns from 0. Without the index's empty cell, that could be an edge."""
    if not row[0]:
        return usual.counts_from(row[1:], 0)
    only_names = bool(body) and not any(looks_numeric(cell) for other in body for cell in other[:2])
    return usual.counts_from(row, 0) and (only_names or "0" in asked)


def _is_half_edge(row: list[str]) -> bool:
    """A title padded with delimiters has its text in the first cell."""
    return len(row) > 1 and not row[0]
