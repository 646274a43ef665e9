"""A problem's own sentences and measures."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from interdiction._reports.numbers import rounded
from interdiction._reports.text import counted, printable, table, upper_first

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
    names, rest = measure.names[:_MOST_ROWS], measure.values[_MOST_ROWS:]
    if measure.flag:
        lines = ["  " + printable(", ".join(names))]
    else:
        rows = zip(names, rounded(*measure.values[:_MOST_ROWS]), strict=True)
        lines = table((noun, "lost" if measure.loss else printable(measure.label)), rows, text_columns=[noun])
    if rest:
        total = f"{rounded(math.fsum(rest))[0]} at " if measure.loss else ""
        lines.append(f"  and {total}{len(rest):,} more")
    return [printable(heading), *lines]
