"""The group of commands, and what every failure looks like."""

import atexit
import gc
import importlib
import sys
from collections.abc import Sequence

import click

from interdiction.cli._terminal import notices, say
from interdiction.compiled import start_in_plain_python
from interdiction.errors import InterdictionError

_COMMANDS = ("front", "harden", "list", "rank", "solve", "sweep")


class _LazyGroup(click.Group):
    """Imports only the command that is called, which shortens a short run."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            # click suggests the nearest of those that it holds.
            self.commands = {name: click.Command(name) for name in _COMMANDS}
            return None
        command: click.Command = getattr(
            importlib.import_module(f"interdiction.cli._{cmd_name}"), f"{cmd_name}_command"
        )
        return command


@click.group(
    cls=_LazyGroup,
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
        start_in_plain_python()
    with notices():
        try:
            interdiction.main(arguments, prog_name="interdiction")
        except InterdictionError as error:
            say(f"Error: {error}")
            sys.exit(2)
        except MemoryError:
            say("Error: There is not enough memory for this network. Use a part of it, or a larger machine.")
            sys.exit(1)
