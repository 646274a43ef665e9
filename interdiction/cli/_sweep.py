"""`interdiction sweep`."""

import click

from interdiction import Result, sweep
from interdiction._questions.solve import as_strategy
from interdiction._reports.sweeps import describe_sweep
from interdiction.cli._many import check_failures, jobs_option, parse_budgets, running
from interdiction.cli._options import gap_option, json_option, plot_option, strategy_option, time_limit_option
from interdiction.cli._outputs import deliver, output_option, pose_for
from interdiction.cli._pictures import save_sweep
from interdiction.cli._posing import ProblemCommand, Source


@click.command("sweep", cls=ProblemCommand)
@click.option(
    "--budgets", metavar="LIST", required=True, help="Such as 1..20, or 0..100:10 with a step, or 1,2,5."
)
@jobs_option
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
    amounts, chosen = parse_budgets(budgets), as_strategy(strategy)
    problem, opening = pose_for(source, output, plot, quiet=as_json)
    with running(len(amounts), jobs) as (executor, done):
        outcomes = sweep(
            problem, amounts, chosen, executor=executor, time_limit=time_limit, gap=gap, done=done
        )
    check_failures(outcomes)
    results = [each for each in outcomes if isinstance(each, Result)]
    deliver(outcomes, lambda: opening + describe_sweep(outcomes, results), problem, output, as_json=as_json)
    if plot is not None:
        save_sweep(plot, outcomes)
