"""Where an answer goes, and the checks that come before the long work."""

import functools
from collections.abc import Callable
from typing import Any

import attrs
import click

from interdiction import (
    Hardening,
    InputError,
    InterdictionProblem,
    Network,
    NetworkProblem,
    Ranking,
    Result,
    to_json,
    write_result,
)
from interdiction._groups.problem import network_under
from interdiction.arrays import as_positions
from interdiction.cli._options import json_option
from interdiction.cli._pictures import check_picture, is_page
from interdiction.cli._posing import Source
from interdiction.cli._terminal import live, show, show_json
from interdiction.io._saving.geojson import check_places
from interdiction.io._saving.gis import require_geopandas
from interdiction.io._saving.write import MAPS, Savable, check_suffix
from interdiction.plot import write_page
from interdiction.plot._scene import check_drawable


@attrs.frozen
class Outputs:
    """What the command line asks for."""

    as_json: bool
    file: str | None
    whole_network: bool
    plot: str | None

    def pose(
        self, source: Source, *, by_items: bool = False, has_map: bool = False
    ) -> tuple[InterdictionProblem, str]:
        """`source.pose`, if the files can be written afterwards.

        An answer `by_items` lists them without the edges that they take. One that `has_map` can be a page.
        """
        if self.whole_network and self.file is None:
            raise InputError("--whole-network says what a file holds. Name the file with --output.")
        if self.file is not None:
            source.check_output(self.file)
            check_suffix(self.file)
        if self.plot is not None:
            source.check_output(self.plot)
            check_picture(self.plot, has_map=has_map)
        problem, opening = source.pose(quiet=self.as_json)
        if self.plot is not None and has_map and (is_page(self.plot) or not by_items):
            check_drawable(problem)
        if self.file is None:
            return problem, opening
        suffix = check_suffix(self.file)
        if suffix == ".json":
            return problem, opening
        network = network_under(problem) if by_items else _network_of(problem)
        if network is None and (self.whole_network or suffix != ".csv"):
            remedy = "Leave out --whole-network" if suffix == ".csv" else "Write .json or .csv"
            raise InputError(f"{self.file}: The items of {problem.name} are not edges. {remedy}.")
        if suffix in MAPS:
            check_places(network, self.file)
        if suffix == ".gpkg":
            require_geopandas(f"{self.file}: A GeoPackage")
        return problem, opening

    def deliver(self, answer: Savable, report: Callable[[], str], problem: InterdictionProblem) -> None:
        """Print the answer as JSON or as its report, and save it if asked."""
        if self.as_json:
            show_json(to_json(answer))
        else:
            show(report())
        self.save(answer, problem)

    def draw(
        self, problem: InterdictionProblem, answer: Result | Ranking | Hardening, still: Callable[[str], None]
    ) -> None:
        """Write the page or have the `still` picture drawn, if one is asked for."""
        if self.plot is not None:
            with live("Drawing"):
                if is_page(self.plot) and isinstance(problem, NetworkProblem):
                    write_page(problem, answer, self.plot)
                else:
                    still(self.plot)

    def save(self, answer: Savable, problem: InterdictionProblem) -> None:
        """Write the file, if one is asked for."""
        if self.file is not None:
            write_result(answer, self.file, network=_network_of(problem), whole_network=self.whole_network)


def output_options(command: Callable[..., None]) -> Callable[..., None]:
    """The options that every question has. The command gets them as `outputs`."""

    @json_option
    @click.option(
        "--output", metavar="FILE", help="Save the answer: .json, .csv, .geojson, .gpkg or .graphml."
    )
    @click.option("--whole-network", is_flag=True, help="Save every edge, with the problem's measures.")
    @click.option(
        "--plot", metavar="FILE", help="Draw a picture (.png, .svg or .pdf), or a map that zooms (.html)."
    )
    @functools.wraps(command)
    def gathered(
        as_json: bool, output: str | None, whole_network: bool, plot: str | None, **rest: Any
    ) -> None:
        command(outputs=Outputs(as_json, output, whole_network, plot), **rest)

    return gathered


def _network_of(problem: InterdictionProblem) -> Network | None:
    """The network, if the problem's answers can be shown on one."""
    if isinstance(problem, NetworkProblem) and problem.edges_lost(as_positions(())) is not None:
        return problem.network
    return None
