"""The page's map, as a figure of plotly's.

It is drawn as SVG, since WebGL is often missing on remote desktops and locked-down machines.
"""

import functools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TypeAlias

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.network import Network
from interdiction.plot._canvas import INK
from interdiction.plot._hovers import escaped
from interdiction.plot._layout import Places, span_of
from interdiction.plot._looks import GUESSED, MARKS_ABOVE_STROKES, OTHERS, VERTICES, Layer
from interdiction.plot._scene import MOST_NAMES, Label, Scene
from interdiction.plot._strokes import Strokes
from interdiction.plot._views import label_points, main_view, view_of

_Trace: TypeAlias = dict[str, object]
# Each mark, and each piece of a stroke, is an element of the page. More than this would make it slow.
_MOST_ELEMENTS = 1_500
_LONGEST_WAY_BACK = 20
# With the edges themselves, the bends that a large layer keeps come to about this many.
_MOST_POINTS = 50_000
_GAP = -1
_HIGHLIGHT: _Trace = {
    "meta": "highlight",
    "x": [],
    "y": [],
    "mode": "lines+markers",
    "line": {"color": "#ffe566", "width": 22},
    "marker": {"color": "#ffe566"},
    "hoverinfo": "skip",
    "showlegend": False,
}
_SYMBOLS = {"o": "circle", "s": "square", "D": "diamond", "X": "x", "h": "hexagon", "p": "pentagon"}
_SYMBOLS |= {"^": "triangle-up", "v": "triangle-down", "P": "cross"}


def figure_of(scene: Scene, tracer: "Tracer", whole: FloatArray) -> dict[str, object]:
    network, places, strokes = scene.network, tracer.places, tracer.strokes
    every = np.arange(network.edge_count)
    damage = main_view(scene, places, strokes, whole)
    layers = [*scene.chosen, *scene.layers, Layer(attrs.evolve(OTHERS, label="All edges"), every)]
    if network.vertex_count <= _MOST_ELEMENTS:
        dots = attrs.evolve(VERTICES, label="Vertices", size=4 if network.vertex_count > MOST_NAMES else 6)
        layers += [Layer(dots, np.flatnonzero(~places.guessed))]
    layers.append(Layer(GUESSED, np.flatnonzero(places.guessed)))
    ranked = enumerate(zip(layers, _most_marks(layers), strict=True))
    ordered = [pair for rank, (layer, most) in ranked for pair in tracer.traces(layer, rank, most)]
    traces = [trace for _, trace in sorted(ordered, key=lambda pair: pair[0])]
    # These draw nothing, so that a hover costs no element.
    unseen: _Trace = {"mode": "none", "hoveron": "points", "hoverinfo": "text", "showlegend": False}
    shares = (0.5, 0.25, 0.75) if len(every) <= _MOST_ELEMENTS else (0.5,)
    for share in shares:
        traces.insert(0, unseen | tracer.place(strokes.at(every, share)) | {"hovertext": tracer.on_edges})
    traces.insert(0, unseen | tracer.place(places.points) | {"hovertext": tracer.on_vertices})
    traces.insert(0, _HIGHLIGHT)
    named = {
        "mode": "text",
        "name": "Names",
        "hoverinfo": "skip",
        "textfont": {"size": 12, "color": INK},
    }
    named["text"] = [escaped(label.text) for label in scene.labels]
    traces.append(
        named | tracer.place(label_points(scene.labels, places, strokes)) | {"textposition": "middle right"}
    )
    buttons = [
        {"label": label, "method": "relayout", "args": [{"xaxis.range": x, "yaxis.range": y}]}
        for label, (x, y) in (("Damage", damage.T.tolist()), ("Whole network", whole.T.tolist()))
    ]
    layout = {
        "xaxis": {"visible": False, "range": damage[:, 0].tolist()},
        "yaxis": {"visible": False, "range": damage[:, 1].tolist(), "scaleanchor": "x"},
        "margin": {"l": 0, "r": 0, "t": 44, "b": 0},
        "dragmode": "pan",
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "bordercolor": INK, "align": "left"},
        "showlegend": True,
        "legend": {"orientation": "h", "x": 0, "y": 0, "yanchor": "top", "traceorder": "normal"},
        "updatemenus": [
            {
                "type": "buttons",
                "direction": "right",
                "showactive": False,
                "buttons": buttons,
                "x": 0.01,
                "xanchor": "left",
                "y": 1,
                "yanchor": "bottom",
                "pad": {"b": 4},
            }
        ],
    }
    return {"data": traces, "layout": layout}


def _most_marks(layers: Sequence[Layer]) -> list[int]:
    """Each layer's allowance. Those of the backdrop share one, if they do not fit in it."""
    counts = [len(layer.positions) for layer in layers if layer.look.is_backdrop and len(layer.positions)]
    shared = _MOST_ELEMENTS // (len(counts) if sum(counts) > _MOST_ELEMENTS else 1)
    return [shared if layer.look.is_backdrop else _MOST_ELEMENTS for layer in layers]


@attrs.frozen
class Tracer:
    """Turns layers into plotly's traces."""

    network: Network
    places: Places
    strokes: Strokes
    on_edges: Sequence[str]
    on_vertices: Sequence[str]

    def place(self, points: FloatArray) -> _Trace:
        x, y = (points * (1, self.places.aspect)).T
        return {"x": x.round(self._digits).tolist(), "y": y.round(self._digits).tolist()}

    def courses(self) -> _Trace | None:
        """Every edge's points and their `counts`, for close views, if large layers lack some bends."""
        network, courses = self.network, self.strokes.courses
        if not self._lacks_bends:
            return None
        counts = np.maximum(courses.counts, 2)
        is_bent = np.repeat(courses.is_bent, counts)
        points = np.empty((len(is_bent), 2))
        points[is_bent] = courses.points
        ends = np.column_stack([network.tails, network.heads])
        points[~is_bent] = self.places.points[ends[~courses.is_bent].ravel()]
        return self.place(points) | {"counts": counts.tolist()}

    def is_level(self, label: Label) -> bool:
        """Whether it belongs to an edge that runs across the page, which a name at its side would cover."""
        if not label.on_edge:
            return False
        before, after = (self.strokes.at(np.array([label.position]), share)[0] for share in (0.4, 0.6))
        across, up = np.abs(after - before) * (1, self.places.aspect)
        return bool(across > 2 * up)

    def spotlights(self, layers: Sequence[Layer], whole: FloatArray) -> list[dict[str, object]]:
        """For each of these, the points that highlight it and the view around it."""
        found = []
        for layer in layers:
            at = layer.positions
            points = self._apart(at) if layer.look.on_edges else self.places.points[at]
            view = view_of(layer.vertices(self.network), self.places, self.strokes, whole)
            found.append(self.place(points) | {"view": view.T.tolist()})
        return found

    def traces(self, layer: Layer, rank: int, most_marks: int) -> Iterator[tuple[float, _Trace]]:
        """The layer's traces, each with its place in the drawing order. They share one legend entry."""
        look, at = layer.look, layer.positions
        shared: _Trace = {"name": escaped(look.label), "legendgroup": str(rank), "legendrank": rank}
        shared["visible"] = True if layer.prominent else "legendonly"
        scale = max(look.least, 0.7) if len(at) > _MOST_ELEMENTS else 1.2
        for place, (edges, width) in enumerate(layer.by_width() if look.on_edges else ()):
            few = len(edges) <= _MOST_ELEMENTS
            stroke = {
                "color": look.colour,
                "width": scale * width,
                "dash": "dot" if look.dashed and few else "solid",
            }
            points = self._apart(edges) if few else self._joined(edges)
            style: _Trace = {
                "mode": "lines",
                "line": stroke,
                "hoverinfo": "skip",
                "showlegend": place == 0 and not look.marker,
            }
            if not few and self._lacks_bends:
                style |= {"uid": f"large{rank}-{place}", "meta": {"edges": edges.tolist()}}
            yield look.order, shared | style | self.place(points)
        if not look.marker or not len(at):
            return
        shares = np.ones(len(at)) if layer.shares is None else layer.shares
        kept = np.argsort(-shares, kind="stable")[:most_marks]
        if len(kept) < len(at):
            shared["name"] = f"{escaped(look.label)} ({len(kept):,} of {len(at):,} marked)"
        face, rim = look.face_and_rim
        sizes = np.maximum(look.size * np.sqrt(shares[kept]), 3).round(1).tolist()
        marker = {
            "symbol": _SYMBOLS[look.marker],
            "size": sizes,
            "color": face,
            "opacity": 1,
            # With any such limit, plotly draws only the marks that are in view.
            "maxdisplayed": _MOST_ELEMENTS,
            "line": {"color": rim, "width": 1},
        }
        texts = self.on_edges if look.on_edges else self.on_vertices
        points = self.strokes.at(at[kept], 0.5) if look.on_edges else self.places.points[at[kept]]
        marks = {
            "mode": "markers",
            "marker": marker,
            "hoverinfo": "text",
            "hovertext": [texts[each] for each in at[kept].tolist()],
        }
        yield look.order + MARKS_ABOVE_STROKES, shared | marks | self.place(points)

    @functools.cached_property
    def _digits(self) -> int:
        """Seven digits of the network's extent are all that a screen can use."""
        return 7 - math.floor(math.log10(span_of(self.places.points)))

    @property
    def _most_bends(self) -> int:
        return max(_MOST_POINTS - self.network.edge_count, _MOST_POINTS // 25)

    @property
    def _lacks_bends(self) -> bool:
        is_large = self.network.edge_count > _MOST_ELEMENTS
        return is_large and self.strokes.courses.bend_count > self._most_bends

    @functools.cached_property
    def _bends(self) -> dict[int, list[int]]:
        """Those that large layers keep of each edge, numbered on from the vertices."""
        sharpest = self.strokes.courses.sharpest(self._most_bends)
        return {edge: [len(self.places.points) + at for at in bends] for edge, bends in sharpest.items()}

    def _apart(self, edges: IntArray) -> FloatArray:
        gap = np.full((1, 2), math.nan)
        return np.vstack([gap[:0], *(part for stroke in self.strokes.of(edges) for part in (stroke, gap))])

    def _joined(self, edges: IntArray) -> FloatArray:
        """A few long strokes that cover the edges. From a dead end, one turns back unless that is far."""
        around = defaultdict(list)
        ends = self.network.tails[edges].tolist(), self.network.heads[edges].tolist()
        for edge, tail, head in zip(edges.tolist(), *ends, strict=True):
            via: Sequence[int] = self._bends.get(edge, ())
            around[tail].append((edge, via, head))
            around[head].append((edge, via[::-1], tail))
        walk, drawn = list[int](), set[int]()
        for start in around:
            way, back, ways_back = [start], [_GAP, start], list[Sequence[int]]([()])
            while way:
                if not around[way[-1]]:
                    way.pop()
                    back += [*ways_back.pop(), *way[-1:]]
                    continue
                edge, via, end = around[way[-1]].pop()
                if edge not in drawn:
                    walk += back if len(back) <= _LONGEST_WAY_BACK else [_GAP, way[-1]]
                    walk += [*via, end]
                    ways_back.append(via[::-1])
                    way.append(end)
                    drawn.add(edge)
                    back = []
        return np.vstack([self.places.points, self.strokes.courses.points, (math.nan, math.nan)])[walk]
