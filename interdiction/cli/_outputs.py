"""`--output FILE`, and the checks that come before the long work."""

import click

from interdiction import NetworkProblem
from interdiction.cli._pictures import check_picture
from interdiction.cli._posing import Source
from interdiction.io._saving.geojson import check_places
from interdiction.io._saving.write import check_suffix

output_option = click.option(
    "--output", metavar="FILE", help="Save the answer: .json, .csv, .geojson or .graphml."
)


def pose_for(
    source: Source, output: str | None, plot: str | None, *, quiet: bool
) -> tuple[NetworkProblem, str]:
    """`source.pose`, if the files can be written afterwards."""
    for path, check in ((output, check_suffix), (plot, check_picture)):
        if path is not None:
            source.check_output(path)
            check(path)
    problem, opening = source.pose(quiet=quiet)
    if output is not None and check_suffix(output) == ".geojson":
        check_places(problem.network, output)
    return problem, opening
