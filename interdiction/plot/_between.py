"""What is known of the budgets between the corners of a front."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from interdiction.arrays import FloatArray
from interdiction.plot._canvas import BLUE, NAVY, PALE
from interdiction.result import Result, Status

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_between(
    ax: Axes, corners: FloatArray, envelope: FloatArray, results: Sequence[Result], step: float
) -> None:
    """A line where the best damage is proved, and elsewhere a band from the best found up to the bound.

    Costs are multiples of `step`, so a budget buys what the multiple below it does. Set the view first.
    """
    found = np.array([*corners, *((each.cost, each.damage) for each in results)])
    found = found[np.argsort(found[:, 0], kind="stable")]
    asked = [each for each in results if each.target is None]
    budgets = np.array([each.budget for each in asked])
    # What is proved for a budget holds for each lower one, and up to the next cost that there can be.
    ends = (np.floor(budgets / step + 1e-9) + 1) * step if step else budgets
    bounds = np.array([abs(each.bound - each.baseline) for each in asked])
    # With a break where each of these meets the envelope, the least of them is straight within a span.
    meetings = np.interp(bounds, envelope[:, 1], envelope[:, 0]) if len(envelope) else ends
    breaks = np.concatenate([found[:, 0], found[:, 0] + step, envelope[:, 0], ends, meetings])
    breaks = np.unique(breaks[breaks <= corners[-1, 0]])
    breaks = breaks[np.diff(breaks, append=math.inf) > 1e-6 * step]
    left, right = breaks[:-1], breaks[1:]
    middle = (left + right) / 2
    low = np.maximum.accumulate(found[:, 1])[np.searchsorted(found[:, 0], middle) - 1]
    spans = np.column_stack([left, right])
    # The bound at each span's ends, and at the dearest cost within it.
    places = np.column_stack([spans, (np.ceil(right / step - 1e-9) - 1) * step if step else right])
    high = np.full(places.shape, math.inf)
    if len(envelope):
        high[:] = np.interp(places, envelope[:, 0], envelope[:, 1], right=math.inf)
    for end, bound in zip(ends, bounds, strict=True):
        high[middle < end] = np.minimum(high[middle < end], bound)
    proved = high[:, 2] <= low * (1 + 1e-9)
    if proved.any():
        heights = np.repeat(np.where(proved, low, math.nan), 2)
        # The last step rises to the last corner.
        stroke = np.append(spans, corners[-1, 0]), np.append(heights, max(corners[-1, 1], low[-1]))
        ax.plot(*stroke, color=BLUE, linewidth=1.5, zorder=1.8, label="Best damage, proved")
    if (~proved & (left < ax.get_xlim()[1])).any():
        tops = np.maximum(np.nan_to_num(high[:, :2], posinf=ax.get_ylim()[1]), low[:, None])
        tops[proved] = low[proved, None]
        label = "Open: the best damage lies in here"
        ax.fill_between(spans.ravel(), np.repeat(low, 2), tops.ravel(), color=PALE, linewidth=0, label=label)


def draw_solves(ax: Axes, results: Sequence[Result]) -> None:
    """Mark each solve at its budget."""
    asked = [each for each in results if each.target is None]
    proved = [each for each in asked if each.status is Status.OPTIMAL]
    unproved = [each for each in asked if each.status is not Status.OPTIMAL]
    for label, some, face in (
        ("Solved, proved best", proved, NAVY),
        ("Solved, not proved", unproved, "white"),
    ):
        if some:
            points = [each.budget for each in some], [each.damage for each in some]
            ax.plot(*points, "s", color=NAVY, markerfacecolor=face, markersize=3, zorder=1.9, label=label)
