"""Still pictures of the network, with a removal or a defence."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Literal

import attrs
import numpy as np

from interdiction.arrays import BoolArray, FloatArray
from interdiction.hardening import Hardening
from interdiction.plot._canvas import INK, MAP_INCHES, axes_or_new, require_matplotlib, set_title
from interdiction.plot._caption import caption_of_hardening, caption_of_result
from interdiction.plot._labels import write_names
from interdiction.plot._layout import DENSE, Places, places_of
from interdiction.plot._looks import FLOW, GUESSED, OTHERS, VERTICES, Layer
from interdiction.plot._painter import Painter
from interdiction.plot._scale import scale_of
from interdiction.plot._scene import MOST_NAMES, Label, Scene, scene_of_hardening, scene_of_result
from interdiction.plot._strokes import Strokes
from interdiction.plot._views import close_up, label_points, main_view, whole_view
from interdiction.problem import NetworkProblem
from interdiction.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

_MOST_DOTS = 1_500


def draw_network(problem: NetworkProblem, result: Result, ax: Axes | None = None) -> Axes:
    """Draw the network with the removed edges, the problem's measures, and the solutions before and after.

    Vertices lie at their coordinates. Without any, they get a layout that is the same each time. If all
    that changes lies in a small part of a large network, the view is of that part. Damage that is still
    too small to make out is enlarged in an inset.
    """
    require_matplotlib()
    scene = scene_of_result(problem, result)
    return _draw(scene, ax, lambda cropped: caption_of_result(result, scene, cropped=cropped))


def draw_hardening(problem: NetworkProblem, result: Hardening, ax: Axes | None = None) -> Axes:
    """Draw the network with what is hardened, the worst attack before, and the attack that is left.

    A vertex is marked itself, and any other item by its edges. The view is chosen as by `draw_network`.
    """
    require_matplotlib()
    scene = scene_of_hardening(problem, result)
    return _draw(scene, ax, lambda cropped: caption_of_hardening(result, scene, cropped=cropped))


def _draw(scene: Scene, ax: Axes | None, title: Callable[[bool], tuple[str, str]]) -> Axes:
    places = places_of(scene.network)
    sheet = _Sheet(scene, places, Strokes(scene.network, places))
    ax = axes_or_new(ax, MAP_INCHES)
    whole = whole_view(scene, places, sheet.strokes)
    view = main_view(scene, places, sheet.strokes, whole)
    room = min(ax.bbox.width / ax.figure.dpi / 7, 1)
    keys = sheet.paint(ax, view, room)
    ax.set_axis_off()
    set_title(ax, *title(view is not whole))
    if keys:
        legend = ax.legend(
            handles=keys,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            ncols=_legend_columns(keys, room),
            fontsize=9,
            frameon=False,
            borderaxespad=0,
            handlelength=3,
        )
        for text in legend.get_texts():
            text.set(parse_math=False, usetex=False)
    labels = scene.labels
    detail = close_up(scene, places, view)
    if detail is not None and (inset := sheet.inset(ax, view, 0.42) or sheet.inset(ax, view, 0.28)):
        sheet.paint(inset, detail, 0.8 * room)
        ax.indicate_inset_zoom(inset, edgecolor=INK, alpha=0.8, linewidth=0.8, zorder=13)
        inside = sheet.within(detail, label_points(labels, places, sheet.strokes))
        sheet.write(inset, [label for label, there in zip(labels, inside, strict=True) if there], room)
        labels = [label for label, there in zip(labels, inside, strict=True) if not there]
    elif view is not whole and (inset := sheet.inset(ax, view, 0.22)):
        sheet.locate(inset, whole, view)
    sheet.write(ax, labels, room)
    if (scale := scale_of(scene.network, places)) is not None:
        _draw_scale(ax, *scale.bar(float(np.ptp(view[:, 0])) / 5))
    return ax


def _draw_scale(ax: Axes, length: float, text: str) -> None:
    """In the lower corner that no inset has taken."""
    from matplotlib.lines import Line2D
    from matplotlib.offsetbox import AnchoredOffsetbox, AuxTransformBox, TextArea, VPacker

    bar = AuxTransformBox(ax.transData)
    bar.add_artist(Line2D([0, length], [0, 0], color=INK, linewidth=2, solid_capstyle="butt"))
    words = TextArea(text, textprops={"fontsize": 8, "color": INK, "usetex": False})
    is_taken = any(inset.get_position().x0 < ax.get_position().x0 + 0.01 for inset in ax.child_axes)
    side: Literal["left", "right"] = "right" if is_taken else "left"
    both = VPacker(children=[words, bar], align=side, pad=0, sep=3)
    ax.add_artist(AnchoredOffsetbox(f"lower {side}", child=both, frameon=False, pad=0, zorder=15))


def _legend_columns(keys: Sequence[Line2D], room: float) -> int:
    if room < 0.6:
        return 2
    letters = sum(len(str(key.get_label())) for key in keys)
    fits_one_row = room > 0.9 and letters < 70 and len(keys) < 6
    return 5 if fits_one_row else 3


def _scale(count: int, room: float) -> float:
    """The share of their full size at which so many things fit on axes with this share of the usual width."""
    return min(1, room * math.sqrt(45 / max(count, 1)))


@attrs.frozen
class _Sheet:
    """A scene that is laid out, and can be drawn on several axes."""

    scene: Scene
    places: Places
    strokes: Strokes

    def paint(self, ax: Axes, view: FloatArray, room: float) -> list[Line2D]:
        """Returns the keys for a legend."""
        network, places = self.scene.network, self.places
        in_view = self.within(view, places.points)
        painter = Painter(ax, self.strokes, places.points, _scale(int(in_view.sum()), room), network.directed)
        idle = np.ones(network.edge_count, dtype=np.bool_)
        for layer in (each for each in (*self.scene.chosen, *self.scene.layers) if each.prominent):
            # A path through a large network can be much bolder than the network.
            bold = 0.7 * _scale(int(in_view[layer.vertices(network)].sum()), room)
            is_faint = layer.look is FLOW or (layer.shares is not None and not layer.look.on_edges)
            scale = painter.scale if is_faint else max(painter.scale, bold)
            attrs.evolve(painter, scale=scale).paint(layer)
            if layer.look.on_edges:
                idle[layer.positions] = False
        is_dense = network.edge_count > max(DENSE * network.vertex_count, 200)
        most = max(3 * network.vertex_count, 100) if is_dense else None
        painter.paint(Layer(OTHERS, np.flatnonzero(idle)), most=most)
        if in_view.sum() <= _MOST_DOTS:
            painter.paint(Layer(VERTICES, np.flatnonzero(~places.guessed)))
        painter.paint(Layer(GUESSED, np.flatnonzero(places.guessed)))
        self._show(ax, view)
        return painter.keys

    def locate(self, ax: Axes, whole: FloatArray, view: FloatArray) -> None:
        """The whole network in outline, with a box around the view."""
        painter = Painter(ax, self.strokes, self.places.points, 0, directed=False)
        painter.paint(Layer(OTHERS, np.arange(self.scene.network.edge_count)))
        (left, bottom), (right, top) = view / (1, self.places.aspect)
        ax.plot([left, right, right, left, left], [bottom, bottom, top, top, bottom], color=INK, linewidth=1)
        self._show(ax, whole)

    def inset(self, ax: Axes, view: FloatArray, share: float) -> Axes | None:
        """An inset with this share of the view, where it hides least. None if that would hide damage."""
        sides, points = np.ptp(view, axis=0), self.places.true_to_scale
        size = np.minimum(share * math.sqrt(sides.prod()) / sides, 1)
        worth = np.ones(len(points))
        worth[self.scene.changed] = len(points) / max(len(self.scene.changed), 1)
        worth[self.scene.vertices_of(self.scene.chosen)] = 10 * len(points)

        def hidden(corner: FloatArray) -> float:
            return float(
                worth[self.within(view[0] + [corner, corner + size] * sides, self.places.points)].sum()
            )

        corner = min(np.array([(1, 1), (0, 1), (1, 0), (0, 0)]) * (1 - size), key=hidden)
        if hidden(corner) >= 10 * len(points):
            return None
        return ax.inset_axes((corner[0], corner[1], size[0], size[1]), zorder=14, xticks=[], yticks=[])

    def write(self, ax: Axes, labels: Sequence[Label], room: float) -> None:
        """Names keep clear of strokes and, more so, of marks."""
        scene, strokes = self.scene, self.strokes
        points = label_points(labels, self.places, strokes)
        small = scene.network.vertex_count <= MOST_NAMES
        layers = (*scene.chosen, *scene.layers)
        marked = [each.positions for each in layers if each.look.on_edges and each.look.marker]
        marks = np.concatenate([scene.changed[:0], *marked])[:1_000]
        avoided = np.arange(min(scene.network.edge_count, 1_000)) if small else marks
        obstacles = [strokes.at(avoided, share) for share in np.linspace(0.05, 0.95, 13)]
        obstacles += 10 * [points, *(strokes.at(marks, share) for share in (0.45, 0.5, 0.55))]
        has_large_marks = any(each.look.size > 15 and not each.look.on_edges for each in layers)
        if not small:
            gap = 9.0
        elif has_large_marks:
            gap = 16
        else:
            gap = 7.5
        names = [(label.text, point, label.bold) for label, point in zip(labels, points, strict=True)]
        chosen = np.concatenate([marks[:0], *(each.positions for each in scene.chosen if each.look.on_edges)])
        size = 8.5 if len(names) <= 36 and room > 0.7 else 7
        write_names(ax, names, np.vstack(obstacles), strokes.at(chosen[:MOST_NAMES], 0.5), size, gap)

    def within(self, view: FloatArray, points: FloatArray) -> BoolArray:
        scaled = points * (1, self.places.aspect)
        return np.asarray(((view[0] <= scaled) & (scaled <= view[1])).all(axis=1))

    def _show(self, ax: Axes, view: FloatArray) -> None:
        ax.set(xlim=view[:, 0], ylim=view[:, 1] / self.places.aspect, aspect=self.places.aspect)
