"""Damage against the attacker's budget or the defender's, solve by solve."""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from interdiction._reports.text import counted
from interdiction.curves import Curve, CurvePoint, Failure
from interdiction.errors import InputError
from interdiction.hardening import Hardening
from interdiction.plot._canvas import (
    BLUE,
    CHART_INCHES,
    GREY,
    INK,
    NAVY,
    RED,
    axes_or_new,
    brief,
    clipped,
    set_title,
)
from interdiction.plot._chart import ceiling, frame, mark_on_rim
from interdiction.result import Result, Status

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# If the largest budget is this many times the middle one, most would crowd the left edge of a linear scale.
_SPREAD = 8


def draw_sweep(outcomes: Iterable[Result | Failure], ax: Axes | None = None) -> Axes:
    """Draw the damage at each budget of a `sweep`, with the bounds of the answers that are not proved.

    Cuts lie on the top edge and failures on the bottom edge. An answer without a budget lies at its cost.
    """
    curve = Curve.of_outcomes(outcomes)
    if curve is None or curve.hardenings:
        raise InputError(
            "These are not the outcomes of a sweep. Give a list of one or more Results or Failures."
        )
    ax = axes_or_new(ax, CHART_INCHES)
    finite, unproved = _draw_points(ax, curve)
    damages = [point.damage for point in finite]
    highest = ceiling(damages)
    asked = [at for at in unproved if at.attack and at.attack.target is None]
    damages += _draw_bounds(ax, curve, [at for at in asked if _bound(at) < highest], "v")
    far = [at for at in asked if highest <= _bound(at) < math.inf]
    cuts = [at for at in curve.solved if math.isinf(at.value)]
    _draw_rim(ax, curve, ("Bound (above the chart)", far, "v", "white"), ("Cuts the network", cuts, "^", RED))

    baselines = {point.baseline for point in curve.solved}
    frame(ax, baselines.pop() if len(baselines) == 1 else None, [at.value for at in finite], curve.wording)
    _scale_budgets(ax, [*filter(math.isfinite, map(_place, curve.points))])
    _make_room(ax, damages)
    set_title(ax, f"{clipped(curve.problem, 50)} at {counted(len(curve.points), 'budget')}")
    ax.legend(loc="lower right" if cuts or unproved else "best", fontsize=9, framealpha=0.95)
    return ax


def draw_defences(outcomes: Iterable[Hardening | Failure], ax: Axes | None = None) -> Axes:
    """Draw the damage that is left at each defence of `sweep_defences`, with bounds where it is not proved.

    Cuts lie on the top edge and failures on the bottom edge. A defence without a limit lies at its cost.
    """
    curve = Curve.of_outcomes(outcomes)
    if curve is None or not curve.hardenings:
        raise InputError("These are not the outcomes of sweep_defences. Give a list with a Hardening in it.")
    results = curve.hardenings
    first = results[0]
    ax = axes_or_new(ax, CHART_INCHES)
    finite, unproved = _draw_points(ax, curve)
    damages = [point.damage for point in finite] + _draw_bounds(ax, curve, unproved, "^")
    undefended = max(each.undefended_attack.damage for each in results)
    label = "Undefended"
    if any(each.attack.gap for each in results):
        # The points are then only limits. Beside an attack that was found, they could make a defence look
        # harmful.
        undefended = max(abs(each.undefended_attack.bound - each.baseline) for each in results)
        label = "Undefended, at worst"
    if math.isfinite(undefended):
        ax.axhline(undefended, color=RED, linestyle="--", linewidth=1, zorder=1, label=label)
        damages.append(undefended)
    cuts = [at for at in curve.solved if math.isinf(at.value)]
    sure, unsure = [at for at in cuts if not at.gap], [at for at in cuts if at.gap]
    _draw_rim(
        ax, curve, ("No defence prevents a cut", sure, "^", RED), ("A cut may be left", unsure, "^", "white")
    )

    values = [
        value for each in results if math.isfinite(each.value) for value in (each.value, each.undefended)
    ]
    frame(ax, first.baseline, values, curve.wording)
    ax.set(xlabel="Defence budget", ylabel="Damage of the worst attack")
    _make_room(ax, damages)
    attack = f"an attack budget of {brief(first.budget)}" if math.isfinite(first.budget) else "any attack"
    set_title(ax, f"Hardening for {clipped(first.problem, 50)}, against {attack}")
    ax.legend(loc="lower left", fontsize=9, framealpha=0.95)
    return ax


def _place(point: CurvePoint) -> float:
    return point.amount if math.isfinite(point.amount) else point.cost


def _bound(point: CurvePoint) -> float:
    return abs(point.bound - point.baseline)


def _series(points: Sequence[CurvePoint]) -> tuple[list[float], list[float]]:
    return [*map(_place, points)], [point.damage for point in points]


def _size(curve: Curve) -> float:
    return 7 if len(curve.points) <= 50 else 3.5


def _draw_points(ax: Axes, curve: Curve) -> tuple[list[CurvePoint], list[CurvePoint]]:
    """Returns the points of finite value, and those of them that are not proved."""
    finite = sorted((point for point in curve.solved if math.isfinite(point.value)), key=_place)
    proved = [point for point in finite if point.status == Status.OPTIMAL and not point.gap]
    unproved = [point for point in finite if point.status != Status.OPTIMAL or point.gap]
    ax.plot(*_series(finite), drawstyle="steps-post", color=BLUE, linewidth=1.3, label="_answers")
    for label, some, face in (("Proved best", proved, NAVY), ("Not proved", unproved, "white")):
        if some:
            ax.plot(
                *_series(some), "o", color=NAVY, markerfacecolor=face, markersize=_size(curve), label=label
            )
    return finite, unproved


def _draw_bounds(ax: Axes, curve: Curve, points: Sequence[CurvePoint], marker: str) -> list[float]:
    """Returns the bounds, as damages."""
    places, damages = _series(points)
    bounds = [*map(_bound, points)]
    if points:
        ax.vlines(places, damages, bounds, color=GREY, linewidth=1, zorder=1)
        ax.plot(places, bounds, marker, color=INK, markersize=0.85 * _size(curve), zorder=1.5, label="Bound")
    return bounds


def _draw_rim(ax: Axes, curve: Curve, *on_top: tuple[str, Sequence[CurvePoint], str, str]) -> None:
    """Each (label, points, marker, colour) on the top edge, and the failures on the bottom edge."""
    failures = [point for point in curve.points if isinstance(point.outcome, Failure)]
    for label, some, marker, colour in (*on_top, ("No result", failures, "X", GREY)):
        if some:
            places = [*filter(math.isfinite, map(_place, some))]
            top = some is not failures
            mark_on_rim(ax, places, label, top=top, marker=marker, colour=colour, size=_size(curve) + 2)


def _make_room(ax: Axes, damages: Sequence[float]) -> None:
    top = (max(damages, default=0) or 1) * 1.12
    ax.set_ylim(-0.04 * top, top)


def _scale_budgets(ax: Axes, budgets: Sequence[float]) -> None:
    positive = sorted(budget for budget in budgets if budget > 0)
    if positive and positive[-1] > _SPREAD * statistics.median_low(positive):
        formatter = ax.xaxis.get_major_formatter()
        ax.set_xscale("symlog", linthresh=10 ** math.floor(math.log10(positive[0])), linscale=0.4)
        ax.xaxis.set_major_formatter(formatter)
        ax.set_xlabel("Budget (logarithmic)")
