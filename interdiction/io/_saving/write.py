"""Answers as JSON, as frames, and as files in the format that the suffix names."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeAlias

import attrs

from interdiction.curves import Curve, Failure, Front
from interdiction.errors import InputError, InterdictionError
from interdiction.hardening import Hardening
from interdiction.io._files.atomic import atomically
from interdiction.io._saving.csv import as_csv
from interdiction.io._saving.geojson import as_geojson, check_places
from interdiction.io._saving.gis import with_geometry, write_geopackage
from interdiction.io._saving.graphml import as_graphml
from interdiction.io._saving.json import json_of
from interdiction.io._saving.markup import markup_of, whole_markup
from interdiction.io._saving.sheets import sheet_of, sheet_of_edges, sheet_of_vertices
from interdiction.network import Network
from interdiction.ranking import Ranking
from interdiction.result import Json, Result

if TYPE_CHECKING:
    import geopandas
    import pandas

MAPS = (".geojson", ".gpkg")
Savable: TypeAlias = (
    Result | Ranking | Hardening | Front | Iterable[Result | Failure] | Iterable[Hardening | Failure]
)


def to_json(result: Savable) -> dict[str, Json]:
    """What `--json` prints for any answer or a sweep's outcomes, ready for `json.dumps`. Infinity is null."""
    return json_of(_checked(result, None)[0])


def to_frame(
    answer: Savable, network: Network | None = None, *, whole_network: bool = False, vertices: bool = False
) -> pandas.DataFrame:
    """Any answer or a sweep's outcomes as a pandas frame, with the rows and columns of the CSV file.

    `network` and `whole_network` are as for `write_result`. With `vertices`, the frame has a row for each
    vertex of the network instead, with the problem's measures.
    """
    try:
        import pandas
    except ImportError as error:
        raise InterdictionError(
            f"to_frame needs pandas, which cannot be imported ({error}). Run: python -m pip install pandas"
        ) from error
    checked, network = _checked(answer, network)
    if vertices:
        table = sheet_of_vertices(checked, _given(network))
    elif whole_network:
        table = sheet_of_edges(checked, _given(network))
    else:
        table = sheet_of(checked, network)
    return pandas.DataFrame({name: list(cells) for name, cells in table.items()})


def to_geoframe(
    answer: Savable, network: Network | None = None, *, whole_network: bool = False, vertices: bool = False
) -> geopandas.GeoDataFrame:
    """`to_frame` as a GeoDataFrame, in the network's own system of coordinates.

    Ids and further columns have the types that they were given in, so the frame joins to the user's own. A
    group, or a point of a sweep, has all its edges as one shape.
    """
    checked, network = _checked(answer, network)
    network = check_places(network, "to_geoframe")
    frame = to_frame(answer, network, whole_network=whole_network, vertices=vertices)
    if vertices or whole_network:
        rows = "vertices" if vertices else "edges"
    elif isinstance(checked, Curve):
        rows = "points"
    else:
        noun = checked.attack.item_noun if isinstance(checked, Hardening) else checked.item_noun
        rows = {None: "edges", "vertex": "vertices"}.get(noun, "groups")
    bare = attrs.evolve(network, edge_data=None, vertex_data=None)
    ours = to_frame(answer, bare, whole_network=whole_network, vertices=vertices).columns
    return with_geometry(frame, ours, checked, network, rows)


def write_result(
    result: Savable,
    path: str | os.PathLike[str],
    *,
    network: Network | None = None,
    whole_network: bool = False,
) -> None:
    """Write an answer or a sweep's outcomes atomically, in the format that the suffix names.

    `.json` holds all of it, and `read_result` loads it back. `.csv` lists the removed or ranked edges, or the
    budgets. `.geojson` and `.gpkg` have those edges as lines. For a `Hardening`, they are the edges that are
    hardened or attacked. With `whole_network`, these hold every edge and the problem's measures. `.graphml`
    always does or, without a `network`, holds the chosen edges alone. The `network` also gives the user's
    further columns and geometry. A ranking and a front bring their own.
    """
    suffix = check_suffix(path)
    name = os.fspath(path)
    answer, network = _checked(result, network)
    if suffix == ".json":
        parts = iter([json.dumps(json_of(answer), indent=2, allow_nan=False), "\n"])
    elif suffix == ".csv":
        parts = as_csv(
            sheet_of_edges(answer, _given(network)) if whole_network else sheet_of(answer, network)
        )
    elif suffix in MAPS:
        markup = whole_markup(answer, network) if whole_network else markup_of(answer, network)
        network = check_places(network, name)
        if whole_network:
            markup = attrs.evolve(markup, edges=markup.edges.spread(network.edge_count))
        if suffix == ".gpkg":
            with atomically(path) as file:
                write_geopackage(markup, network, file, name)
            return
        parts = as_geojson(markup, network, name)
    else:
        network = _given(network) if whole_network else network
        parts = as_graphml(whole_markup(answer, network, each_point=whole_network), network)
    with atomically(path) as file:
        file.writelines(part.encode() for part in parts)


def check_suffix(path: str | os.PathLike[str]) -> str:
    """The suffix, if results can be written in that format."""
    suffix = os.path.splitext(path)[1].lower()
    if suffix not in (".json", ".csv", *MAPS, ".graphml"):
        raise InputError(
            f"{os.fspath(path)}: The suffix names no format. Use .json, .csv, .geojson, .gpkg or .graphml."
        )
    return suffix


def _checked(
    answer: Savable, network: Network | None
) -> tuple[Result | Ranking | Hardening | Curve, Network | None]:
    if isinstance(answer, Result | Hardening):
        return answer, network
    if isinstance(answer, Ranking):
        return answer, network or answer.network
    if isinstance(answer, Front):
        return Curve.of_front(answer), network or answer.network
    curve = Curve.of_outcomes(answer)
    if curve is None:
        raise InputError(
            f"This {type(answer).__name__} cannot be saved. "
            "Give a Result, a Ranking, a Hardening, a Front or a sweep's outcomes."
        )
    return curve, network


def _given(network: Network | None) -> Network:
    if network is None:
        raise InputError("The answer does not hold the whole network. Give the solved one as network=.")
    return network
