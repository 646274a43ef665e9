"""Where an answer goes, and the checks that come before the long work."""

from collections.abc import Callable

import click

from interdiction import InputError, InterdictionProblem, Network, NetworkProblem, to_json, write_result
from interdiction._groups.problem import Grouped
from interdiction.arrays import as_positions
from interdiction.cli._posing import Source
from interdiction.cli._terminal import show, show_json
from interdiction.io._saving.answers import Savable
from interdiction.io._saving.geojson import check_places
from interdiction.io._saving.write import check_suffix
from interdiction.problem import removes_edges

output_option = click.option(
    "--output", metavar="FILE", help="Save the answer: .json, .csv, .geojson or .graphml."
)


def pose_for(
    source: Source, output: str | None, plot: str | None, *, quiet: bool
) -> tuple[InterdictionProblem, str]:
    """`source.pose`, if the files can be written afterwards."""
    if output is not None:
        source.check_output(output)
        check_suffix(output)
    if plot is not None:
        from interdiction.cli._pictures import check_picture

        source.check_output(plot)
        check_picture(plot)
    problem, opening = source.pose(quiet=quiet)
    if output is not None and check_suffix(output) in (".geojson", ".graphml"):
        if (network := network_of(problem)) is None:
            raise InputError(f"{output}: The items of {problem.name} are not edges. Write .json or .csv.")
        if check_suffix(output) == ".geojson":
            check_places(network, output)
    return problem, opening


def deliver(
    answer: Savable,
    report: Callable[[], str],
    problem: InterdictionProblem,
    output: str | None,
    *,
    as_json: bool,
) -> None:
    """Print the answer as JSON or as its report, and save it if asked."""
    if as_json:
        show_json(to_json(answer))
    else:
        show(report())
    if output is not None:
        write_result(answer, output, network=network_of(problem))


def check_items_on_map(problem: InterdictionProblem, output: str | None) -> None:
    """For answers that list items without the edges that they take."""
    on_map = output is not None and check_suffix(output) in (".geojson", ".graphml")
    if on_map and not removes_edges(problem) and not isinstance(problem, Grouped):
        raise InputError(f"{output}: The items of {problem.name} are not edges. Write .json or .csv.")


def network_of(problem: InterdictionProblem) -> Network | None:
    """The network, if the problem's answers can be shown on one."""
    if isinstance(problem, NetworkProblem) and problem.edges_lost(as_positions(())) is not None:
        return problem.network
    return None
