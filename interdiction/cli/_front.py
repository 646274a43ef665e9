"""`interdiction front`."""

import math

import attrs
import click

from interdiction import front, solve, to_json
from interdiction._questions.front_between import solve_between
from interdiction._questions.solve import as_gap, as_strategy
from interdiction.cli._options import (
    gap_option,
    number,
    strategy_option,
    time_limit_option,
)
from interdiction.cli._outputs import Outputs, output_options
from interdiction.cli._pictures import save_front
from interdiction.cli._posing import ProblemCommand, Source
from interdiction.cli._terminal import live, show, show_json
from interdiction.plot._front import view_of

# The solves for the picture get the time that the front leaves, up to so many seconds. This share of the time
# limit is reserved for them.
_PICTURE_SECONDS = 15
_PICTURE_SHARE = 0.2


@click.command("front", cls=ProblemCommand)
@click.option("--up-to", type=number, help="Stop at the first corner that costs this much.")
@click.option("--budget", type=number, help="Also solve for this budget, and mark that answer.")
@strategy_option
@time_limit_option
@gap_option
@output_options
def front_command(
    source: Source,
    up_to: float | None,
    budget: float | None,
    strategy: str,
    time_limit: float,
    gap: float,
    outputs: Outputs,
) -> None:
    """Trace damage against budget.

    It lists the corners of the concave hull, from cost 0 up: the removals that buy most for their money.
    """
    chosen, gap = as_strategy(strategy), as_gap(gap)
    problem, opening = outputs.pose(source, by_items=True)
    answer = None
    with live("Tracing the front. Ctrl-C keeps the points so far."):
        if budget is not None:
            answer = solve(attrs.evolve(problem, budget=budget), chosen, time_limit=time_limit / 2, gap=gap)
            time_limit = max(time_limit - answer.seconds, 0)
        kept = 0 if outputs.plot is None else min(_PICTURE_SHARE * max(time_limit, 0), _PICTURE_SECONDS)
        traced = front(problem, up_to=math.inf if up_to is None else up_to, time_limit=time_limit - kept)
    if outputs.as_json:
        show_json(to_json(traced) | ({} if answer is None else {"answer": to_json(answer)}))
    else:
        show(opening + str(traced) + ("" if answer is None else f"\n\n{answer}"))
    outputs.save(traced, problem)
    if outputs.plot is not None:
        seconds = min(max(time_limit - traced.seconds, 0), _PICTURE_SECONDS)
        with live("Solving between the corners, for the picture. Ctrl-C draws what there is."):
            between = solve_between(problem, traced, view_of(traced, answer)[0], chosen, seconds, gap)
        save_front(outputs.plot, traced, answer, between)
