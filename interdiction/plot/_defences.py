"""The worst damage against the defence budget."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from interdiction._questions.sweep import Failure
from interdiction.errors import InputError
from interdiction.hardening import Hardening
from interdiction.plot._canvas import (
    BLUE,
    CHART_INCHES,
    GREY,
    INK,
    NAVY,
    RED,
    axes_or_new,
    brief,
    clipped,
    set_title,
)
from interdiction.plot._chart import frame, mark_on_rim

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_defences(outcomes: Iterable[Hardening | Failure], ax: Axes | None = None) -> Axes:
    """Draw the damage that is left at each defence of `sweep_defences`, with bounds where it is not proved.

    Cuts lie on the top edge and failures on the bottom edge. A defence without a limit lies at its cost.
    """
    listed = list(outcomes) if isinstance(outcomes, Iterable) else []
    results = sorted((each for each in listed if isinstance(each, Hardening)), key=_place)
    if not results or not all(isinstance(each, Hardening | Failure) for each in listed):
        raise InputError("These are not the outcomes of sweep_defences. Give a list with a Hardening in it.")
    ax, first = axes_or_new(ax, CHART_INCHES), results[0]
    finite = [each for each in results if math.isfinite(each.value)]
    size = 7 if len(listed) <= 50 else 3.5
    places, damages = _series(finite)
    ax.plot(places, damages, drawstyle="steps-post", color=BLUE, linewidth=1.3, label="_answers")
    if proved := [each for each in finite if not each.gap]:
        ax.plot(*_series(proved), "o", color=NAVY, markersize=size, label="Proved best")
    if unproved := [each for each in finite if each.gap]:
        at, left = _series(unproved)
        bounds = [abs(each.bound - each.baseline) for each in unproved]
        ax.plot(at, left, "o", color=NAVY, markerfacecolor="white", markersize=size, label="Not proved")
        ax.vlines(at, bounds, left, color=GREY, linewidth=1, zorder=1)
        ax.plot(at, bounds, "^", color=INK, markersize=size * 0.85, zorder=1.5, label="Bound")
    undefended = max(each.undefended_attack.damage for each in results)
    if math.isfinite(undefended):
        ax.axhline(undefended, color=RED, linestyle="--", linewidth=1, zorder=1, label="Undefended")
        damages = [*damages, undefended]
    for label, colour, sure in (
        ("No defence prevents a cut", RED, True),
        ("A cut may be left", "white", False),
    ):
        if cuts := [_place(each) for each in results if math.isinf(each.value) and sure == (not each.gap)]:
            mark_on_rim(ax, cuts, label, top=True, marker="^", colour=colour, size=size + 2)
    if failed := [each.budget for each in listed if isinstance(each, Failure) and math.isfinite(each.budget)]:
        mark_on_rim(ax, failed, "No result", top=False, marker="X", colour=GREY, size=size + 2)

    frame(ax, first.baseline, [value for each in finite for value in (each.value, each.undefended)])
    top = (max(damages, default=0) or 1) * 1.12
    ax.set(xlabel="Defence budget", ylabel="Damage of the worst attack", ylim=(-0.04 * top, top))
    attack = f"an attack budget of {brief(first.budget)}" if math.isfinite(first.budget) else "any attack"
    set_title(ax, f"Hardening for {clipped(first.problem, 50)}, against {attack}")
    ax.legend(loc="lower left", fontsize=9, framealpha=0.95)
    return ax


def _place(result: Hardening) -> float:
    return result.defence if math.isfinite(result.defence) else result.cost


def _series(results: Sequence[Hardening]) -> tuple[list[float], list[float]]:
    return [*map(_place, results)], [abs(each.value - each.baseline) for each in results]
