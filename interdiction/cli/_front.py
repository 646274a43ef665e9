"""`interdiction front`."""

import math

import attrs
import click

from interdiction import Front, InterdictionProblem, Json, front, solve, to_json
from interdiction._engine.naming import edges_of, items_of
from interdiction._questions.front_between import solve_between
from interdiction._questions.solve import as_gap, as_strategy
from interdiction._reports.results import describe_front, describe_result
from interdiction.arrays import as_positions
from interdiction.cli._options import (
    gap_option,
    json_option,
    number,
    plot_option,
    strategy_option,
    time_limit_option,
)
from interdiction.cli._outputs import pose_for
from interdiction.cli._pictures import save_front
from interdiction.cli._posing import ProblemCommand, Source
from interdiction.cli._terminal import live, say, show, show_json
from interdiction.io._saving.json import FORMAT, listed_json, number_json
from interdiction.plot._front import view_of

# Each point lists its edges, so a whole front grows with the square of the network.
_MOST_LISTED_EDGES = 1_000_000
# The solves for the picture get what the front leaves, up to these seconds. This share is kept for them.
_PICTURE_SECONDS = 15
_PICTURE_SHARE = 0.2


@click.command("front", cls=ProblemCommand)
@click.option("--up-to", type=number, help="Stop at the first corner that costs this much.")
@click.option("--budget", type=number, help="Also solve for this budget, and mark that answer.")
@strategy_option
@time_limit_option
@gap_option
@json_option
@plot_option
def front_command(
    source: Source,
    up_to: float | None,
    budget: float | None,
    strategy: str,
    time_limit: float,
    gap: float,
    as_json: bool,
    plot: str | None,
) -> None:
    """Trace damage against budget.

    It lists the corners of the concave hull, from cost 0 up: the removals that buy most for their money.
    """
    chosen, gap = as_strategy(strategy), as_gap(gap)
    problem, opening = pose_for(source, None, plot, quiet=as_json)
    answer = None
    with live("Tracing the front. Ctrl-C keeps the points so far."):
        if budget is not None:
            answer = solve(attrs.evolve(problem, budget=budget), chosen, time_limit=time_limit / 2, gap=gap)
            time_limit = max(time_limit - answer.seconds, 0)
        kept = 0 if plot is None else min(_PICTURE_SHARE * max(time_limit, 0), _PICTURE_SECONDS)
        traced = front(problem, up_to=math.inf if up_to is None else up_to, time_limit=time_limit - kept)
    if as_json:
        show_json(_as_json(problem, traced) | ({} if answer is None else {"answer": to_json(answer)}))
    else:
        priceable = traced.cut_cost is not None and hasattr(problem, "penalty")
        advice = "\nTo go beyond it, put a price on cuts with --penalty." if priceable else ""
        show(
            opening
            + describe_front(traced)
            + advice
            + ("" if answer is None else f"\n\n{describe_result(answer)}")
        )
    if plot is not None:
        seconds = min(max(time_limit - traced.seconds, 0), _PICTURE_SECONDS)
        with live("Solving between the corners, for the picture. Ctrl-C draws what there is."):
            between = solve_between(problem, traced, view_of(traced, answer)[0], chosen, seconds, gap)
        save_front(plot, traced, answer, between)


def _as_json(problem: InterdictionProblem, traced: Front) -> dict[str, Json]:
    entries: dict[int, Json] = {}
    points: list[Json] = []
    room = _MOST_LISTED_EDGES
    for point in traced.points:
        removed = point.removed if room >= 0 else ()
        if room >= 0 > room - len(removed):
            say(f"From cost {point.cost} on, `removed` is null: the edges are too many. Use --up-to.")
        room -= len(removed)
        new = as_positions([edge for edge in removed if edge not in entries])
        entries |= zip(
            new.tolist(), listed_json(new, edges_of(problem, new), items_of(problem, new)), strict=True
        )
        listed = [entries[edge] for edge in removed] if room >= 0 else None
        points.append({"cost": number_json(point.cost), "value": number_json(point.value), "removed": listed})
    return {
        "format": FORMAT,
        "problem": traced.problem,
        "baseline": number_json(traced.baseline),
        "proved": traced.proved,
        "cut_cost": number_json(traced.cut_cost),
        "seconds": traced.seconds,
        "points": points,
        "envelope": [
            {"cost": number_json(cost), "value": number_json(value)} for cost, value in traced.envelope
        ],
    }
