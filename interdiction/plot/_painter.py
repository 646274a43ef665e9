"""Layers in matplotlib."""

from __future__ import annotations

from typing import TYPE_CHECKING

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.plot._canvas import GREY
from interdiction.plot._looks import BEFORE, CUT_OFF, MARKS_ABOVE_STROKES, Layer, Look
from interdiction.plot._strokes import Strokes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D
    from matplotlib.typing import LineStyleType

# In widths of the picture. More than this is a blot, and takes minutes to paint.
_MOST_INK = 3_000
_MOST_VECTORS = 20_000
_MOST_ARROWS = 500
_DASHES = (0, (2, 1.3))


@attrs.define
class Painter:
    """Draws layers at a `scale` of their full size, and collects their `keys` for the legend."""

    ax: Axes
    strokes: Strokes
    points: FloatArray
    scale: float
    directed: bool
    keys: list[Line2D] = attrs.field(factory=list)

    def paint(self, layer: Layer, *, most: int | None = None) -> None:
        """Of too many edges, or more than `most`, only the shortest are drawn, and the legend says so."""
        look, at, label = layer.look, layer.positions, layer.look.label
        if not len(at):
            return
        if look.on_edges:
            drawn = sum(self._draw_strokes(look, edges, width, most) for edges, width in layer.by_width())
            if drawn < len(at):
                label += f" (shortest {drawn:,} of {len(at):,})"
            if look.marker:
                self._marks(look, self.strokes.at(at, 0.5), f"_{look.label}")
            if self.directed and most is None and layer.shares is None:
                self._arrows(look, at if layer.arrows is None else layer.arrows)
        elif layer.shares is None:
            self._marks(look, self.points[at], label)
        else:
            scale = max(min(2 * self.scale, 1), look.least)
            x, y = self.points[at].T
            marks = self.ax.scatter(
                x, y, (look.size * scale) ** 2 * layer.shares, marker=look.marker, label=label
            )
            marks.set(facecolor=look.colour, edgecolor=look.rim, linewidth=0.8 * scale)
            marks.set(zorder=look.order + MARKS_ABOVE_STROKES, rasterized=len(at) > _MOST_VECTORS)
        if not label.startswith("_"):
            size = min(look.size, 19 if layer.shares is None else 12)
            self.keys.append(self._artist(attrs.evolve(look, size=size), label, 0.85, look.width))

    def _draw_strokes(self, look: Look, edges: IntArray, width: float, most: int | None) -> int:
        from matplotlib.collections import LineCollection

        by_length = edges[np.argsort(self.strokes.lengths[edges], kind="stable")]
        drawn = np.sort(by_length[np.cumsum(self.strokes.lengths[by_length]) <= _MOST_INK][:most])
        strokes = LineCollection(
            self.strokes.of(drawn),
            colors=look.colour,
            linewidths=width * max(self.scale, look.least),
            linestyles=_DASHES if look.dashed else "solid",
            capstyle="butt" if look.dashed else "round",
            zorder=look.order,
            label=look.label,
            rasterized=len(drawn) > _MOST_VECTORS,
        )
        self.ax.add_collection(strokes, autolim=False)
        return len(drawn)

    def _marks(self, look: Look, points: FloatArray, label: str) -> None:
        # Many marks would hide each other and the network.
        scale = max(self.scale, look.least) * min(1, max((150 / len(points)) ** 0.5, 0.3))
        marks = self._artist(look, label, scale, width=0)
        marks.set_data(*points.T)
        marks.set_rasterized(len(points) > _MOST_VECTORS)
        self.ax.add_line(marks)

    def _artist(self, look: Look, label: str, scale: float, width: float) -> Line2D:
        from matplotlib.lines import Line2D

        style: LineStyleType = _DASHES if look.dashed else "solid"
        return Line2D(
            [],
            [],
            color=look.colour,
            linewidth=width or 1,
            linestyle=style if width else "none",
            marker=look.marker,
            markersize=look.size * scale,
            markerfacecolor=look.face_and_rim[0],
            markeredgecolor=look.face_and_rim[1],
            markeredgewidth=(1.3 if look.hollow or look is CUT_OFF else 0.8) * scale,
            solid_capstyle="butt",
            zorder=look.order + MARKS_ABOVE_STROKES,
            label=label,
        )

    def _arrows(self, look: Look, edges: IntArray) -> None:
        """Show which way the arcs run, unless they are too many. A link among arcs has no arrow."""
        edges = edges[self.strokes.one_way[edges]]
        if not 0 < len(edges) <= _MOST_ARROWS:
            return
        points = self.strokes.at(edges, 0.72)
        runs = self.strokes.at(edges, 0.73) - points
        lengths = np.hypot(*runs.T)
        points, runs = points[lengths > 0], runs[lengths > 0] / lengths[lengths > 0, None]
        inches = (7 + 2 * min(look.width, 3)) * max(self.scale, 0.35) / 72
        # With these proportions an arrow is all head.
        self.ax.quiver(
            *points.T,
            *runs.T,
            angles="xy",
            pivot="mid",
            units="inches",
            scale_units="inches",
            scale=1 / inches,
            width=inches / 5,
            headwidth=4,
            headlength=5,
            headaxislength=4.5,
            color=GREY if look is BEFORE else look.colour,
            zorder=look.order + 0.5,
            label=f"_{look.label} arrows",
        )
