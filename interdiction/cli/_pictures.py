"""`--plot FILE`. The figures never pass through pyplot, so they need no screen."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from interdiction import (
    Failure,
    Front,
    Hardening,
    InputError,
    InterdictionWarning,
    NetworkProblem,
    Ranking,
    Result,
)
from interdiction.io._files.atomic import atomically
from interdiction.plot import (
    draw_defences,
    draw_front,
    draw_hardening,
    draw_network,
    draw_ranking,
    draw_sweep,
)
from interdiction.plot._canvas import CHART_INCHES, MAP_INCHES, require_matplotlib
from interdiction.plot._page import require_plotly
from interdiction.plot._ranking import BARS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FORMATS = ("png", "svg", "pdf")
_DOTS_PER_INCH = 150
_LARGE_NETWORK = 2_000
_MOST_BARS = 100


def is_page(path: str) -> bool:
    """Whether the suffix asks for the map that zooms."""
    return _format(path) in ("html", "htm")


def check_picture(path: str, *, has_map: bool = False) -> None:
    """Refuse now what could not be drawn after the long work. Only an answer that `has_map` has a page."""
    if is_page(path):
        if not has_map:
            raise InputError(
                f"{path}: Only solve, rank and one defence have a page. For a chart, use .png, .svg or .pdf."
            )
        require_plotly()
    elif _format(path) in _FORMATS:
        require_matplotlib()
    else:
        raise InputError(
            f"{path}: Its suffix names no kind of picture. End it with .html, .png, .svg or .pdf."
        )


def save_removal(path: str, problem: NetworkProblem, result: Result) -> None:
    """Save the network with the removal."""
    _save(path, MAP_INCHES, lambda ax: draw_network(problem, result, ax), _sharpness(problem))


def save_hardening(path: str, problem: NetworkProblem, result: Hardening) -> None:
    """Save the network with the defence and the attacks."""
    _save(path, MAP_INCHES, lambda ax: draw_hardening(problem, result, ax), _sharpness(problem))


def save_defences(path: str, outcomes: Iterable[Hardening | Failure]) -> None:
    """Save the damage that each defence leaves."""
    _save(path, CHART_INCHES, lambda ax: draw_defences(outcomes, ax))


def save_front(path: str, front: Front, result: Result | None, between: Iterable[Result] = ()) -> None:
    """Save the front, with the answer if there is one, and the solves between its corners."""
    _save(path, CHART_INCHES, lambda ax: draw_front(front, result, ax, between=between))


def save_ranking(path: str, ranking: Ranking, top: int | None) -> None:
    """Save the worst single losses."""
    bars = min(top or BARS, _MOST_BARS)
    rows = min(bars, int((ranking.damages > 0).sum()))
    _save(path, (CHART_INCHES[0], 1.8 + 0.22 * rows), lambda ax: draw_ranking(ranking, ax, top=bars))


def save_sweep(path: str, outcomes: Iterable[Result | Failure]) -> None:
    """Save the damage at each budget."""
    _save(path, CHART_INCHES, lambda ax: draw_sweep(outcomes, ax))


def _sharpness(problem: NetworkProblem) -> int:
    return 2 if problem.network.vertex_count > _LARGE_NETWORK else 1


def _format(path: str) -> str:
    return os.path.splitext(path)[1][1:].lower()


def _save(path: str, inches: tuple[float, float], draw: Callable[[Axes], object], sharpness: int = 1) -> None:
    check_picture(path)
    from matplotlib.figure import Figure

    figure = Figure(figsize=inches, layout="constrained")
    draw(figure.add_subplot())
    with warnings.catch_warnings(record=True) as caught, atomically(path) as file:
        warnings.simplefilter("always")
        figure.savefig(
            file, format=_format(path), dpi=sharpness * _DOTS_PER_INCH, bbox_inches="tight", pad_inches=0.15
        )
    # matplotlib warns once for each letter that its font lacks.
    others = [each for each in caught if "missing from" not in str(each.message)]
    if len(others) < len(caught):
        warnings.warn(
            f"{path}: The font lacks letters of some names, which show as boxes. "
            "Set font.family in your matplotlibrc to a font that has them.",
            InterdictionWarning,
            stacklevel=1,
        )
    for each in others:
        warnings.warn(each.message, stacklevel=1)
