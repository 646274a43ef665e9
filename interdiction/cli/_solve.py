"""`interdiction solve`."""

import attrs
import click

from interdiction import NetworkProblem, Result, cheapest_removal, solve
from interdiction._questions.solve import as_strategy
from interdiction.cli._options import (
    explain_option,
    gap_option,
    number,
    strategy_option,
    time_limit_option,
)
from interdiction.cli._outputs import Outputs, output_options
from interdiction.cli._pictures import save_removal
from interdiction.cli._posing import ProblemCommand, Source, origin_of
from interdiction.cli._terminal import live, progress_line, say_steps
from interdiction.errors import InputError


@click.command("solve", cls=ProblemCommand)
@click.option("--budget", type=number, help="The most that the removal may cost.")
@click.option("--target", type=number, help="Instead, find the cheapest removal that forces this value.")
@strategy_option
@time_limit_option
@gap_option
@explain_option
@output_options
def solve_command(
    source: Source,
    budget: float | None,
    target: float | None,
    strategy: str,
    time_limit: float,
    gap: float,
    explain: bool,
    outputs: Outputs,
) -> None:
    """Find the most harmful removal, and prove how good it is.

    FILE holds the network; - is standard input.
    """
    if budget is not None and target is not None:
        raise InputError("--budget and --target ask opposite questions. Give only one.")
    chosen = as_strategy(strategy)
    problem, opening = outputs.pose(source, has_map=True)
    if budget is None and target is None:
        origin = origin_of(problem)
        budget, target = (origin.budget, None) if origin.target is None else (None, origin.target)

    result: Result
    with live("Solving") as update:
        if target is not None:
            result = cheapest_removal(
                problem,
                target,
                chosen,
                time_limit=time_limit,
                gap=gap,
                progress=progress_line(update, "cost"),
            )
        elif budget is not None:
            problem = attrs.evolve(problem, budget=budget)
            result = solve(
                problem, chosen, time_limit=time_limit, gap=gap, progress=progress_line(update, "value")
            )
        else:
            raise InputError(
                f"{source.file}: It sets no budget. Give --budget, or --target for the inverse question."
            )

    if explain:
        say_steps(result.steps)
    outputs.deliver(result, lambda: opening + str(result), problem)
    if isinstance(problem, NetworkProblem):
        outputs.draw(problem, result, lambda path: save_removal(path, problem, result))
