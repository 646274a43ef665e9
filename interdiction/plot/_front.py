"""Damage against budget: the front, the bound and an answer."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from interdiction._reports.text import counted
from interdiction.arrays import FloatArray
from interdiction.curves import Failure, Front
from interdiction.errors import InputError
from interdiction.plot._between import draw_between, draw_solves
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
from interdiction.plot._chart import ceiling, direction, frame, mark_on_rim, plain_ticks
from interdiction.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# In multiples of the budget: how far a front may run before the view narrows, and the view's width then.
_FAR = 6
_NEAR = 3
_MOST_MARKED_CORNERS = 120


def draw_front(
    front: Front,
    result: Result | None = None,
    ax: Axes | None = None,
    *,
    between: Iterable[Result | Failure] = (),
) -> Axes:
    """Draw damage against budget: the front's corners, the line that no removal passes, and an answer.

    The front leaves the budgets between its corners open, and they are drawn as a band. `between` takes
    the outcomes of a `sweep` of such budgets, and shows what they really buy.

    If the front runs far beyond the answer, the axes show the part around the answer, and an inset the whole.
    """
    solves = [each for each in between if not isinstance(each, Failure)]
    for each in (result, *solves):
        _check(front, each)
    solves = [each for each in solves if math.isfinite(each.value)]
    ax = axes_or_new(ax, CHART_INCHES)
    corners = _damages([(point.cost, point.value) for point in front.points], front.baseline)
    bounds = [corner for corner in front.envelope if math.isfinite(corner[1])]
    envelope = _damages(bounds, front.baseline)
    values = [point.value for point in front.points] + [value for _, value in bounds]
    right, narrowed = view_of(front, result)

    heights = [float(np.interp(right, *corners.T)), 0 if result is None else result.damage]
    heights += [each.damage for each in solves if each.budget <= right]
    highest = ceiling(heights)
    marked = bool((corners[:, 0] <= right).sum() <= _MOST_MARKED_CORNERS)
    _draw_curves(ax, corners, envelope, marked=marked, highest=highest)
    if len(envelope) and envelope[0, 1] <= highest:
        heights.append(min(float(np.interp(right, *envelope.T)), highest))
    if front.cut_cost is not None:
        label = f"A cut costs {brief(front.cut_cost)}"
        ax.axvline(front.cut_cost, color=INK, linestyle="-.", linewidth=1, label=label)
    if result is not None:
        values.append(result.value)
        heights.append(_draw_question(ax, result, direction(front.baseline, values), right, highest))
        _draw_answer(ax, result)
    top = (max(filter(math.isfinite, heights)) or 1) * (1.55 if narrowed else 1.08)
    ax.set(xlim=(-0.02 * right, 1.04 * right), ylim=(-0.03 * top, top))
    known = solves if result is None or math.isinf(result.value) else [*solves, result]
    draw_between(ax, corners, envelope, known, front.cost_step)
    draw_solves(ax, solves)
    frame(ax, front.baseline, values, front.wording)
    state = "proved" if front.proved else "not proved"
    set_title(ax, f"The front of {clipped(front.problem)}: {counted(len(corners), 'corner')}, {state}")
    ax.legend(loc="upper left" if narrowed else "best", fontsize=9, markerscale=0.75, framealpha=0.95)
    if narrowed:
        _draw_whole(ax, corners, envelope, right, top)
    return ax


def view_of(front: Front, result: Result | None) -> tuple[float, bool]:
    """The largest budget in the chart, and whether the front runs on beyond it."""
    bounded = max((cost for cost, value in front.envelope if math.isfinite(value)), default=0)
    end = front.points[-1].cost or bounded
    reach = 0.0 if result is None else _reach(result, max(end, front.cut_cost or 0))
    if 0 < _FAR * reach < end:
        return _NEAR * reach, True
    right = max(end, reach) or front.cut_cost or 1
    if front.cut_cost is not None and front.cut_cost <= _FAR * right:
        right = max(right, front.cut_cost)
    return right, False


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


def _draw_curves(
    ax: Axes, corners: FloatArray, envelope: FloatArray, *, marked: bool, highest: float = math.inf
) -> None:
    # No line joins the corners: it would claim to know the budgets between them.
    ax.plot(*corners.T, "o", color=BLUE, markersize=6 if marked else 2, label="Front")
    if len(envelope):
        label = "Bound" if envelope[0, 1] <= highest else "Bound (above the chart)"
        ax.plot(*envelope.T, color=INK, linestyle="--", linewidth=1.2, label=label)


def _draw_question(ax: Axes, result: Result, sign: int, right: float, highest: float) -> float:
    """Draw the budget or the target, and the result's own bound. Returns the damage that must be in view."""
    if result.target is None:
        if math.isfinite(result.budget):
            label = f"Budget {brief(result.budget)}"
            ax.axvline(result.budget, color=GREY, linestyle=":", linewidth=1.8, label=label)
        cost = result.budget if result.budget <= right else result.cost
        damage, marker = abs(result.bound - result.baseline), "_"
        if math.isinf(damage):
            return 0
        label = f"The answer's bound: damage {brief(damage)}"
    else:
        # A target that the baseline already meets asks for no damage.
        cost, marker = result.bound, "|"
        damage = min(max(sign * (result.target - result.baseline), 0), result.damage)
        if math.isfinite(damage):
            label = f"Target {brief(result.target)}"
            ax.axhline(damage, color=GREY, linestyle=":", linewidth=1.8, label=label)
            highest = math.inf
        label = f"The answer's bound: cost {brief(cost)}"
    if math.isinf(damage) or damage > highest:
        mark_on_rim(ax, [cost], label, top=True, marker="^", colour=NAVY, size=9)
        return 0
    # The bar is longer than the star is wide, since the two coincide when the answer is proved.
    ax.plot(cost, damage, marker, markersize=26, color=NAVY, markeredgewidth=2.5, zorder=4, label=label)
    return damage


def _draw_answer(ax: Axes, result: Result) -> None:
    cost = f"at a cost of {brief(result.cost)}"
    if math.isinf(result.value):
        mark_on_rim(ax, [result.cost], f"Answer: a cut, {cost}", top=True, marker="*", colour=RED, size=17)
        return
    label = f"Answer: damage {brief(result.damage)}, {cost}"
    (star,) = ax.plot(result.cost, result.damage, "*", markersize=17, color=RED, zorder=5, label=label)
    star.set(markeredgecolor=INK, markeredgewidth=0.8)


def _draw_whole(ax: Axes, corners: FloatArray, envelope: FloatArray, right: float, top: float) -> None:
    """An inset in the room left above the curves, with a box around the main view."""
    from matplotlib.patches import Rectangle

    whole = ax.inset_axes((0.73, 0.73, 0.25, 0.21))
    _draw_curves(whole, corners, envelope, marked=False)
    whole.add_patch(Rectangle((0, 0), right, top, fill=False, edgecolor=RED, linewidth=1.5, zorder=3))
    whole.set_title("The whole front", fontsize=8, pad=3)
    whole.tick_params(labelsize=7, pad=1)
    for axis in (whole.xaxis, whole.yaxis):
        plain_ticks(axis, 3)
    # Long numbers would run under the legend.
    whole.yaxis.set_major_formatter(lambda number, _: f"{number + 0:,.6g}")
