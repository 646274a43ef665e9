"""Results and fronts in plain words."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from interdiction._reports.text import counted, percent, printable, table
from interdiction.numeric import shown

if TYPE_CHECKING:
    from interdiction._questions.front import Front
    from interdiction.network import Edge
    from interdiction.result import Json, Result

MOST_ROWS = 50
_MOST_ENTRIES = 12


def describe_result(result: Result, most_rows: int | None = MOST_ROWS) -> str:
    """The report of a solve."""
    lines = [f"{result.problem} by {result.strategy}: {result.status}, in {result.seconds:.2f} s", ""]
    lines += [_removal(result), *_edges(result, most_rows), "", _effect(result), *_quality(result)]
    details = [line for key, value in result.details.items() for line in _detail(key, value)]
    return "\n".join([*lines, "", *details] if details else lines)


def describe_front(front: Front, most_rows: int | None = MOST_ROWS) -> str:
    """The corners of a front as a table."""
    points = front.points
    places = list(range(len(points)))
    if most_rows is not None and len(points) > most_rows:
        # The cheap end matters most, so it is shown in full, and the rest ever more thinly.
        dense = most_rows // 2
        growth = ((len(points) - 1) / dense) ** (1 / (most_rows - dense - 1))
        places = sorted({*range(dense), *(round(dense * growth**step) for step in range(most_rows - dense))})
    rows = [
        (
            shown(point.cost),
            shown(point.value),
            shown(abs(point.value - front.baseline)),
            f"{len(point.removed):,}",
        )
        for point in map(points.__getitem__, places)
    ]
    state = "proved" if front.proved else "not proved"
    lines = [
        f"The front of {front.problem}: {counted(len(points), 'corner')}, {state}, in {front.seconds:.2f} s",
        "",
    ]
    lines += [*table(("cost", "value", "damage", "edges"), rows), ""]
    if len(rows) < len(points):
        lines.append(f"{len(rows)} of the corners are shown. --json has them all.")
    if front.proved:
        lines.append(
            "Each corner is the best removal at its cost. Between two, solve for the budget you have."
        )
    else:
        lines.append(
            "Each corner is a real removal, but better ones may exist. A longer --time-limit may prove them."
        )
    if front.cut_cost is not None:
        lines.append(f"A budget of {shown(front.cut_cost)} cuts the network, so the front ends below that.")
    return "\n".join(lines)


def edge_table(edges: Sequence[Edge], **more: Sequence[str]) -> list[str]:
    """Edges by name, with any further columns."""
    columns = {
        "edge": [str(edge.index) for edge in edges],
        "id": [edge.id or "" for edge in edges],
        "from": [edge.tail for edge in edges],
        "to": [edge.head for edge in edges],
        "weight": [shown(edge.weight) for edge in edges],
        "cost": ["protected" if math.isinf(edge.cost) else shown(edge.cost) for edge in edges],
        **more,
    }
    columns = {name: cells for name, cells in columns.items() if any(cells)}
    return table(
        list(columns), zip(*columns.values(), strict=True), text_columns=("id", "from", "to", "replacement")
    )


def _removal(result: Result) -> str:
    if not result.removed:
        return "Remove nothing."
    within = f" of the budget of {shown(result.budget)}" if math.isfinite(result.budget) else ""
    return f"Remove {counted(len(result.removed), 'edge')}, at a cost of {shown(result.cost)}{within}:"


def _edges(result: Result, most_rows: int | None) -> list[str]:
    if not result.removed:
        return []
    positions = "  " + ", ".join(map(str, result.removed[:most_rows]))
    lines = edge_table(result.edges[:most_rows]) if result.edges else [positions]
    hidden = len(result.removed[most_rows:]) if most_rows is not None else 0
    return [*lines, f"  and {hidden:,} more"] if hidden else lines


def _effect(result: Result) -> str:
    if result.status == "disconnected":
        advice = "\nTo weigh cuts against each other, put a price on them with --penalty (penalty=)."
        return (
            f"This cuts the network: the value was {shown(result.baseline)}, and now there is no solution."
            + (advice if "penalty" in result.details else "")
        )
    if result.details.get("exact") is False:
        return (
            "The operator was not solved exactly. The proved end of its range goes from "
            f"{shown(result.baseline)} to {shown(result.value)}."
        )
    if not result.damage:
        return f"The value stays at {shown(result.baseline)}."
    share = f" ({percent(result.damage / abs(result.baseline))})" if result.baseline else ""
    verb = "rises" if result.value > result.baseline else "falls"
    before, after, damage = map(shown, (result.baseline, result.value, result.damage))
    return f"The value {verb} from {before} to {after}, by {damage}{share}."


def _quality(result: Result) -> list[str]:
    if result.target is not None:
        goal = (
            "cuts the network"
            if math.isinf(result.target)
            else f"reaches the target of {shown(result.target)}"
        )
        if result.gap == 0:
            return [f"This is proved cheapest: nothing that costs less {goal}."]
        return [
            f"Nothing that costs less than {shown(result.bound)} {goal}: "
            f"at most {percent(result.gap)} can be saved."
        ]
    if result.status == "disconnected":
        return []
    if result.status == "optimal":
        return ["This is proved best: no removal within the budget does more damage."]
    if math.isinf(result.bound):
        lines = ["A better removal may exist: no bound was proved."]
    else:
        lines = [
            f"A better removal may exist, but none takes the value beyond {shown(result.bound)}.",
            f"So this one falls short of the greatest damage by at most {percent(result.gap)}.",
        ]
    if result.guarantee is not None:
        lines.append(
            f"By the strategy's theorem, the best value is within a factor {shown(result.guarantee)} of it."
        )
    return lines


def _detail(key: str, value: Json) -> list[str]:
    label = printable(key).replace("_", " ").capitalize()
    if value is None:
        return []
    if isinstance(value, list | tuple) and value and all(isinstance(entry, list | tuple) for entry in value):
        lines = [f"{label} ({len(value):,}):", *(f"  {_brief(entry)}" for entry in value[:_MOST_ENTRIES])]
        return [*lines, f"  and {len(value) - _MOST_ENTRIES:,} more"] if value[_MOST_ENTRIES:] else lines
    return [f"{label}: {_brief(value)}"]


def _brief(value: Json) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return shown(value)
    if isinstance(value, Mapping):
        return _brief([f"{key} {_brief(entry)}" for key, entry in value.items()])
    if isinstance(value, str) or not isinstance(value, Sequence):
        return printable(str(value))
    more = f" and {len(value) - _MOST_ENTRIES:,} more" if len(value) > _MOST_ENTRIES else ""
    # Between commas, a number cannot have commas of its own.
    entries = (
        _brief(entry).replace(",", "") if isinstance(entry, int | float) else _brief(entry)
        for entry in value[:_MOST_ENTRIES]
    )
    return (", ".join(entries) or "none") + more
