"""The frame of a chart of damage against budget."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from interdiction.findings import Wording
from interdiction.plot._canvas import INK, clipped

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

# A bound beyond this many times the greatest damage would flatten all else, so it is left above the chart.
_LOOSE = 4


def ceiling(damages: Sequence[float]) -> float:
    """The highest bound that is worth showing beside these damages."""
    return _LOOSE * max(filter(math.isfinite, damages), default=0) or math.inf


def frame(ax: Axes, baseline: float | None, values: Sequence[float], wording: Wording) -> None:
    """Name the axes. With a `baseline`, a second scale gives the operator's value."""
    ax.set_xlabel("Budget")
    ax.set_ylabel("Damage")
    ax.grid(visible=True, color="#e8e8e8", linewidth=0.7)
    ax.set_axisbelow(True)
    for axis in (ax.xaxis, ax.yaxis):
        plain_ticks(axis)
    if baseline is not None and any(value != baseline for value in values):
        sign = direction(baseline, values)
        right = ax.secondary_yaxis(
            "right",
            functions=(
                lambda damage: baseline + sign * np.asarray(damage),
                lambda value: sign * (np.asarray(value) - baseline),
            ),
        )
        name = "operator's value" if wording.value == "value" else clipped(wording.value, 50)
        right.set_ylabel(f"The {name}", parse_math=False, usetex=False)
        plain_ticks(right.yaxis)


def direction(baseline: float, values: Sequence[float]) -> int:
    """-1 if damage lowers the value, and else 1."""
    return -1 if min(values, default=baseline) < baseline else 1


def plain_ticks(axis: Axis, most: int = 8) -> None:
    """Round ticks, written out in full: an offset in a corner is easily overlooked."""
    from matplotlib.ticker import MaxNLocator

    axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(lambda number, _: f"{number + 0:,.12g}")


def mark_on_rim(
    ax: Axes, budgets: Sequence[float], label: str, *, top: bool, marker: str, colour: str, size: float
) -> None:
    """Marks for what has no finite damage, on the chart's top or bottom edge."""
    ax.plot(
        budgets,
        [1.0 if top else 0.0] * len(budgets),
        transform=ax.get_xaxis_transform(),
        linestyle="none",
        marker=marker,
        markersize=size,
        color=colour,
        markeredgecolor=INK,
        markeredgewidth=0.8,
        clip_on=False,
        zorder=6,
        label=label,
    )
