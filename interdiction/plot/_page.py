"""A map that zooms, as one HTML file that asks nothing of the network.

It is drawn as SVG, since WebGL is often missing on remote desktops and locked-down machines.
"""

import functools
import html
import math
import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TypeAlias

import attrs
import numpy as np

from interdiction._engine.naming import capacities_of
from interdiction._reports.hardenings import describe_hardening
from interdiction._reports.rankings import describe_ranking
from interdiction._reports.results import describe_result
from interdiction._reports.text import printable
from interdiction.arrays import FloatArray, IntArray
from interdiction.errors import InterdictionError
from interdiction.hardening import Hardening
from interdiction.io._files.atomic import atomically
from interdiction.io._saving.markup import whole_markup
from interdiction.io._saving.tables import Marks, Markup, Table
from interdiction.network import Network
from interdiction.plot._canvas import INK, brief, clipped
from interdiction.plot._caption import caption_of_hardening, caption_of_result, where
from interdiction.plot._layout import Places, places_of, span_of
from interdiction.plot._looks import GUESSED, MARKS_ABOVE_STROKES, OTHERS, VERTICES, Layer
from interdiction.plot._scene import (
    MOST_NAMES,
    Scene,
    edge_labels,
    scene_of_hardening,
    scene_of_ranking,
    scene_of_result,
)
from interdiction.plot._strokes import Strokes
from interdiction.plot._views import label_points, view_of, whole_view
from interdiction.problem import NetworkProblem, removes_edges
from interdiction.ranking import Ranking
from interdiction.result import Result

_Trace: TypeAlias = dict[str, object]
# Each mark, and each piece of a stroke, is an element of the page. More than this would make it slow.
_MOST_ELEMENTS = 1_500
_LONGEST_WAY_BACK = 20
_GAP = -1
_SYMBOLS = {"o": "circle", "s": "square", "D": "diamond", "X": "x", "h": "hexagon", "p": "pentagon"}
_SYMBOLS |= {"^": "triangle-up", "v": "triangle-down", "P": "cross"}
_CONFIG = {
    "scrollZoom": True,
    "displaylogo": False,
    "displayModeBar": True,
    "modeBarButtons": [["pan2d", "zoom2d", "zoomIn2d", "zoomOut2d", "toImage"]],
}
_PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>{title}</title>
<style>
body {{margin: 0; display: flex; height: 100vh; font: 14px/1.4 system-ui, sans-serif; color: #1a1a1a}}
main {{flex: 1; min-width: 0}} main > div {{height: 100%}}
aside {{width: min(31em, 36%); overflow: auto; padding: 0 1em; background: #f6f7f9}}
h1 {{font-size: 1.15em}} table {{border-collapse: collapse}} th, td {{padding: 1px 7px}}
th {{border-bottom: 1px solid #999}}
</style></head>
<body><aside><h1>{title}</h1>
<p><i>Scroll to zoom, drag to move, and point at a vertex or the middle of an edge for its numbers.
Click a layer in the legend to switch it off or on.</i></p>
{report}</aside><main>{map}</main></body></html>
"""


def require_plotly() -> None:
    """Say how to install plotly, if it cannot be imported."""
    try:
        import plotly.io  # noqa: F401
    except ImportError as error:
        raise InterdictionError(
            f"The page needs plotly, which cannot be imported ({error}). "
            "In your clone of interdiction, run: python -m pip install '.[page]'"
        ) from error


def write_page(
    problem: NetworkProblem, answer: Result | Ranking | Hardening, path: str | os.PathLike[str]
) -> None:
    """Write the answer's report beside a map that zooms, as one HTML file that needs no network.

    The map opens on the damage. It gives each edge's and vertex's numbers on hover, and has a layer for each
    of the problem's measures.
    """
    require_plotly()
    import plotly.io

    if isinstance(answer, Ranking):
        scene, report = scene_of_ranking(problem, answer), describe_ranking(answer)
        title = f"{clipped(answer.problem)}{where(scene)}: single losses"
    elif isinstance(answer, Hardening):
        scene, report = scene_of_hardening(problem, answer), describe_hardening(answer)
        title = caption_of_hardening(answer, scene)[0]
    else:
        scene, report = scene_of_result(problem, answer), describe_result(answer)
        title = caption_of_result(answer, scene)[0]
    figure = _figure(scene, *_hovers(problem, scene, whole_markup(answer, problem.network)))
    drawn = plotly.io.to_html(figure, _CONFIG, full_html=False, validate=False, div_id="map")
    with atomically(path) as file:
        file.write(_PAGE.format(title=html.escape(title), report=report.html(), map=drawn).encode())


def _text(text: str) -> str:
    """plotly reads some tags in any text, links among them."""
    return html.escape(printable(text), quote=False)


def _hovers(problem: NetworkProblem, scene: Scene, markup: Markup) -> tuple[list[str], list[str]]:
    """The text for each edge, and for each vertex."""
    network = scene.network
    capacities = capacities_of(problem)
    names = [*map(_text, network.vertices)]
    way = " → " if network.directed else " - "
    ends = zip(network.tails.tolist(), network.heads.tolist(), strict=True)
    heads = [
        f"<b>{_text(label or f'edge {at}')}</b><br>{names[tail]}{way}{names[head]}"
        for at, (label, (tail, head)) in enumerate(
            zip(edge_labels(network, range(network.edge_count)), ends, strict=True)
        )
    ]
    of_edges: Table = {"id": network.edge_ids} if network.edge_ids else {}
    of_edges[scene.wording.weight] = (network.weights if capacities is None else capacities).tolist()
    if removes_edges(problem):
        of_edges["cost"] = np.asarray(problem.costs, dtype=np.float64).tolist()
    of_vertices: Table = {}
    for role in problem.terminal_roles():
        cells = [True] * len(role.vertices) if role.amounts is None else np.asarray(role.amounts).tolist()
        of_vertices |= Marks(role.vertices.tolist(), {role.role: cells}).spread(len(names)).columns
    return (
        _with_cells(heads, of_edges | markup.edges.spread(len(heads)).columns),
        _with_cells(
            [f"<b>{name}</b>" for name in names], of_vertices | markup.vertices.spread(len(names)).columns
        ),
    )


def _with_cells(texts: list[str], table: Table) -> list[str]:
    for name, cells in table.items():
        start = "<br>" + _text(name.replace("_", " "))
        shown = functools.cache(lambda cell: _text(cell) if isinstance(cell, str) else brief(cell))
        for at, cell in enumerate(cells):
            if cell is not None and cell is not False:
                texts[at] += start if cell is True else f"{start}: {shown(cell)}"
    return texts


def _figure(scene: Scene, on_edges: list[str], on_vertices: list[str]) -> dict[str, object]:
    network = scene.network
    places = places_of(network)
    strokes = Strokes(network, places)
    every = np.arange(network.edge_count)
    whole = whole_view(scene, places, strokes)
    damage = view_of(scene.vertices_of(scene.chosen), places, strokes, whole)
    tracer = _Tracer(network, places, strokes, on_edges, on_vertices)
    layers = [*scene.chosen, *scene.layers, Layer(attrs.evolve(OTHERS, label="All edges"), every)]
    if network.vertex_count <= _MOST_ELEMENTS:
        dots = attrs.evolve(VERTICES, label="Vertices", size=4 if network.vertex_count > MOST_NAMES else 6)
        layers += [Layer(dots, np.flatnonzero(~places.guessed))]
    layers.append(Layer(GUESSED, np.flatnonzero(places.guessed)))
    ordered = [pair for rank, layer in enumerate(layers) for pair in tracer.traces(layer, rank)]
    traces = [trace for _, trace in sorted(ordered, key=lambda pair: pair[0])]
    # These draw nothing, so that a hover costs no element.
    unseen: _Trace = {"mode": "none", "hoveron": "points", "hoverinfo": "text", "showlegend": False}
    shares = (0.5, 0.25, 0.75) if len(every) <= _MOST_ELEMENTS else (0.5,)
    for share in shares:
        traces.insert(0, unseen | tracer.place(strokes.at(every, share)) | {"hovertext": on_edges})
    traces.insert(0, unseen | tracer.place(places.points) | {"hovertext": on_vertices})
    named = {
        "mode": "text",
        "name": "Names",
        "hoverinfo": "skip",
        "textfont": {"size": 12, "color": INK, "shadow": "auto"},
    }
    named["text"] = [f"   {_text(clipped(label.text))}" for label in scene.labels]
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
        "margin": dict.fromkeys("lrtb", 0),
        "dragmode": "pan",
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "bordercolor": INK, "align": "left"},
        "showlegend": True,
        "legend": {"x": 0.01, "y": 0.01, "bgcolor": "rgba(255,255,255,0.9)", "tracegroupgap": 0},
        "updatemenus": [
            {
                "type": "buttons",
                "direction": "right",
                "showactive": False,
                "buttons": buttons,
                "x": 0.01,
                "xanchor": "left",
                "y": 0.99,
            }
        ],
    }
    return {"data": traces, "layout": layout}


@attrs.frozen
class _Tracer:
    """Turns layers into plotly's traces."""

    network: Network
    places: Places
    strokes: Strokes
    on_edges: Sequence[str]
    on_vertices: Sequence[str]

    def place(self, points: FloatArray) -> _Trace:
        x, y = (points * (1, self.places.aspect)).T
        # Seven digits of the network's extent are all that a screen can use.
        digits = 7 - math.floor(math.log10(span_of(self.places.points)))
        return {"x": x.round(digits).tolist(), "y": y.round(digits).tolist()}

    def traces(self, layer: Layer, rank: int) -> Iterator[tuple[float, _Trace]]:
        """The layer's traces, each with its place in the drawing order. They share one legend entry."""
        look, at = layer.look, layer.positions
        shared: _Trace = {"name": _text(look.label), "legendgroup": str(rank), "legendrank": rank}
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
            style = {
                "mode": "lines",
                "line": stroke,
                "hoverinfo": "skip",
                "showlegend": place == 0 and not look.marker,
            }
            yield look.order, shared | style | self.place(points)
        if not look.marker or not len(at):
            return
        shares = np.ones(len(at)) if layer.shares is None else layer.shares
        kept = np.argsort(-shares, kind="stable")[:_MOST_ELEMENTS]
        if len(kept) < len(at):
            shared["name"] = f"{_text(look.label)} ({len(kept):,} of {len(at):,} marked)"
        face, rim = look.face_and_rim
        sizes = np.maximum(look.size * np.sqrt(shares[kept]), 3).round(1).tolist()
        marker = {
            "symbol": _SYMBOLS[look.marker],
            "size": sizes,
            "color": face,
            "opacity": 1,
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

    def _apart(self, edges: IntArray) -> FloatArray:
        gap = np.full((1, 2), math.nan)
        return np.vstack([part for stroke in self.strokes.of(edges) for part in (stroke, gap)])

    def _joined(self, edges: IntArray) -> FloatArray:
        """A few long strokes that cover the edges. From a dead end, one turns back unless that is far."""
        around = defaultdict(list)
        ends = self.network.tails[edges].tolist(), self.network.heads[edges].tolist()
        for edge, (tail, head) in enumerate(zip(*ends, strict=True)):
            around[tail].append((edge, head))
            around[head].append((edge, tail))
        walk, drawn = list[int](), set[int]()
        for start in around:
            way, back = [start], [_GAP, start]
            while way:
                if not around[way[-1]]:
                    way.pop()
                    back += way[-1:]
                    continue
                edge, end = around[way[-1]].pop()
                if edge not in drawn:
                    walk += back if len(back) <= _LONGEST_WAY_BACK else [_GAP, way[-1]]
                    walk.append(end)
                    way.append(end)
                    drawn.add(edge)
                    back = []
        return np.vstack([self.places.points, (math.nan, math.nan)])[walk]
