"""`interdiction sweep`."""

import click

from interdiction import sweep
from interdiction._questions.solve import as_strategy
from interdiction.cli._many import check_failures, jobs_option, parse_budgets, report_of, running
from interdiction.cli._options import gap_option, strategy_option, time_limit_option
from interdiction.cli._outputs import Outputs, output_options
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
@output_options
def sweep_command(
    source: Source, budgets: str, jobs: int, strategy: str, time_limit: float, gap: float, outputs: Outputs
) -> None:
    """Solve at each of many budgets.

    The time limit holds for each solve.
    """
    amounts, chosen = parse_budgets(budgets), as_strategy(strategy)
    problem, opening = outputs.pose(source)
    with running(len(amounts), jobs) as (executor, done):
        outcomes = sweep(
            problem, amounts, chosen, executor=executor, time_limit=time_limit, gap=gap, done=done
        )
    check_failures(outcomes)
    outputs.deliver(outcomes, lambda: opening + report_of(outcomes), problem)
    if outputs.plot is not None:
        save_sweep(outputs.plot, outcomes)
