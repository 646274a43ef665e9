"""A sweep and a front as tables."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from interdiction._data.labels import is_bare
from interdiction._reports.leads import lead_of_result
from interdiction._reports.numbers import Rounding, rounded
from interdiction._reports.results import describe_tried
from interdiction._reports.selection import MOST_NAMED
from interdiction._reports.text import MOST_ROWS, Report, counted, flag_of, percent, plural, printable, table
from interdiction.numeric import shown

if TYPE_CHECKING:
    from interdiction.curves import Curve, CurvePoint, Front

_MOST_NAMED_VERTICES = 2


def describe_curve(
    curve: Curve, third: str, numbers: Callable[[CurvePoint], tuple[str, str]], notes: Sequence[str] = ()
) -> list[str]:
    """A row for each point, over the notes. `numbers` gives its value, and the column called `third`."""
    cost = Rounding(number for point in curve.solved for number in (point.cost, point.amount))
    rows = []
    is_shortened = False
    for point in curve.points:
        if point.chosen is None or point.attack is None:
            rows.append([shown(point.amount), "", "", "", "", point.status, str(point.outcome), ""])
            continue
        lost = []
        if point.attack is point.outcome:
            lost = [point.attack.labels.get(name, name) for part in point.attack.cut_off for name in part]
        many = len(lost) > _MOST_NAMED_VERTICES or any(map(is_bare, lost))
        if many or len(point.chosen.positions) > MOST_NAMED:
            is_shortened = True
        row = [shown(point.amount), cost(point.cost), *numbers(point), percent(point.gap), point.status]
        rows.append(
            [*row, point.chosen.in_brief(), counted(len(lost), "vertex") if many else ", ".join(lost)]
        )
    header = [curve.amount, "cost", printable(curve.wording.value), third, "gap", "status", curve.done]
    if any(row[-1] for row in rows):
        header.append("cut off")
    else:
        rows = [row[:-1] for row in rows]
    if is_shortened:
        notes = [*notes, "--json and --output name them all."]
    lines = table(header, rows, text_columns=header[5:])
    return [*lines, "", *notes] if notes else lines


def describe_sweep(curve: Curve) -> Report:
    """What each budget buys. The value of a cut says nothing, so the problem's own sentences follow."""
    value = Rounding(number for point in curve.solved for number in (point.value, point.baseline))
    damage = Rounding(point.damage for point in curve.solved)
    cuts = [point.attack for point in curve.points if point.attack and point.status == "disconnected"]
    notes = []
    for cut in cuts:
        if sentences := [each for each in cut.findings if isinstance(each, str)]:
            notes.append(f"At a budget of {shown(cut.budget)}: {printable(' '.join(sentences))}")
    notes += [
        f"At a budget of {shown(point.amount)}: This is the worst found. {tried}"
        for point in curve.points
        if point.attack
        for tried in describe_tried(point.attack)
    ]
    lines = describe_curve(curve, "damage", lambda at: (value(at.value), damage(at.damage)), notes)
    attacks = [point.attack for point in curve.points if point.attack is not None]
    lead = lead_of_result(max(attacks, key=lambda each: each.budget)) if attacks else ()
    return Report(lines, curve.wording.assumptions, lead)


def describe_front(front: Front, most_rows: int | None = MOST_ROWS) -> Report:
    """The corners of a front as a table."""
    points = front.points
    places = list(range(len(points)))
    if most_rows is not None and len(points) > most_rows:
        # The cheap end matters most, so it is shown in full, and the rest ever more thinly.
        dense = most_rows // 2
        growth = ((len(points) - 1) / dense) ** (1 / (most_rows - dense - 1))
        places = sorted({*range(dense), *(round(dense * growth**step) for step in range(most_rows - dense))})
    listed = [points[place] for place in places]
    columns = (
        rounded(*(point.cost for point in listed)),
        rounded(*(point.value for point in listed)),
        rounded(*(abs(point.value - front.baseline) for point in listed)),
        [f"{len(point.removed):,}" for point in listed],
    )
    rows = list(zip(*columns, strict=True))
    state = "proved" if front.proved else "not proved"
    lines = [
        f"The front of {front.problem}: {counted(len(points), 'corner')}, {state}, in {front.seconds:.2f} s",
        "",
    ]
    lines += [*table(("cost", printable(front.wording.value), "damage", plural(front.item_noun)), rows), ""]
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
        cost = Rounding([front.cut_cost, points[-1].cost])(front.cut_cost, up=True)
        lines.append(f"A budget of {cost} cuts the network, so the front ends below that.")
        if (field := front.wording.cut_price) is not None:
            lines.append(f"To go beyond it, put a price on cuts with {flag_of(printable(field))}.")
    return Report(lines, front.wording.assumptions)
