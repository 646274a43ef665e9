"""What the commands that take a list of budgets share."""

import contextlib
import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from decimal import Decimal, InvalidOperation

import click

from interdiction import Failure
from interdiction.cli._terminal import live, say
from interdiction.curves import Curve
from interdiction.errors import InputError, InterdictionError

_MOST_BUDGETS = 10_000

jobs_option = click.option(
    "--jobs",
    type=click.IntRange(1),
    metavar="N",
    default=1,
    show_default=True,
    help="Solve in so many processes.",
)


@contextlib.contextmanager
def running(total: int, jobs: int) -> Iterator[tuple[Executor | None, Callable[[object], None]]]:
    """The executor, and the function that counts an outcome on the live display."""
    from interdiction.cli._workers import Workers

    counts = (f"Solved {count} of {total}. Ctrl-C keeps those." for count in itertools.count())
    with live(next(counts)) as update, Workers(jobs) if jobs > 1 else contextlib.nullcontext() as executor:
        yield executor, lambda _: update(next(counts))


def check_failures(outcomes: Sequence[object]) -> None:
    """Warn of failures, and raise if there is nothing else."""
    failures = [outcome for outcome in outcomes if isinstance(outcome, Failure)]
    if len(failures) == len(outcomes):
        if isinstance(failures[0].error, KeyboardInterrupt):
            raise click.Abort
        raise InterdictionError(f"No budget was solved. {failures[0]}")
    if failures:
        say(f"Warning: {len(failures)} of the {len(outcomes)} budgets have no result.")


def report_of(outcomes: Sequence[object]) -> str:
    """The outcomes as a table."""
    curve = Curve.of_outcomes(outcomes)
    assert curve is not None
    return str(curve.report())


def _range_of(text: str) -> tuple[Decimal, Decimal, Decimal]:
    """The three numbers of FIRST[..LAST[:STEP]]."""
    found = re.fullmatch(r"(.+?)(?:\.\.(.+?)(?::(.+))?)?", text.strip())
    if found is None:
        raise ValueError(text)
    first, last, step = found.groups()
    return Decimal(first), Decimal(last or first), Decimal(step or 1)


def parse_budgets(text: str, flag: str = "--budgets") -> list[float]:
    """Numbers and ranges, separated by commas. Decimal steps stay exact."""
    budgets: list[float] = []
    for part in text.split(","):
        try:
            first, last, step = _range_of(part)
            count = int((last - first) // step) + 1 if first <= last and step > 0 else 0
        except (InvalidOperation, OverflowError, ValueError):
            count = 0
        if count < 1:
            raise InputError(
                f"{flag} has {part!r}. Write numbers or rising ranges, such as 1..20, 0..100:10 or 1,2,5."
            )
        if len(budgets) + count > _MOST_BUDGETS:
            raise InputError(
                f"{flag} has more than {_MOST_BUDGETS:,} budgets. Use a step, as in 0..1000000:1000."
            )
        exact = (first + at * step for at in range(count))
        budgets += [int(budget) if budget == int(budget) else float(budget) for budget in exact]
    return budgets
