"""`interdiction rank`."""

import itertools
import math

import click

from interdiction import Json, Loss, Network, Ranking, rank
from interdiction._reports.results import MOST_ROWS, edge_table
from interdiction._reports.text import counted
from interdiction.cli._options import json_option, time_limit_option
from interdiction.cli._posing import ProblemCommand, Source
from interdiction.cli._terminal import live, show, show_json
from interdiction.io._saving.json import FORMAT, edge_json, number_json
from interdiction.numeric import shown


@click.command("rank", cls=ProblemCommand)
@click.option(
    "--top",
    type=click.IntRange(1),
    metavar="N",
    help=f"List only so many.  [default: {MOST_ROWS}; all in JSON]",
)
@time_limit_option
@json_option
def rank_command(source: Source, top: int | None, time_limit: float, as_json: bool) -> None:
    """List each edge's damage when it alone is lost, worst first."""
    problem, opening = source.pose(quiet=as_json)
    with live("Ranking"):
        ranking = rank(problem, time_limit=time_limit)
    losses = list(itertools.islice(ranking, top or (None if as_json else MOST_ROWS)))
    if as_json:
        show_json(_as_json(problem.network, ranking, losses))
    else:
        show(opening + _as_text(problem.network, ranking, losses))


def _as_json(network: Network, ranking: Ranking, losses: list[Loss]) -> dict[str, Json]:
    return {
        "format": FORMAT,
        "problem": ranking.problem,
        "baseline": number_json(ranking.baseline),
        "complete": ranking.complete,
        "exact": ranking.exact,
        "seconds": ranking.seconds,
        "edges": [
            edge_json(network.edge(loss.index))
            | {
                "damage": number_json(loss.damage),
                "value": number_json(loss.value),
                "replacement": loss.replacement,
            }
            for loss in losses
        ],
    }


def _as_text(network: Network, ranking: Ranking, losses: list[Loss]) -> str:
    def named(index: int | None) -> str:
        edge = None if index is None else network.edge(index)
        return "" if edge is None else f"{edge.id or edge.index} ({edge.tail} - {edge.head})"

    lines = [f"Single losses for {ranking.problem}, from a value of {shown(ranking.baseline)}:", ""]
    lines += edge_table(
        [network.edge(loss.index) for loss in losses],
        damage=["bridge" if math.isinf(loss.damage) else shown(loss.damage) for loss in losses],
        replacement=[named(loss.replacement) for loss in losses],
    )
    lines.append("")
    if len(losses) < len(ranking):
        lines.append(f"These are the first {len(losses):,} of {len(ranking):,}. --top lists more.")
    if bridges := int((ranking.damages == math.inf).sum()):
        lines.append(f"The network has {counted(bridges, 'bridge')}, whose loss alone cuts it.")
    if not ranking.complete:
        lines.append("Some edges were not tried, and are missing. Give a longer --time-limit.")
    if not ranking.exact:
        lines.append("The operator was not solved exactly, so the damages are estimates.")
    lines.append("Edges lost together can do far more damage than these suggest. To find them, use solve.")
    return "\n".join(lines)
