"""Which part of a network is shown. A view is its lower left and its upper right corner, true to scale."""

import math
from collections.abc import Sequence

import numpy as np

from interdiction.arrays import FloatArray
from interdiction.plot._layout import Places, span_of
from interdiction.plot._scene import MOST_NAMES, Label, Scene
from interdiction.plot._strokes import Strokes

_FEWEST_VERTICES_TO_CROP = 300
_MOST_MARKS_TO_ENLARGE = 500


def whole_view(scene: Scene, places: Places, strokes: Strokes) -> FloatArray:
    """All of it, with room for names."""
    middles = strokes.at(np.arange(scene.network.edge_count), 0.5)
    every = np.vstack([places.points, middles]) * (1, places.aspect)
    every = every if len(every) else np.zeros((1, 2))
    span, margin = span_of(every), 0.12 if scene.network.vertex_count <= MOST_NAMES else 0.04
    return _around(
        every, np.maximum(np.ptp(every, axis=0) + span * np.array([margin, margin * 0.7]), span / 4)
    )


def view_of(focus: FloatArray, whole: FloatArray, vertex_count: int) -> FloatArray:
    """The part around these points with a few vertices beside them, unless that is most of the whole."""
    span = span_of(whole)
    if not len(focus) or vertex_count <= MOST_NAMES:
        return whole
    sides = np.maximum(1.3 * np.ptp(focus, axis=0), span * 5 / math.sqrt(vertex_count))
    return (
        _around(focus, np.maximum(sides, sides[::-1] * (1.3, 1 / 1.3))) if sides.max() < 0.8 * span else whole
    )


def main_view(scene: Scene, places: Places, whole: FloatArray) -> FloatArray:
    """The part in which all the changes lie, if that is a small part of a large network."""
    chosen, count = scene.vertices_of(scene.chosen), scene.network.vertex_count
    focus = places.true_to_scale[np.union1d(chosen, scene.changed)]
    is_small = (
        len(chosen) and count >= _FEWEST_VERTICES_TO_CROP and np.ptp(focus, axis=0).max() < span_of(whole) / 3
    )
    return view_of(focus, whole, count) if is_small else whole


def close_up(scene: Scene, places: Places, view: FloatArray) -> FloatArray | None:
    """A square around the densest knot of the damage, if that is too small to make out in the view."""
    points, span = places.true_to_scale[scene.vertices_of(scene.chosen)], span_of(view)
    if scene.network.vertex_count <= MOST_NAMES or not 0 < len(points) <= _MOST_MARKS_TO_ENLARGE:
        return None
    near = np.abs(points[:, None] - points).max(axis=2) < span / 12
    knot = points[near[near.sum(axis=1).argmax()]]
    side = max(1.6 * np.ptp(knot, axis=0).max(), span / 200)
    # One edge among many that are scattered needs no second look.
    is_knot = len(knot) > 2 or len(knot) == len(points)
    return _around(knot, np.full(2, side)) if is_knot and side < span / 5 else None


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
