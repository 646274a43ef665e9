"""Damage against budget, solve by solve."""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from interdiction._questions.sweep import Failure
from interdiction._reports.text import counted
from interdiction.errors import InputError
from interdiction.plot._canvas import (
    BLUE,
    CHART_INCHES,
    GREY,
    INK,
    NAVY,
    RED,
    axes_or_new,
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
    listed = _checked(outcomes)
    ax = axes_or_new(ax, CHART_INCHES)
    results = sorted((outcome for outcome in listed if isinstance(outcome, Result)), key=_place)
    finite = [result for result in results if math.isfinite(result.value)]
    unproved = [result for result in finite if result.status is not Status.OPTIMAL]
    size = 7 if len(listed) <= 50 else 3.5
    ax.plot(*_series(finite), drawstyle="steps-post", color=BLUE, linewidth=1.3, label="_answers")
    if proved := [result for result in finite if result.status is Status.OPTIMAL]:
        ax.plot(*_series(proved), "o", color=NAVY, markersize=size, label="Proved best")
    if unproved:
        ax.plot(
            *_series(unproved), "o", color=NAVY, markerfacecolor="white", markersize=size, label="Not proved"
        )
    damages = [result.damage for result in finite]
    bounds = _draw_bounds(ax, unproved, ceiling(damages), size * 0.85)
    if cuts := [_place(result) for result in results if math.isinf(result.value)]:
        mark_on_rim(ax, cuts, "Cuts the network", top=True, marker="^", colour=RED, size=size + 2)
    failures = [outcome.budget for outcome in listed if isinstance(outcome, Failure)]
    failed = [budget for budget in failures if math.isfinite(budget)]
    if failures:
        mark_on_rim(ax, failed, "No result", top=False, marker="X", colour=GREY, size=size + 2)

    baselines = {result.baseline for result in results}
    frame(ax, baselines.pop() if len(baselines) == 1 else None, [result.value for result in finite])
    _scale_budgets(ax, [*map(_place, results), *failed])
    top = (max([*damages, *bounds], default=0) or 1) * 1.12
    ax.set_ylim(-0.04 * top, top)
    problems = ", ".join(dict.fromkeys(outcome.problem for outcome in listed))
    set_title(ax, f"{clipped(problems, 50)} at {counted(len(listed), 'budget')}")
    ax.legend(loc="lower right" if cuts or unproved else "best", fontsize=9, framealpha=0.95)
    return ax


def _checked(outcomes: Iterable[Result | Failure]) -> list[Result | Failure]:
    listed = list(outcomes) if isinstance(outcomes, Iterable) else []
    if not listed or not all(isinstance(outcome, Result | Failure) for outcome in listed):
        raise InputError(
            "These are not the outcomes of a sweep. Give a list of one or more Results or Failures."
        )
    return listed


def _place(result: Result) -> float:
    return result.budget if math.isfinite(result.budget) else result.cost


def _series(results: Sequence[Result]) -> tuple[list[float], list[float]]:
    return [_place(result) for result in results], [result.damage for result in results]


def _draw_bounds(ax: Axes, results: Sequence[Result], highest: float, size: float) -> list[float]:
    """Returns the bounds that are in view, as damages."""
    pairs = [(result, abs(result.bound - result.baseline)) for result in results if result.target is None]
    near = [(result, bound) for result, bound in pairs if bound < highest]
    budgets, damages = _series([result for result, _ in near])
    bounds = [bound for _, bound in near]
    if near:
        ax.vlines(budgets, damages, bounds, color=GREY, linewidth=1, zorder=1)
        ax.plot(budgets, bounds, "v", color=INK, markersize=size, zorder=1.5, label="Bound")
    if far := [_place(result) for result, bound in pairs if highest <= bound < math.inf]:
        mark_on_rim(ax, far, "Bound (above the chart)", top=True, marker="v", colour="white", size=size)
    return bounds


def _scale_budgets(ax: Axes, budgets: Sequence[float]) -> None:
    positive = sorted(budget for budget in budgets if budget > 0)
    if positive and positive[-1] > _SPREAD * statistics.median_low(positive):
        formatter = ax.xaxis.get_major_formatter()
        ax.set_xscale("symlog", linthresh=10 ** math.floor(math.log10(positive[0])), linscale=0.4)
        ax.xaxis.set_major_formatter(formatter)
        ax.set_xlabel("Budget (logarithmic)")
