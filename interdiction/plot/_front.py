"""Damage against budget: the front, the bound and an answer."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from interdiction._front import Front
from interdiction._text import counted
from interdiction.arrays import FloatArray
from interdiction.errors import InputError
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
from interdiction.plot._chart import direction, frame, mark_on_rim, plain_ticks
from interdiction.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# In multiples of the budget: how far a front may run before the view narrows, and the view's width then.
_FAR = 6
_NEAR = 3
_MOST_MARKED_CORNERS = 120


def draw_front(front: Front, result: Result | None = None, ax: Axes | None = None) -> Axes:
    """Draw damage against budget: the front's corners, the line that no removal passes, and an answer.

    If the front runs far beyond the answer, the axes show the part around the answer, and an inset the whole.
    """
    _check(front, result)
    ax = axes_or_new(ax, CHART_INCHES)
    corners = _damages([(point.cost, point.value) for point in front.points], front.baseline)
    envelope = _damages(list(front.envelope), front.baseline)
    values = [point.value for point in front.points] + [value for _, value in front.envelope]
    end = max(corners[-1, 0], envelope[:, 0].max(initial=0))
    reach = 0.0 if result is None else _reach(result, max(end, front.cut_cost or 0))
    narrowed = 0 < _FAR * reach < end
    right = _NEAR * reach if narrowed else max(end, reach) or front.cut_cost or 1
    if front.cut_cost is not None and not narrowed and front.cut_cost <= _FAR * right:
        right = max(right, front.cut_cost)

    _draw_curves(ax, corners, envelope, marked=(corners[:, 0] <= right).sum() <= _MOST_MARKED_CORNERS)
    heights = [float(np.interp(right, *line.T)) for line in (corners, envelope) if len(line)]
    if front.cut_cost is not None:
        label = f"A cut costs {brief(front.cut_cost)}"
        ax.axvline(front.cut_cost, color=INK, linestyle="-.", linewidth=1, label=label)
    if result is not None:
        values.append(result.value)
        heights += _draw_answer(ax, result, direction(front.baseline, values), right)
    top = (max(heights) or 1) * (1.3 if narrowed else 1.08)
    ax.set(xlim=(-0.02 * right, 1.04 * right), ylim=(-0.03 * top, top))
    frame(ax, front.baseline, values)
    state = "proved" if front.proved else "not proved"
    set_title(ax, f"The front of {clipped(front.problem)}: {counted(len(corners), 'corner')}, {state}")
    ax.legend(loc="upper left" if narrowed else "best", fontsize=9, markerscale=0.75, framealpha=0.95)
    if narrowed:
        _draw_whole(ax, corners, envelope, right, top)
    return ax


def _check(front: Front, result: Result | None) -> None:
    if not isinstance(front, Front):
        raise InputError(f"The front is a {type(front).__name__}. Give what front(problem) returns.")
    if result is not None and not isinstance(result, Result):
        raise InputError(f"The result is a {type(result).__name__}. Give a Result, and the axes as ax=.")
    if result is not None and result.problem != front.problem:
        raise InputError(
            f"The result is one of {result.problem!r}, and the front one of {front.problem!r}. "
            "Give both for the same problem."
        )


def _damages(points: list[tuple[float, float]], baseline: float) -> FloatArray:
    pairs = [(cost, abs(value - baseline)) for cost, value in points if math.isfinite(value)]
    return np.array(pairs, dtype=np.float64).reshape(-1, 2)


def _reach(result: Result, end: float) -> float:
    """How far the view must go for the answer. A budget far beyond everything else would squeeze it."""
    in_range = result.target is None and result.budget <= _FAR * max(end, result.cost)
    return result.budget if in_range else result.cost


def _draw_curves(ax: Axes, corners: FloatArray, envelope: FloatArray, *, marked: bool) -> None:
    # Steps, since a budget between two corners is only known to buy the cheaper one.
    marker = "o" if marked else ""
    ax.plot(
        *corners.T,
        drawstyle="steps-post",
        color=BLUE,
        linewidth=1.5,
        marker=marker,
        markersize=5,
        label="Front",
    )
    if len(envelope):
        ax.plot(*envelope.T, color=INK, linestyle="--", linewidth=1.2, label="Bound")


def _draw_answer(ax: Axes, result: Result, sign: int, right: float) -> list[float]:
    """Draw the answer, its question and its own bound. Returns the damages that must be in view."""
    bound: tuple[float, float] | None = None
    if result.target is None:
        if math.isfinite(result.budget):
            ax.axvline(
                result.budget,
                color=GREY,
                linestyle=":",
                linewidth=1.8,
                label=f"Budget {brief(result.budget)}",
            )
        if math.isfinite(result.bound):
            bound = (
                result.budget if result.budget <= right else result.cost,
                abs(result.bound - result.baseline),
            )
    elif math.isfinite(result.target):
        # A target that the baseline already meets asks for no damage.
        sought = min(max(sign * (result.target - result.baseline), 0), result.damage)
        ax.axhline(sought, color=GREY, linestyle=":", linewidth=1.8, label=f"Target {brief(result.target)}")
        bound = result.bound, sought
    elif result.gap:
        mark_on_rim(ax, [result.bound], "The answer's bound", top=True, marker="|", colour=NAVY, size=26)
    if bound is not None:
        # It is longer than the star is wide, since the two coincide when the answer is proved.
        marker = "_" if result.target is None else "|"
        ax.plot(
            *bound,
            marker,
            markersize=26,
            color=NAVY,
            markeredgewidth=2.5,
            zorder=4,
            label="The answer's bound",
        )
    cost = f"at a cost of {brief(result.cost)}"
    if math.isinf(result.value):
        mark_on_rim(ax, [result.cost], f"Answer: a cut, {cost}", top=True, marker="*", colour=RED, size=17)
    else:
        label = f"Answer: damage {brief(result.damage)}, {cost}"
        ax.plot(
            result.cost,
            result.damage,
            "*",
            markersize=17,
            color=RED,
            markeredgecolor=INK,
            markeredgewidth=0.8,
            zorder=5,
            label=label,
        )
    return [height for height in (result.damage, bound[1] if bound else 0) if math.isfinite(height)]


def _draw_whole(ax: Axes, corners: FloatArray, envelope: FloatArray, right: float, top: float) -> None:
    """An inset in the lower right, which a concave curve leaves free, with a box around the main view."""
    from matplotlib.patches import Rectangle

    whole = ax.inset_axes((0.7, 0.09, 0.27, 0.25))
    _draw_curves(whole, corners, envelope, marked=False)
    whole.add_patch(Rectangle((0, 0), right, top, fill=False, edgecolor=RED, linewidth=1.5, zorder=3))
    whole.set_title("The whole front", fontsize=8, pad=3)
    whole.tick_params(labelsize=7)
    for axis in (whole.xaxis, whole.yaxis):
        plain_ticks(axis, 3)
