"""A table as CSV."""

import csv
import io
import re
from collections.abc import Iterator

from interdiction.io._saving.tables import Cell, Table
from interdiction.io._saving.text import visible
from interdiction.numeric import plain

_FORMULA = re.compile(r"\s*(?:[=@\uff1d\uff20\uff0b\uff0d]|[-+](?!\d+(?:\.\d+)?$))")


def as_csv(table: Table) -> Iterator[str]:
    """The header and the rows."""
    text = io.StringIO()
    bare = all(name.isidentifier() for name in table)
    csv.writer(text, quoting=csv.QUOTE_MINIMAL if bare else csv.QUOTE_ALL, lineterminator="\n").writerow(
        map(_cell, table)
    )
    # Quotes keep a name in one cell where spreadsheets split at semicolons.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerows(map(_cell, row) for row in zip(*table.values(), strict=True))
    yield text.getvalue()


def _cell(value: Cell) -> Cell:
    if isinstance(value, str):
        text = visible(value)
        return "'" + text if _FORMULA.match(text) else text
    if isinstance(value, float):
        return plain(value)
    return "" if value is None else value
