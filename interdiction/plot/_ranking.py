"""The worst single losses, as bars."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from interdiction._reports.numbers import rounded
from interdiction._reports.rankings import starting_from
from interdiction._reports.selection import Selection
from interdiction._reports.text import counted
from interdiction.errors import InputError
from interdiction.network import Edge
from interdiction.numeric import EPSILON
from interdiction.plot._canvas import BLUE, CHART_INCHES, RED, axes_or_new, brief, clipped, set_title
from interdiction.plot._chart import plain_ticks
from interdiction.ranking import Ranking

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BARS = 20


def draw_ranking(ranking: Ranking, ax: Axes | None = None, *, top: int = BARS) -> Axes:
    """Draw a bar for each of the `top` edges whose loss does most damage.

    Bridges run across the chart. Where they would crowd out the others, they get a quarter of the bars.
    """
    if not isinstance(ranking, Ranking):
        raise InputError(f"The ranking is a {type(ranking).__name__}. Give what rank(problem) returns.")
    if not isinstance(top, int) or top < 1:
        raise InputError(f"top is {top!r}. Give a whole number of 1 or more.")
    ax = axes_or_new(ax, CHART_INCHES)
    catalogue = ranking.catalogue
    noun = clipped(catalogue.select(ranking.edges[:1].tolist()).noun)
    bridges, harmful = int((ranking.damages == math.inf).sum()), int((ranking.damages > 0).sum())
    cuts = min(bridges, max(top // 4, top - (harmful - bridges), 1))
    losses = [ranking[at] for at in (*range(cuts), *range(bridges, min(harmful, bridges + top - cuts)))]
    damages = [loss.damage for loss in losses[cuts:]]
    right = 1.15 * max(damages, default=1)
    if cuts:
        label = ("Its" if ranking.items else "Bridge: its") + " loss cuts the network"
        if cuts < bridges:
            label += f" ({cuts:,} of {bridges:,} shown)"
        ax.barh(range(cuts), right, color="white", edgecolor=RED, hatch="///", label=label)
        ax.legend(loc="lower right", bbox_to_anchor=(1, 1), fontsize=9, frameon=False, borderaxespad=0)
    bars = ax.barh(range(cuts, len(losses)), damages, color=BLUE, label="_damages")
    texts = rounded(*damages, noise=8 * EPSILON * abs(ranking.baseline))
    ax.bar_label(bars, texts, padding=3, fontsize=8)
    names = _names(catalogue.select([loss.index for loss in losses]))
    ax.set_yticks(range(len(losses)), names, fontsize=8.5, parse_math=False, usetex=False)
    ax.set(xlim=(0, right), ylim=(max(len(losses), 1) - 0.4, -0.6))
    ax.set_xlabel(f"Damage when the {noun} alone is lost" + ("" if ranking.exact else " (estimated)"))
    plain_ticks(ax.xaxis, 6)
    if not damages:
        ax.set_xticks([])
    ax.spines[["top", "right"]].set_visible(False)
    tried = counted(len(ranking), noun) + ("" if ranking.complete else " tried in time")
    summary = f"Of {tried}, {harmful:,} {'does' if harmful == 1 else 'do'} damage"
    if len(losses) < harmful:
        summary += f", and {len(losses):,} are shown"
    start = starting_from(ranking, brief(ranking.baseline))
    title = [f"Single losses for {clipped(ranking.problem)}, {start}", summary]
    if cuts:
        title.append("")  # Room for the legend.
    set_title(ax, *title)
    return ax


def _names(chosen: Selection) -> list[str]:
    return [*map(_edge_name, chosen.edges)] or [clipped(name, 40) for name in chosen.names()]


def _edge_name(edge: Edge) -> str:
    if edge.name:
        return clipped(Selection([edge.index], [edge]).in_words(), 60)
    return f"{clipped(edge.id or str(edge.index), 20)} ({clipped(edge.tail, 20)} - {clipped(edge.head, 20)})"
