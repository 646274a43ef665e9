"""The options that several commands share."""

import contextlib

import click


def number(text: str | float) -> float:
    """A number that stays an integer if it is written as one, so that the library can refuse a huge one."""
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            return kind(str(text))
    raise click.BadParameter(f"{text!r} is not a number. Write it like 12, 0.5 or 1e6.")


def _column(flag: str, keyword: str, help: str) -> click.Option:
    return click.Option([flag, keyword], metavar="COLUMN", help=help)


def taking_options() -> list[click.Option]:
    """What the attacker takes."""
    return [
        click.Option(
            ["--remove"],
            type=click.Choice(["edges", "vertices"]),
            help="What the attacker takes.  [default: edges]",
        ),
        click.Option(
            ["--groups"],
            metavar="FILE",
            help="Or groups of edges: rows of group, edge and, optionally, cost; or polygons.",
        ),
    ]


def reading_options() -> list[click.Option]:
    """All but --directed, --undirected and --unit-weights are named as the keywords of `read`."""
    return [
        _column("--from", "from_column", "The column of each edge's first vertex."),
        _column("--to", "to_column", "The column of its second."),
        _column("--weight", "weight", "The column of lengths or capacities."),
        _column("--reverse-weight", "reverse_weight", "Those of the way back. Negative or empty: no way."),
        _column("--cost", "cost", "The column of removal costs. Without one, each edge costs 1."),
        _column("--protected", "protected", "A column in which yes means that the edge cannot be removed."),
        _column("--id", "edge_id", "The column of your own names for the edges."),
        click.Option(["--directed"], is_flag=True, help="Take rows as arcs."),
        click.Option(
            ["--undirected"],
            is_flag=True,
            help="Take arcs as links. An opposite pair becomes one; in a table, only if all rows pair up.",
        ),
        click.Option(
            ["--merge-opposite"], is_flag=True, help="Make one link of every opposite pair of equal rows."
        ),
        click.Option(["--unit-weights"], is_flag=True, help="Weigh every edge 1."),
        click.Option(
            ["--vertices"], metavar="FILE", help="A table of vertices: coordinates and other columns."
        ),
        click.Option(
            ["--places"], metavar="FILE", help="Points or areas, whose amounts go to the nearest vertex."
        ),
        click.Option(
            ["--facilities"], metavar="FILE", help="Points or areas, each a facility at its nearest vertex."
        ),
        click.Option(
            ["--radius"], type=number, metavar="METRES", help="And at all vertices within this distance."
        ),
        click.Option(
            ["--snapshot"], metavar="WHEN", help="The moment of a PyPSA network.  [default: most load]"
        ),
        click.Option(
            ["--lengths"],
            metavar="great-circle|planar|along",
            help="Weigh edges by their ends' coordinates, or along their lines.",
        ),
        click.Option(
            ["--format"], metavar="NAME", help="The file's format, if its suffix and content do not tell."
        ),
        click.Option(["--encoding"], metavar="NAME", help="The file's encoding, such as cp1251."),
    ]


strategy_option = click.option(
    "--strategy", metavar="NAME", default="auto", show_default=True, help="See `interdiction list`."
)
time_limit_option = click.option(
    "--time-limit",
    type=number,
    metavar="SECONDS",
    default=60,
    show_default=True,
    help="Then return the best so far, as Ctrl-C does.",
)
gap_option = click.option(
    "--gap", type=number, default=0, show_default=True, help="Stop at this proved gap: 0.01 is 1%."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
explain_option = click.option(
    "--explain", is_flag=True, help="List the steps that ran, and what each gained, on standard error."
)
