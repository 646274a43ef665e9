"""A sweep as a table."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from interdiction._reports.numbers import Rounding
from interdiction._reports.results import noun_in
from interdiction._reports.text import counted, percent, table
from interdiction.numeric import shown

if TYPE_CHECKING:
    from interdiction._questions.sweep import Failure
    from interdiction.network import Edge
    from interdiction.result import Item, Result

MOST_NAMED_EDGES = 6
_MOST_NAMED_VERTICES = 2


def describe_sweep(outcomes: Sequence[Result | Failure], results: Sequence[Result]) -> str:
    """A row for each of the outcomes, of which `results` are those that did not fail."""
    cost = Rounding(number for result in results for number in (result.cost, result.budget))
    value = Rounding(number for result in results for number in (result.value, result.baseline))
    damage = Rounding(result.damage for result in results)
    cells = {
        id(result): [
            *(cost(result.cost), value(result.value), damage(result.damage), percent(result.gap)),
            *(result.status, _removed(result), _cut_off(result)),
        ]
        for result in results
    }
    rows = [
        [shown(outcome.budget), *(cells.get(id(outcome)) or ["", "", "", "", "failed", str(outcome), ""])]
        for outcome in outcomes
    ]
    header = ["budget", "cost", "value", "damage", "gap", "status", "removed"]
    header += ["cut off"] * any(result.cut_off for result in results)
    lines = table(header, rows, text_columns=header[5:])
    if any(
        len(result.removed) > MOST_NAMED_EDGES or sum(map(len, result.cut_off)) > _MOST_NAMED_VERTICES
        for result in results
    ):
        lines += ["", "--json and --output name them all."]
    return "\n".join(lines)


def in_brief(positions: Sequence[int], edges: Sequence[Edge], items: Sequence[Item], noun: str) -> str:
    """A few by name, or else their number."""
    if len(positions) > MOST_NAMED_EDGES:
        return counted(len(positions), noun)
    names = [edge.id or f"{edge.tail}-{edge.head}" for edge in edges]
    return ", ".join(names or [item.name for item in items] or map(str, positions))


def _removed(result: Result) -> str:
    return in_brief(result.removed, result.edges, result.items, noun_in(result))


def _cut_off(result: Result) -> str:
    names = [name for piece in result.cut_off for name in piece]
    return ", ".join(names) if len(names) <= _MOST_NAMED_VERTICES else f"{len(names):,} vertices"
