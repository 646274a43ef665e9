"""Which part of a network is shown. A view is its lower left and its upper right corner, true to scale."""

import math
from collections.abc import Sequence

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.plot._layout import Places, span_of
from interdiction.plot._scene import MOST_NAMES, Label, Scene
from interdiction.plot._strokes import Strokes

_FEWEST_VERTICES_TO_CROP = 40
# A part shows at least about this many edges from side to side.
_EDGES_ACROSS = 6
_MOST_MARKS_TO_ENLARGE = 500


def whole_view(scene: Scene, places: Places, strokes: Strokes) -> FloatArray:
    """All of it, with room for names."""
    middles = strokes.at(np.arange(scene.network.edge_count), 0.5)
    every = np.vstack([places.points, middles]) * (1, places.aspect)
    every = every if len(every) else np.zeros((1, 2))
    span = span_of(every)
    margin = 0.12 if scene.network.vertex_count <= MOST_NAMES else 0.04
    return _around(
        every, np.maximum(np.ptp(every, axis=0) + span * np.array([margin, margin * 0.7]), span / 4)
    )


def view_of(vertices: IntArray, places: Places, strokes: Strokes, whole: FloatArray) -> FloatArray:
    """The part around these vertices, unless the network is small or that is most of it."""
    focus, span = places.true_to_scale[vertices], span_of(whole)
    if not len(focus) or not len(strokes.lengths) or len(places.points) < _FEWEST_VERTICES_TO_CROP:
        return whole
    usual = max(float(np.median(strokes.lengths)), 0.2 / math.sqrt(len(places.points)))
    sides = np.maximum(1.3 * np.ptp(focus, axis=0), _EDGES_ACROSS * usual * span)
    is_part = sides.max() < 0.7 * span
    return _around(focus, np.maximum(sides, sides[::-1] * (1.3, 1 / 1.3))) if is_part else whole


def main_view(scene: Scene, places: Places, strokes: Strokes, whole: FloatArray) -> FloatArray:
    """The part in which the damage and all the changes lie."""
    chosen = scene.vertices_of(scene.chosen)
    return view_of(np.union1d(chosen, scene.changed), places, strokes, whole) if len(chosen) else whole


def close_up(scene: Scene, places: Places, view: FloatArray) -> FloatArray | None:
    """A square around all the damage if that is small in the view, or else around marks that run together."""
    network, span = scene.network, span_of(view)
    ends = {
        (network.tails[at], network.heads[at]) if layer.look.on_edges else (at, at)
        for layer in scene.chosen
        for at in layer.positions[: _MOST_MARKS_TO_ENLARGE + 1].tolist()
    }
    if network.vertex_count < _FEWEST_VERTICES_TO_CROP or not 0 < len(ends) <= _MOST_MARKS_TO_ENLARGE:
        return None
    strokes = places.true_to_scale[sorted(ends)]
    marks = strokes.mean(axis=1)
    near = np.abs(marks[:, None] - marks).max(axis=2) < span / 40
    knot = near[near.sum(axis=1).argmax()]
    parts = [strokes, strokes[knot]] if knot.sum() > 1 else [strokes]
    for some in parts:
        side = max(1.6 * np.ptp(some, axis=(0, 1)).max(), span / 14)
        if side < span / 7:
            return _around(some.reshape(-1, 2), np.full(2, side))
    return None


def label_points(labels: Sequence[Label], places: Places, strokes: Strokes) -> FloatArray:
    """What the labels stand beside."""
    points = [
        strokes.at(np.array([each.position]), 0.5)[0] if each.on_edge else places.points[each.position]
        for each in labels
    ]
    return np.reshape(points, (-1, 2))


def _around(points: FloatArray, sides: FloatArray) -> FloatArray:
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    return np.array([centre - sides / 2, centre + sides / 2])
