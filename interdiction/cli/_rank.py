"""`interdiction rank`."""

import attrs
import click

from interdiction import rank, to_json, write_result
from interdiction._reports.rankings import describe_ranking
from interdiction._reports.results import MOST_ROWS
from interdiction.cli._options import json_option, plot_option, time_limit_option
from interdiction.cli._outputs import check_items_on_map, output_option, pose_for
from interdiction.cli._pictures import save_ranking
from interdiction.cli._posing import ProblemCommand, Source
from interdiction.cli._terminal import live, show, show_json


@click.command("rank", cls=ProblemCommand)
@click.option(
    "--top",
    type=click.IntRange(1),
    metavar="N",
    help=f"List only so many.  [default: {MOST_ROWS}; all in JSON. --output always saves all]",
)
@time_limit_option
@json_option
@output_option
@plot_option
def rank_command(
    source: Source, top: int | None, time_limit: float, as_json: bool, output: str | None, plot: str | None
) -> None:
    """List the damage when each edge, vertex or group alone is lost, worst first."""
    problem, opening = pose_for(source, output, plot, quiet=as_json)
    check_items_on_map(problem, output)
    with live("Ranking"):
        ranking = rank(problem, time_limit=time_limit)
    if as_json:
        show_json(to_json(attrs.evolve(ranking, edges=ranking.edges[:top], damages=ranking.damages[:top])))
    else:
        show(opening + describe_ranking(ranking, top or MOST_ROWS))
    if output is not None:
        write_result(ranking, output)
    if plot is not None:
        save_ranking(plot, ranking, top)
