"""The group of commands, and what every failure looks like."""

import atexit
import gc
import sys
from collections.abc import Sequence

import click

from interdiction.cli._front import front_command
from interdiction.cli._harden import harden_command
from interdiction.cli._list import list_command
from interdiction.cli._rank import rank_command
from interdiction.cli._solve import solve_command
from interdiction.cli._sweep import sweep_command
from interdiction.cli._terminal import notices, say
from interdiction.errors import InterdictionError


@click.group(
    commands=[solve_command, front_command, rank_command, sweep_command, harden_command, list_command],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(package_name="interdiction")
def interdiction() -> None:
    """Which edges, within this budget, hurt this network most?"""


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command and exit: with 0 after any result, and with 2 after bad input."""
    if arguments is None:
        # Collecting among numba's many objects, as it loads and again at exit, is a quarter of a short run.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    with notices():
        try:
            interdiction.main(arguments, prog_name="interdiction")
        except InterdictionError as error:
            say(f"Error: {error}")
            sys.exit(2)
        except MemoryError:
            say("Error: There is not enough memory for this network. Use a part of it, or a larger machine.")
            sys.exit(1)
