"""Standard output holds the answer alone. Notices and the live display go to standard error."""

import contextlib
import errno
import json
import logging
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence

from interdiction._reports.numbers import rounded
from interdiction._reports.steps import describe_steps
from interdiction._reports.text import percent, printable
from interdiction.errors import InterdictionError, InterdictionWarning
from interdiction.result import Json, Progress
from interdiction.step import Step


def show(text: str) -> None:
    """Print the answer. A reader that has gone, such as `head`, is no error."""
    encoding = sys.stdout.encoding or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except OSError as error:
        # Python flushes once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        # On Windows, a closed pipe is an invalid argument.
        if error.errno != errno.EPIPE and (sys.platform, error.errno) != ("win32", errno.EINVAL):
            raise InterdictionError(f"Standard output cannot be written: {error.strerror}.") from None


def show_json(data: Mapping[str, Json]) -> None:
    """Print one strict JSON object."""
    show(json.dumps(data, allow_nan=False))


def say(text: str) -> None:
    """A notice for the person at the terminal."""
    with contextlib.suppress(OSError):
        print("\n".join(map(printable, text.split("\n"))), file=sys.stderr, flush=True)


def say_steps(steps: Sequence[Step], title: str = "Steps") -> None:
    """List the steps of a run."""
    say(f"{title}:\n{describe_steps(steps)}\n")


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


@contextlib.contextmanager
def notices() -> Iterator[None]:
    """Pass on the library's log and its warnings, each once and without source lines."""
    logger, handler, said = logging.getLogger("interdiction"), _Notices(), set()

    def warn(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in said:
            said.add(str(message))
            say(f"Warning: {message}")

    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InterdictionWarning)
            warnings.showwarning = warn
            yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


@contextlib.contextmanager
def live(activity: str) -> Iterator[Callable[[str], None]]:
    """On a terminal, a line with a spinner and a clock. It yields the function that changes its text."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich import console, progress, table

    screen = console.Console(stderr=True)
    columns = (
        progress.SpinnerColumn("line" if screen.options.ascii_only else "dots"),
        progress.TimeElapsedColumn(),
        progress.TextColumn(
            "{task.description}", markup=False, table_column=table.Column(no_wrap=True, overflow="crop")
        ),
    )
    with progress.Progress(*columns, console=screen, transient=True, redirect_stdout=False) as line:
        task = line.add_task(printable(activity))
        yield lambda text: line.update(task, description=printable(text))


def progress_line(update: Callable[[str], None], quantity: str) -> Callable[[Progress], None]:
    """Shows a running search on the live display."""

    def tell(now: Progress) -> None:
        value, bound = rounded(now.value, now.bound)
        update(f"{quantity} {value}, bound {bound}, gap {percent(now.gap)}. Ctrl-C keeps the best.")

    return tell
