"""How much demand is lost, and where."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from interdiction._reports.numbers import rounded
from interdiction._reports.text import counted, table

if TYPE_CHECKING:
    from interdiction.result import Result

DEMAND_KEYS = ("total_demand", "lost_demand")
_MOST_ROWS = 12


def lost_demand(result: Result) -> dict[str, float] | None:
    """By vertex, the largest first, if the result is about demand."""
    total, rows = map(result.details.get, DEMAND_KEYS)
    if not isinstance(total, int | float) or not isinstance(rows, list):
        return None
    pairs = [row for row in rows if isinstance(row, list) and [*map(type, row)] in ([str, int], [str, float])]
    return {name: float(amount) for name, amount in pairs} if len(pairs) == len(rows) else None


def describe_demand(result: Result) -> list[str]:
    """Nothing, unless the result is about demand."""
    if (lost := lost_demand(result)) is None:
        return []
    total = result.details["total_demand"]
    assert isinstance(total, int | float)
    lines = [f"None of the demand of {rounded(total)[0]} is lost to the attack."]
    if lost:
        whole, part = rounded(total, result.damage)
        lines = [f"Of a demand of {whole}, {part} is lost, at {counted(len(lost), 'vertex')}:"]
        rows = [*zip(lost, rounded(*lost.values()), strict=True)]
        lines += table(("vertex", "lost"), rows[:_MOST_ROWS], text_columns=["vertex"])
        if rest := [*lost.values()][_MOST_ROWS:]:
            lines.append(f"  and {rounded(math.fsum(rest))[0]} at {len(rest):,} more")
    if not math.isclose(total, result.baseline, rel_tol=1e-9):
        lines.append(f"Even without an attack, {rounded(total - result.baseline)[0]} cannot be served.")
    return lines
