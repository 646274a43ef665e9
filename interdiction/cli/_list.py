"""`interdiction list`."""

from collections.abc import Mapping

import click

from interdiction import registry
from interdiction._plugins.named import summary
from interdiction._reports.text import printable
from interdiction.cli._options import json_option
from interdiction.cli._terminal import show, show_json
from interdiction.io._saving.json import FORMAT


@click.command("list")
@json_option
def list_command(as_json: bool) -> None:
    """List the installed problems, strategies and formats."""
    kinds: dict[str, Mapping[str, type]] = {
        "problems": registry.problems.load_all(),
        "strategies": registry.strategies.load_all(),
        "formats": registry.formats.load_all(),
    }
    summaries = {
        kind: {name: summary(plugin) for name, plugin in found.items()} for kind, found in kinds.items()
    }
    if as_json:
        show_json({"format": FORMAT, **summaries})
        return
    width = max(len(name) for found in summaries.values() for name in found)
    sections = (
        "\n".join(
            [kind.capitalize(), *(printable(f"  {name:{width}}  {text}") for name, text in found.items())]
        )
        for kind, found in summaries.items()
    )
    show("\n\n".join(sections))
