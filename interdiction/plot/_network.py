"""The network, with a removal and the operator's answer to it."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias

import attrs
import numpy as np

from interdiction.arrays import FloatArray, as_positions
from interdiction.plot._canvas import MAP_INCHES, axes_or_new, brief, require_matplotlib, set_title
from interdiction.plot._caption import caption
from interdiction.plot._labels import write_names
from interdiction.plot._layers import (
    AFTER,
    BEFORE,
    CUT_OFF,
    GUESSED,
    LOST,
    NEW,
    OTHERS,
    REMOVED,
    TAKEN,
    TERMINALS,
    VERTICES,
    Painter,
)
from interdiction.plot._layout import DENSE, Places, places_of, span_of
from interdiction.plot._scene import Scene, check_match, scene_of
from interdiction.plot._strokes import Strokes
from interdiction.problem import NetworkProblem
from interdiction.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NAMES = 60
_MOST_NAMED_ENDS = 24
_MOST_DOTS = 1_500
_FEWEST_VERTICES_TO_CROP = 500
_MOST_NAMED_ITEMS = 60
_MOST_NAMED_LOSSES = 5

_Paint: TypeAlias = Callable[[Painter, FloatArray], None]


def draw_network(problem: NetworkProblem, result: Result, ax: Axes | None = None) -> Axes:
    """Draw the network with the removed edges, and the operator's solution before and after.

    Vertices lie at their coordinates. Without any, they get a layout that is the same each time. If all
    that changes lies in a small part of a large network, the view is of that part.
    """
    require_matplotlib()
    check_match(problem, result)
    scene, file = scene_of(problem, result), problem.network.origin.name
    return draw_scene(
        scene,
        ax,
        lambda cropped: caption(result, file, cropped=cropped),
        lambda bold, points: _paint_removal(bold, scene, points),
    )


def draw_scene(
    scene: Scene, ax: Axes | None, title: Callable[[bool], tuple[str, str]], paint: _Paint
) -> Axes:
    """Draw the network around what `paint` draws at the points. `title` is told if the view is cropped."""
    network = scene.network
    places = places_of(network)
    strokes, points = Strokes(network, places), places.points
    ax = axes_or_new(ax, MAP_INCHES)
    view, cropped = _view(scene, places, strokes)
    in_view = int(((view[0] <= points) & (points <= view[1])).all(axis=1).sum())
    room = min(ax.bbox.width / ax.figure.dpi / 7, 1)
    painter = Painter(ax, strokes, _scale(in_view, room))
    _paint_edges(painter, scene, room, lambda bold: paint(bold, points))
    if scene.demand is not None:
        scene.demand.paint(painter, points)
    if in_view <= _MOST_DOTS:
        painter.vertices(VERTICES, points[~places.guessed])
    painter.vertices(CUT_OFF, points[scene.cut_off])
    painter.vertices(GUESSED, points[places.guessed])
    for role, vertex in scene.terminals.items():
        painter.vertices(TERMINALS[role], points[[vertex]])

    ax.set(xlim=view[:, 0], ylim=view[:, 1], aspect=places.aspect)
    ax.set_axis_off()
    set_title(ax, *title(cropped))
    if painter.keys:
        letters = sum(len(str(key.get_label())) for key in painter.keys)
        ax.legend(
            handles=painter.keys,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            ncols=2 if room < 0.6 else 5 if room > 0.9 and letters < 70 and len(painter.keys) < 6 else 3,
            fontsize=9,
            frameon=False,
            borderaxespad=0,
            handlelength=3,
        )
    _name_vertices(ax, scene, points, strokes, room)
    return ax


def _scale(count: int, room: float) -> float:
    """The share of their full size at which so many things fit on axes with this share of the usual width."""
    return min(1, room * math.sqrt(45 / max(count, 1)))


def _is_dense(scene: Scene) -> bool:
    return scene.network.edge_count > max(DENSE * scene.network.vertex_count, 200)


def _paint_edges(painter: Painter, scene: Scene, room: float, paint: Callable[[Painter], None]) -> None:
    # A path through a large network can be much bolder than the network.
    scale = max(painter.scale, 0.7 * _scale(max(len(scene.before), len(scene.after)), room))
    paint(attrs.evolve(painter, scale=scale))
    most = max(3 * scene.network.vertex_count, 100) if _is_dense(scene) else None
    painter.edges(OTHERS, scene.others, most=most)
    if scene.network.directed and most is None:
        painter.arrows(OTHERS, scene.others)


def _paint_removal(bold: Painter, scene: Scene, points: FloatArray) -> None:
    attacked = attrs.evolve(REMOVED, label="Delayed") if scene.delays else REMOVED
    if len(scene.vertices):
        attacked = LOST
        bold.vertices(
            attrs.evolve(TAKEN, label="Delayed vertex") if scene.delays else TAKEN, points[scene.vertices]
        )
    for look, edges in (
        (attacked, scene.removed),
        (BEFORE, scene.before),
        (AFTER, scene.after),
        (NEW, scene.new),
    ):
        bold.edges(look, edges)
    if scene.network.directed:
        bold.arrows(REMOVED, scene.removed)
        bold.arrows(BEFORE, np.setdiff1d(scene.before, np.union1d(scene.after, scene.removed)))
        bold.arrows(AFTER, np.intersect1d(scene.before, scene.after))
        bold.arrows(NEW, scene.new)


def _view(scene: Scene, places: Places, strokes: Strokes) -> tuple[FloatArray, bool]:
    """The lower left and the upper right corner of what is shown, and whether that leaves something out."""
    network, scale = scene.network, (1, places.aspect)
    every = np.vstack([places.points, strokes.at(np.arange(network.edge_count), 0.5)]) * scale
    every = every if len(every) else np.zeros((1, 2))
    changed = np.union1d(scene.removed, np.setxor1d(scene.before, scene.after))
    short = [] if scene.demand is None else np.flatnonzero(scene.demand.lost).tolist()
    vital = as_positions([*scene.terminals.values(), *scene.vertices.tolist(), *short])
    focus = places.true_to_scale[np.union1d(scene.ends(changed), vital)]
    span = span_of(every)
    cropped = bool(
        network.vertex_count >= _FEWEST_VERTICES_TO_CROP
        and len(changed)
        and np.ptp(focus, axis=0).max() < span / 3
    )
    if cropped:
        sides = np.maximum(1.3 * np.ptp(focus, axis=0), span * 6 / math.sqrt(network.vertex_count))
        sides = np.maximum(sides, sides[::-1] * (1.4, 1 / 1.4))
    else:
        focus = every
        margin = 0.12 if network.vertex_count <= _MOST_NAMES else 0.04
        sides = np.maximum(np.ptp(every, axis=0) + span * np.array([margin, margin * 0.7]), span / 4)
    centre = (focus.min(axis=0) + focus.max(axis=0)) / 2
    return np.array([centre - sides / 2, centre + sides / 2]) / scale, cropped


def _name_vertices(ax: Axes, scene: Scene, points: FloatArray, strokes: Strokes, room: float) -> None:
    network, ends = scene.network, scene.ends(scene.removed).tolist()
    small = network.vertex_count <= _MOST_NAMES
    vital = [*scene.terminals.values(), *(ends if small or len(ends) <= _MOST_NAMED_ENDS else ())]
    if len(scene.vertices):
        vital = [*scene.terminals.values(), *scene.vertices[:_MOST_NAMED_ITEMS].tolist()]
    elif scene.groups:
        vital = [*scene.terminals.values()]
    lost = (
        {} if scene.demand is None else scene.demand.worst(_MOST_NAMED_ENDS if small else _MOST_NAMED_LOSSES)
    )
    vital += lost
    named = dict.fromkeys([*vital, *(range(network.vertex_count) if small else ())])
    marked = np.concatenate([scene.removed, scene.new])[:1_000]
    lines = np.concatenate([marked, scene.before, scene.after, scene.others])[:1_000] if small else marked
    obstacles = [strokes.at(lines, share) for share in np.linspace(0.05, 0.95, 13)]
    # A name had better cover a line than a mark.
    obstacles += 10 * [points[list(named)], *(strokes.at(marked, share) for share in (0.45, 0.5, 0.55))]
    names = [
        (network.vertices[at] + (f" (-{brief(lost[at])})" if at in lost else ""), points[at], at in vital)
        for at in named
    ]
    # A small group is named at each of its edges, and a large one once.
    names[len({*vital}) : len({*vital})] = [
        (f"[{name}]", point, True)
        for name, edges in [*scene.groups.items()][:_MOST_NAMED_ITEMS]
        for point in strokes.at(edges if small and len(edges) <= 4 else edges[len(edges) // 2 :][:1], 0.5)
    ]
    # Names keep clear of the larger marks.
    gap = 6.5 if scene.demand is None and not len(scene.vertices) else 16 if small else 9
    write_names(ax, names, np.vstack(obstacles), size=8.5 if len(named) <= 30 and room > 0.7 else 7, gap=gap)
