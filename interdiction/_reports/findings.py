"""A problem's own sentences and measures."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from interdiction._data.labels import is_bare
from interdiction._reports.numbers import rounded
from interdiction._reports.text import Place, counted, printable, table, upper_first

if TYPE_CHECKING:
    from interdiction.findings import Measure
    from interdiction.result import Result

_MOST_ROWS = 12


def describe_findings(result: Result) -> list[str]:
    """In the order that the problem gave them."""
    lines: list[str] = []
    for each in result.findings:
        if isinstance(each, str):
            lines.append(printable(each))
        elif each.prominent and each.names:
            if lines:
                lines.append("")
            lines += _measure(each)
    return lines


def _measure(measure: Measure) -> list[str]:
    noun = "vertex" if measure.on == "vertices" else "edge"
    heading = measure.heading or f"{upper_first(measure.label)}, at {counted(len(measure.names), noun)}:"
    rows = _rows(measure)
    rest = [value for at, value in enumerate(measure.values) if at not in rows]
    if measure.loss and measure.heading is None:
        heading = f"{heading[:-1]}, {rounded(math.fsum(measure.values))[0]} in all:"
    if not rows:
        return [printable(heading).removesuffix(":") + "."]
    if measure.flag:
        lines = ["  " + printable(", ".join(rows.values()))]
    else:
        cells = zip(rows.values(), rounded(*(measure.values[at] for at in rows)), strict=True)
        places: list[Place] = [
            ("vertex", measure.names[at]) if measure.on == "vertices" else ("edge", measure.positions[at])
            for at in rows
        ]
        header = noun, "lost" if measure.loss else printable(measure.label)
        lines = table(header, cells, text_columns=[noun], places=places)
    if rest:
        total = f"{rounded(math.fsum(rest))[0]} at " if measure.loss else ""
        lines.append(f"  and {total}{len(rest):,} more")
    return [printable(heading), *lines]


def _rows(measure: Measure) -> dict[int, str]:
    """The first few labels, by their places in the measure. A list of only bare ids is left to the files.

    Of the many edges of one street, the first stands for all.
    """
    rows: dict[int, str] = {}
    for at, label in enumerate(measure.labels or measure.names[:_MOST_ROWS]):
        is_repeat = label in rows.values() and measure.on == "edges" and label != measure.names[at]
        if len(rows) < _MOST_ROWS and not is_repeat:
            rows[at] = label
    return {} if all(map(is_bare, rows.values())) else rows
