"""How edges and vertices look. Width, dashes and shape tell them apart, so colour is never needed."""

from __future__ import annotations

from typing import TYPE_CHECKING

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.plot._canvas import BLUE, GREY, INK, NAVY, PALE, RED, SAND
from interdiction.plot._strokes import Strokes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

# In widths of the picture. More than this is a blot, and takes minutes to paint.
_MOST_INK = 3_000
_MOST_VECTORS = 20_000
_MOST_ARROWS = 500
_MARKS_ABOVE_LINES = 5


@attrs.frozen
class Look:
    """A `width` and a marker's `size` in points. In a large network both shrink, to the share `least`."""

    label: str
    colour: str
    order: float
    width: float = 0
    least: float = 0
    dashed: bool = False
    marker: str = ""
    size: float = 0
    hollow: bool = False
    outlined: bool = False


BEFORE = Look("Solution before", PALE, 1, width=8, least=0.2)
OTHERS = Look("Other edges", GREY, 2, width=0.7, least=0.4)
AFTER = Look("Solution after", BLUE, 3, width=1.7, least=0.22)
NEW = Look("New in the solution", NAVY, 4, width=3.4, least=0.5, marker="D", size=7.5)
REMOVED = Look("Removed", RED, 5, width=2.2, least=0.62, dashed=True, marker="X", size=12)
HARDENED = Look("Hardened", NAVY, 4, width=3.6, least=0.62, marker="s", size=9)
# Its disc is wide enough to hold either of the other two marks.
ATTACK_BEFORE = Look("Worst attack before", SAND, 3.5, width=9, least=0.62, marker="o", size=19)
ATTACK_LEFT = attrs.evolve(REMOVED, label="Attack that is left")
TAKEN = Look("Removed vertex", RED, 6.5, least=0.62, marker="X", size=16, outlined=True)
TAKEN_LEFT = attrs.evolve(TAKEN, label=ATTACK_LEFT.label)
TAKEN_BEFORE = Look(ATTACK_BEFORE.label, SAND, 1.5, least=0.62, marker="o", size=38)
HARDENED_VERTEX = Look(HARDENED.label, NAVY, 6.5, least=0.62, marker="s", size=12)
# The mark is on the vertex that takes it.
LOST = Look("Edges that go with it", RED, 5, width=1.8, least=0.5, dashed=True)
VERTICES = Look("_vertices", INK, 3, marker="o", size=5.5)
GUESSED = Look("Place unknown", GREY, 3.6, least=0.4, marker="o", size=5.5, hollow=True)
CUT_OFF = Look("Cut off", INK, 3.3, least=0.4, marker="s", size=7, hollow=True)
TERMINALS = {
    "source": Look("Source", INK, 6, least=1, marker="^", size=11, hollow=True),
    "sink": Look("Sink", INK, 6, least=1, marker="v", size=11),
}


@attrs.define
class Painter:
    """Draws layers at a `scale` of their full size, and collects their `keys` for the legend."""

    ax: Axes
    strokes: Strokes
    scale: float
    keys: list[Line2D] = attrs.field(factory=list)

    def edges(self, look: Look, edges: IntArray, *, most: int | None = None) -> None:
        """Draw the edges: if they are too many, the shortest, and the legend says so."""
        from matplotlib.collections import LineCollection

        if not len(edges):
            return
        by_length = edges[np.argsort(self.strokes.lengths[edges], kind="stable")]
        drawn = np.sort(by_length[np.cumsum(self.strokes.lengths[by_length]) <= _MOST_INK][:most])
        lines = LineCollection(
            self.strokes.lines(drawn),
            colors=look.colour,
            linewidths=look.width * max(self.scale, look.least),
            linestyles=(0, (2, 1.3)) if look.dashed else "solid",
            capstyle="butt" if look.dashed else "round",
            zorder=look.order,
            label=look.label,
            rasterized=len(drawn) > _MOST_VECTORS,
        )
        self.ax.add_collection(lines, autolim=False)
        if look.marker:
            self._marks(look, self.strokes.at(edges, 0.5), f"_{look.label}")
        share = f" (shortest {len(drawn):,} of {len(edges):,})" if len(drawn) < len(edges) else ""
        self._key(look, look.label + share)

    def vertices(self, look: Look, points: FloatArray) -> None:
        """Mark the points."""
        if len(points):
            self._marks(look, points, look.label)
            if not look.label.startswith("_"):
                self._key(look, look.label)

    def _marks(self, look: Look, points: FloatArray, label: str) -> None:
        # Many marks would hide each other and the network.
        scale = max(self.scale, look.least) * min(1, max((150 / len(points)) ** 0.5, 0.3))
        marks = self._line(look, label, scale, width=0)
        marks.set_data(*points.T)
        marks.set_rasterized(len(points) > _MOST_VECTORS)
        self.ax.add_line(marks)

    def _key(self, look: Look, label: str) -> None:
        self.keys.append(self._line(attrs.evolve(look, size=min(look.size, 19)), label, 0.85, look.width))

    def _line(self, look: Look, label: str, scale: float, width: float) -> Line2D:
        from matplotlib.lines import Line2D

        return Line2D(
            [],
            [],
            color=look.colour,
            linewidth=width or 1,
            linestyle="none" if not width else (0, (2, 1.3)) if look.dashed else "solid",
            marker=look.marker,
            markersize=look.size * scale,
            markerfacecolor="white" if look.hollow else look.colour,
            markeredgecolor=look.colour if look.hollow else INK if look.dashed or look.outlined else "white",
            markeredgewidth=(1.3 if look.hollow else 0.8) * scale,
            solid_capstyle="butt",
            zorder=look.order + _MARKS_ABOVE_LINES,
            label=label,
        )

    def arrows(self, look: Look, edges: IntArray) -> None:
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
