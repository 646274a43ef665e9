"""`interdiction rank`."""

import attrs
import click

from interdiction import rank, to_json
from interdiction._reports.rankings import describe_ranking
from interdiction._reports.text import MOST_ROWS
from interdiction.cli._options import time_limit_option
from interdiction.cli._outputs import Outputs, output_options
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
@output_options
def rank_command(source: Source, top: int | None, time_limit: float, outputs: Outputs) -> None:
    """List the damage when each edge, vertex or group alone is lost, worst first."""
    problem, opening = outputs.pose(source, by_items=True, has_map=True)
    with live("Ranking"):
        ranking = rank(problem, time_limit=time_limit)
    if outputs.as_json:
        show_json(to_json(attrs.evolve(ranking, edges=ranking.edges[:top], damages=ranking.damages[:top])))
    else:
        show(opening + str(describe_ranking(ranking, top or MOST_ROWS)))
    outputs.save(ranking, problem)
    outputs.draw(problem, ranking, lambda path: save_ranking(path, ranking, top))
