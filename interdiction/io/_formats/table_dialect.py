"""How a delimited table splits into rows and cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, islice

import attrs

from interdiction.errors import InputError
from interdiction.io._columns.numbers import looks_numeric
from interdiction.io._files.limits import MAX_LINE

SPACES = " "
# A comma may be a decimal mark and a space may be part of a name, so they come last.
DELIMITERS = ("\t", ";", "|", ",", SPACES)
_COMMENT_MARK = re.compile(r"\s*(?:#|%|//)(?!\d)")
_QUOTED_CELL = re.compile(
    r"""(?<![^,;\t| \n])(?:(")[^"]*+(?:""[^"]*+)*+"|(')[^'\n]*+(?:''[^'\n]*+)*+')(?![^,;\t| \n])"""
)


@attrs.frozen
class Dialect:
    """A delimiter and a quote. `SPACES` stands for any run of spaces and tabs."""

    delimiter: str
    quote: str

    def batches(
        self, lines: Iterable[str], *, after: int = 0, size: int = 500
    ) -> Iterator[tuple[Sequence[int], list[list[str]]]]:
        """Batches of rows and the lines that they start on, where `after` lines came before these."""
        # The limit is global, and the default is too low for the geometry of a long line.
        csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE))
        reader = csv.reader(
            self._trimmed(lines),
            delimiter=self.delimiter,
            quotechar=self.quote,
            skipinitialspace=True,
            strict=True,
        )
        while True:
            first = after + reader.line_num + 1
            rows: list[list[str]] = []
            try:
                rows.extend(islice(reader, size))
            except csv.Error as error:
                raise InputError(
                    f"line {first + sum(map(_height, rows))}: A cell opens with {self.quote} but does not "
                    f"end with it ({error}). Close the quote, and double any quote within a cell."
                ) from None
            if not rows:
                return
            spanned = range(first, after + reader.line_num + 1)
            if len(spanned) == len(rows):
                yield spanned, rows
            else:
                yield list(accumulate(map(_height, rows[:-1]), initial=first)), rows

    def sample(self, lines: list[str]) -> list[tuple[int, list[str]]]:
        """The rows that are not blank, trimmed. A line with a stray quote, as a title may be, is one cell."""
        found: list[tuple[int, list[str]]] = []
        done = 0
        while done < len(lines):
            line_number = done + 1
            try:
                _, (row,) = next(self.batches(lines[done:], size=1))
                done += _height(row)
            except InputError:
                row = [lines[done]]
                done += 1
            cells = [cell.strip() for cell in row]
            if any(cells):
                found.append((line_number, cells))
        return found

    def _trimmed(self, lines: Iterable[str]) -> Iterator[str]:
        if self.delimiter == SPACES:
            return (line.replace("\t", " ").strip() + "\n" for line in lines)
        quote, padded = self.quote, self.quote + " "
        cell = re.compile(f"({quote}[^{quote}]*{quote})(?: +(?={re.escape(self.delimiter)}|$))?")
        return (cell.sub(r"\1", line) if padded in line else line for line in lines)


def marked(row: list[str]) -> bool:
    """Whether a row starts as a comment does. #1 is a name."""
    return bool(_COMMENT_MARK.match(row[0]))


def _height(row: list[str]) -> int:
    return 1 + sum(cell.count("\n") for cell in row)


def find_quote(text: str) -> str:
    """The quote that more cells are wrapped in. The apostrophe of 's-Hertogenbosch wraps nothing."""
    if "'" not in text:
        return '"'
    counts = Counter(double or single for double, single in _QUOTED_CELL.findall(text))
    return "'" if counts["'"] > counts['"'] else '"'


def likeliest(samples: dict[Dialect, list[tuple[int, list[str]]]]) -> Dialect:
    """The dialect that splits these rows best, for a table whose header does not show it."""
    if len(samples) == 1:
        return next(iter(samples))
    rows = {
        dialect.delimiter: [row for _, row in sample if not marked(row)] or [row for _, row in sample]
        for dialect, sample in samples.items()
    }
    by_delimiter = {dialect.delimiter: dialect for dialect in samples}
    shares = {
        mark: sum(len(row) > 1 for row in found) / max(len(found), 1)
        for mark, found in rows.items()
        if mark != SPACES
    }
    best = max(shares, key=shares.__getitem__)
    spaced = rows[SPACES]
    # "a b 1,5" has a decimal comma, and "1 2<tab>3" has three cells.
    regular = len({len(row) for row in spaced}) == 1 and not any(
        mark in cell for row in spaced for cell in row[:2] if SPACES not in cell for mark in DELIMITERS
    )
    numeric = regular and all(len(row) > 2 and all(map(looks_numeric, row[2:])) for row in spaced)
    widths = {len(row) for row in rows[best]}
    misfits = (numeric and (best == "," or widths == {2})) or (regular and len(widths) > 1)
    return by_delimiter[SPACES if shares[best] < 0.5 or misfits else best]
