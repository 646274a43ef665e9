"""`interdiction sweep`."""

import contextlib
import itertools
import re
from decimal import Decimal, InvalidOperation

import click

from interdiction import Failure, Result, sweep, to_json, write_result
from interdiction._questions.solve import as_strategy
from interdiction._reports.sweeps import describe_sweep
from interdiction.cli._options import gap_option, json_option, plot_option, strategy_option, time_limit_option
from interdiction.cli._outputs import network_of, output_option, pose_for
from interdiction.cli._pictures import save_sweep
from interdiction.cli._posing import ProblemCommand, Source
from interdiction.cli._terminal import live, say, show, show_json
from interdiction.errors import InputError, InterdictionError

_MOST_BUDGETS = 10_000


@click.command("sweep", cls=ProblemCommand)
@click.option(
    "--budgets", metavar="LIST", required=True, help="Such as 1..20, or 0..100:10 with a step, or 1,2,5."
)
@click.option(
    "--jobs",
    type=click.IntRange(1),
    metavar="N",
    default=1,
    show_default=True,
    help="Solve in so many processes.",
)
@strategy_option
@time_limit_option
@gap_option
@json_option
@output_option
@plot_option
def sweep_command(
    source: Source,
    budgets: str,
    jobs: int,
    strategy: str,
    time_limit: float,
    gap: float,
    as_json: bool,
    output: str | None,
    plot: str | None,
) -> None:
    """Solve at each of many budgets.

    The time limit holds for each solve.
    """
    from interdiction.cli._workers import Workers

    amounts, chosen = parse_budgets(budgets), as_strategy(strategy)
    problem, opening = pose_for(source, output, plot, quiet=as_json)
    counts = (f"Solved {count} of {len(amounts)}. Ctrl-C keeps those." for count in itertools.count())
    with live(next(counts)) as update, Workers(jobs) if jobs > 1 else contextlib.nullcontext() as executor:
        outcomes = sweep(
            problem,
            amounts,
            chosen,
            executor=executor,
            time_limit=time_limit,
            gap=gap,
            done=lambda _: update(next(counts)),
        )
    failures = [outcome for outcome in outcomes if isinstance(outcome, Failure)]
    if len(failures) == len(outcomes):
        if isinstance(failures[0].error, KeyboardInterrupt):
            raise click.Abort
        raise InterdictionError(f"No budget was solved. {failures[0]}")
    if as_json:
        show_json(to_json(outcomes))
    else:
        show(opening + describe_sweep(outcomes, [each for each in outcomes if isinstance(each, Result)]))
    if failures:
        say(f"Warning: {len(failures)} of the {len(outcomes)} budgets have no result.")
    if output is not None:
        write_result(outcomes, output, network=network_of(problem))
    if plot is not None:
        save_sweep(plot, outcomes)


def parse_budgets(text: str) -> list[float]:
    """Numbers and ranges, separated by commas. Decimal steps stay exact."""
    budgets: list[float] = []
    for part in text.split(","):
        found = re.fullmatch(r"(.+?)(?:\.\.(.+?)(?::(.+))?)?", part.strip())
        try:
            first, last, step = map(
                Decimal, (found[1], found[2] or found[1], found[3] or "1") if found else "???"
            )
            count = int((last - first) // step) + 1 if first <= last and step > 0 else 0
        except (InvalidOperation, OverflowError, ValueError):
            count = 0
        if count < 1:
            raise InputError(
                f"--budgets has {part!r}. Write numbers or rising ranges, such as 1..20, 0..100:10 or 1,2,5."
            )
        if len(budgets) + count > _MOST_BUDGETS:
            raise InputError(
                f"--budgets has more than {_MOST_BUDGETS:,} budgets. Use a step, as in 0..1000000:1000."
            )
        exact = (first + at * step for at in range(count))
        budgets += [int(budget) if budget == int(budget) else float(budget) for budget in exact]
    return budgets
