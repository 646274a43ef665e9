"""`interdiction harden`."""

import contextlib

import attrs
import click

from interdiction import Hardening, NetworkProblem, harden, sweep_defences
from interdiction._data.names import COST, matching
from interdiction.cli._many import check_failures, jobs_option, parse_budgets, report_of, running
from interdiction.cli._options import explain_option, gap_option, number, time_limit_option
from interdiction.cli._outputs import Outputs, output_options
from interdiction.cli._pictures import save_defences, save_hardening
from interdiction.cli._posing import ProblemCommand, Source, origin_of
from interdiction.cli._terminal import live, progress_line, say_steps
from interdiction.errors import InputError
from interdiction.numeric import shown


@click.command("harden", cls=ProblemCommand)
@click.option("--budget", type=number, help="The most that an attack may cost.")
@click.option(
    "--defence",
    "--defense",
    metavar="AMOUNT|LIST",
    required=True,
    help="The most that hardening may cost. A list, such as 1..5 or 0,2,4, gives what each buys.",
)
@click.option(
    "--defence-cost",
    "--defense-cost",
    metavar="COLUMN",
    help="The column of hardening costs; inf means never. Without one, each costs 1.",
)
@jobs_option
@time_limit_option
@gap_option
@explain_option
@output_options
def harden_command(
    source: Source,
    budget: float | None,
    defence: str,
    defence_cost: str | None,
    jobs: int,
    time_limit: float,
    gap: float,
    explain: bool,
    outputs: Outputs,
) -> None:
    """Find what to protect, so that the worst attack does least harm.

    With a list of defences, the time limit holds for each.
    """
    amounts = _parse_defence(defence)
    is_list = isinstance(amounts, list)
    # A column called cost stays the attacker's too.
    if defence_cost is not None and not matching(COST, [defence_cost]):
        source = attrs.evolve(source, reserved=(defence_cost,))
    problem, opening = outputs.pose(source, by_items=is_list, has_map=not is_list)
    if budget is None and (budget := origin_of(problem).budget) is None:
        raise InputError(f"{source.file}: It sets no budget. Give the attacker's with --budget.")
    problem = attrs.evolve(problem, budget=budget)

    if isinstance(amounts, list):
        with running(len(amounts), jobs) as (executor, done):
            outcomes = sweep_defences(
                problem,
                amounts,
                defence_costs=defence_cost,
                executor=executor,
                time_limit=time_limit,
                gap=gap,
                done=done,
            )
        check_failures(outcomes)
        for outcome in outcomes:
            if explain and isinstance(outcome, Hardening):
                say_steps(outcome.steps, f"Steps at a defence of {shown(outcome.defence)}")
        outputs.deliver(outcomes, lambda: opening + report_of(outcomes), problem)
        if outputs.plot is not None:
            save_defences(outputs.plot, outcomes)
        return

    with live("Hardening") as update:
        tell = progress_line(update, "worst value")
        result = harden(
            problem, amounts, defence_costs=defence_cost, time_limit=time_limit, gap=gap, progress=tell
        )
    if explain:
        say_steps(result.steps)
    outputs.deliver(result, lambda: opening + str(result), problem)
    if isinstance(problem, NetworkProblem):
        outputs.draw(problem, result, lambda path: save_hardening(path, problem, result))


def _parse_defence(text: str) -> float | list[float]:
    """Whether it is a list depends on the spelling, so that 3..3 gives the same shape of output as 3..4."""
    with contextlib.suppress(click.BadParameter):
        return number(text)
    return parse_budgets(text, "--defence")
