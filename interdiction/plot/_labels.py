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


def write_names(
    ax: Axes, names: Iterable[tuple[str, FloatArray, bool]], obstacles: FloatArray, size: float, gap: float
) -> None:
    """Write each (name, point, bold) in turn. One that would cover an earlier name is left out."""
    from matplotlib.patheffects import withStroke

    ax.apply_aspect()
    gaps = gap * _WAYS

    def on_page(points: FloatArray) -> FloatArray:
        return np.asarray(ax.transData.transform(points) * 72 / ax.figure.dpi)

    obstacles, taken = on_page(obstacles), np.empty((0, 4))
    low, high = ax.bbox.get_points() * 72 / ax.figure.dpi + [(-_OVERHANG, 0), (_OVERHANG, 0)]
    for text, point, bold in names:
        half = np.array([(0.34 if bold else 0.3) * size * len(text) + 1, 0.55 * size])
        centres = on_page(point) + gaps + _SIDES * half
        clashes = (abs(centres[:, None] - taken[:, :2]) < half + taken[:, 2:]).all(axis=2).any(axis=1)
        if clashes.all():
            continue
        hidden = (abs(centres[:, None] - obstacles) < half + 2).all(axis=2).sum(axis=1)
        outside = ((centres - half < low) | (centres + half > high)).any(axis=1)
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
