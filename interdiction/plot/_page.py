"""The decision, its report and a map that zooms, as one HTML file that asks nothing of the network."""

import html
import json
import os
import string
from collections.abc import Sequence
from importlib import resources

import attrs

from interdiction._questions.opening import later_warnings, problem_notes
from interdiction._reports.hardenings import describe_hardening
from interdiction._reports.rankings import describe_ranking
from interdiction._reports.results import describe_result
from interdiction._reports.text import Place, Report, printable
from interdiction.arrays import as_positions
from interdiction.errors import InterdictionError
from interdiction.hardening import Hardening
from interdiction.io._files.atomic import atomically
from interdiction.io._saving.markup import whole_markup
from interdiction.plot._canvas import clipped
from interdiction.plot._caption import caption_of_hardening, caption_of_result, where
from interdiction.plot._figure import Tracer, figure_of
from interdiction.plot._hovers import hovers
from interdiction.plot._layout import places_of
from interdiction.plot._looks import OTHERS, VERTICES, Layer
from interdiction.plot._scale import scale_of
from interdiction.plot._scene import (
    marking,
    scene_of_hardening,
    scene_of_ranking,
    scene_of_result,
)
from interdiction.plot._strokes import Strokes
from interdiction.plot._views import whole_view
from interdiction.problem import NetworkProblem
from interdiction.ranking import Ranking
from interdiction.result import Result

_CONFIG = {
    "scrollZoom": True,
    "displaylogo": False,
    "displayModeBar": True,
    "modeBarButtons": [["pan2d", "zoom2d", "zoomIn2d", "zoomOut2d", "toImage"]],
}
_ADVICE = (
    "Protecting what is named here prevents this harm, but another attack may take its place. "
    "For the best defence, run “interdiction harden”."
)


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
    """Write the decision, the report and a map that zooms, as one HTML file that needs no network.

    The map opens on the attack and its harm, and goes to any row that is chosen in a table. It gives each
    edge's and vertex's numbers on hover, and has a layer for each of the problem's measures.
    """
    require_plotly()
    import plotly.io

    advice = ""
    if isinstance(answer, Ranking):
        scene, report = scene_of_ranking(problem, answer), describe_ranking(answer)
        title = f"{clipped(answer.problem)}{where(scene)}: single losses"
    elif isinstance(answer, Hardening):
        scene, report = scene_of_hardening(problem, answer), describe_hardening(answer)
        title = caption_of_hardening(answer, scene)[0]
    else:
        scene, report = scene_of_result(problem, answer), describe_result(answer)
        title, advice = caption_of_result(answer, scene)[0], _ADVICE if answer.damage else ""
    network, places = scene.network, places_of(scene.network)
    texts = hovers(problem, scene, whole_markup(answer, network))
    tracer, rows = Tracer(network, places, Strokes(network, places), *texts), list[Place]()
    body = Report(report.body).html(rows)
    notes = [note for note in problem_notes(problem) if not note.startswith("Warning: ")]
    notes = [*report.assumptions, *notes, *filter(None, [report.run])]
    warnings = [*network.origin.warnings, *later_warnings(problem)]
    scale, whole = scale_of(network, places), whole_view(scene, places, tracer.strokes)
    data = {
        "places": tracer.spotlights([_marked(problem, row) for row in rows], whole),
        "level": [*map(tracer.is_level, scene.labels)],
        "scale": scale and attrs.asdict(scale),
        "courses": tracer.courses(),
    }
    page = string.Template(_resource("_page.html")).substitute(
        title=html.escape(title),
        decision=html.escape(report.lead[0]),
        sureness=html.escape(f"{report.lead[1]} {advice}".strip()),
        warnings=_section("warnings", "Warnings", warnings),
        report=body + _section("notes", "Assumptions and notes", notes),
        map=plotly.io.to_html(
            figure_of(scene, tracer, whole), _CONFIG, full_html=False, validate=False, div_id="map"
        ),
        data=json.dumps(data, separators=(",", ":")),
        script=_resource("_page.js"),
    )
    with atomically(path) as file:
        file.write(page.encode())


def _resource(name: str) -> str:
    return resources.files("interdiction.plot").joinpath(name).read_text(encoding="utf-8")


def _section(kind: str, heading: str, lines: Sequence[str]) -> str:
    items = "".join(f"<li>{html.escape(printable(line))}</li>" for line in lines)
    return f'<section class="{kind}"><h2>{heading}</h2><ul>{items}</ul></section>' if lines else ""


def _marked(problem: NetworkProblem, place: Place) -> Layer:
    """What a row of a table stands for."""
    if place[0] == "vertex":
        return Layer(VERTICES, as_positions([problem.network.vertex(place[1])]))
    if place[0] == "edge":
        return Layer(OTHERS, as_positions([place[1]]))
    return marking(problem, [place[1]], OTHERS, VERTICES)[0]
