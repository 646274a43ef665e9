"""A table of trips with a row for each origin and a column for each destination."""

import re
from collections.abc import Callable, Collection

from interdiction._data.columns import MISSING
from interdiction.io._columns import names as usual
from interdiction.io._columns.cells import text
from interdiction.io._columns.numbers import looks_numeric
from interdiction.io._columns.rows import Rows, TextColumn
from interdiction.io._files.limits import check_counts
from interdiction.io.format import EdgeTable

_TOTAL = re.compile("(?:grand|row|col|column)?(?:totals?|sum)|all")


def as_rows(table: EdgeTable, are_known: Callable[[Collection[object]], bool]) -> EdgeTable | None:
    """The same trips with one in each row, or None if the table is not of that kind.

    `are_known` says whether cells all name vertices or zones.
    """
    names, columns = list(table.columns), list(table.columns.values())
    if len(names) < 3 or table.ends is not None or usual.end_pairs(names) or not len(columns[0]):
        return None
    firsts = [text(next(iter(column))) for column in columns]
    # A header of numbers passes for a row. Then its corner is the one cell that names no vertex.
    skipped = int(usual.counts_from(names, 0, 1) and not are_known(firsts[:1]))
    header = firsts if skipped else names
    if not skipped and (usual.counts_from(names, 0, 1) or are_known(names[:1])):
        return None
    labels = [*map(text, columns[0])]
    across = [at for at in range(1, len(header)) if not _TOTAL.fullmatch(usual.key(header[at]))]
    down = [at for at in range(skipped, len(labels)) if not _TOTAL.fullmatch(usual.key(labels[at]))]
    origins, destinations = [labels[at] for at in down], [header[at] for at in across]
    has_corner = skipped and not header[0]
    # A number in the corner is more often a mistyped origin.
    if looks_numeric(header[0]) and (origins != destinations or len(names) == 3):
        return None
    if not (
        has_corner or origins == destinations or (are_known(destinations) and len({*origins}) == len(origins))
    ):
        return None
    check_counts(edges=len(across) * len(down))
    rows = Rows(3, semicolons=isinstance(columns[1], TextColumn) and columns[1].semicolons)
    for column in across:
        cells = [*map(text, columns[column])]
        for row in down:
            amount = "0" if cells[row].lower() in MISSING - {"#n/a"} else cells[row]
            rows.add(
                [labels[row], header[column], amount], row + 1 if table.lines is None else table.lines[row]
            )
    found = dict(zip(("origin", "destination", "amount"), rows.columns(), strict=True))
    return EdgeTable(found, lines=rows.line_numbers)
