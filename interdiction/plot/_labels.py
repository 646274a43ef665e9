"""Names beside vertices, on the side where they hide least."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from interdiction.arrays import FloatArray
from interdiction.plot._canvas import INK

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_WAYS = _SIDES / np.hypot(*_SIDES.T)[:, None]
_OVERHANG = 20
_CLEARANCE = 3


def write_names(
    ax: Axes,
    names: Iterable[tuple[str, FloatArray, bool]],
    obstacles: FloatArray,
    vital: FloatArray,
    size: float,
    gap: float,
) -> None:
    """Write each (name, point, bold) in turn, where it hides fewest obstacles.

    One that would meet an inset, an earlier name or a `vital` point is left out.
    """
    from matplotlib.patheffects import withStroke

    ax.apply_aspect()
    gaps = gap * _WAYS

    def on_page(points: FloatArray) -> FloatArray:
        return np.asarray(ax.transData.transform(points) * 72 / ax.figure.dpi)

    obstacles = on_page(obstacles)
    # Each box is its middle and half its size.
    taken = np.pad(on_page(vital), ((0, 0), (0, 2)), constant_values=_CLEARANCE)
    for inset in ax.child_axes:
        corners = inset.get_window_extent().get_points() * 72 / ax.figure.dpi
        taken = np.vstack([taken, [*corners.mean(axis=0), *np.ptp(corners, axis=0) / 2]])
    low, high = ax.bbox.get_points() * 72 / ax.figure.dpi + [(-_OVERHANG, 0), (_OVERHANG, 0)]
    for text, point, bold in names:
        half = np.array([(0.34 if bold else 0.3) * size * len(text) + 1, 0.55 * size])
        centres = on_page(point) + gaps + _SIDES * half
        clashes = (abs(centres[:, None] - taken[:, :2]) < half + taken[:, 2:]).all(axis=2).any(axis=1)
        if clashes.all():
            continue
        hidden = (abs(centres[:, None] - obstacles) < half + 2).all(axis=2).sum(axis=1)
        outside = np.maximum(low - (centres - half), centres + half - high).clip(min=0).sum(axis=1)
        side = int(np.lexsort((hidden, outside, clashes))[0])
        taken = np.vstack([taken, [*centres[side], *half]])
        ax.annotate(
            text,
            (point[0], point[1]),
            (gaps[side, 0], gaps[side, 1]),
            textcoords="offset points",
            ha=("center", "left", "right")[_SIDES[side, 0]],
            va=("center", "bottom", "top")[_SIDES[side, 1]],
            fontsize=size,
            fontweight="bold" if bold else "normal",
            color=INK,
            path_effects=[withStroke(linewidth=2.2, foreground="white")],
            zorder=12,
            parse_math=False,
            usetex=False,
        )
