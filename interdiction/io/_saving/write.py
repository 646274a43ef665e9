"""Answers as files, in the format that the suffix names."""

from __future__ import annotations

import json
import os

from interdiction.errors import InputError
from interdiction.io._files.atomic import atomically
from interdiction.io._saving.answers import Savable, answer_of
from interdiction.io._saving.csv import as_csv
from interdiction.io._saving.geojson import as_geojson, check_places
from interdiction.io._saving.graphml import as_graphml
from interdiction.network import Network


def write_result(result: Savable, path: str | os.PathLike[str], *, network: Network | None = None) -> None:
    """Write an answer or a sweep's outcomes atomically, in the format that the suffix names.

    `.json` holds all of it, and `read_result` loads a result back. `.csv` lists the removed or ranked edges,
    or the budgets. `.geojson` has those edges as lines. `.graphml` holds the whole `network` with them marked
    or, without it, those edges alone. The `network` also gives the user's further columns and geometry;
    a ranking brings its own. For a `Hardening`, the edges are those hardened or attacked, before or after.
    """
    suffix, name, answer = check_suffix(path), os.fspath(path), answer_of(result, network)
    if suffix == ".json":
        parts = iter([json.dumps(answer.json(), indent=2, allow_nan=False), "\n"])
    elif suffix == ".csv":
        parts = as_csv(answer.table())
    elif suffix == ".geojson":
        parts = as_geojson(answer.findings(), check_places(answer.network, name), name)
    else:
        parts = as_graphml(answer.marks(), answer.network)
    with atomically(path) as file:
        file.writelines(part.encode() for part in parts)


def check_suffix(path: str | os.PathLike[str]) -> str:
    """The suffix, if results can be written in that format."""
    suffix = os.path.splitext(path)[1].lower()
    if suffix not in (".json", ".csv", ".geojson", ".graphml"):
        raise InputError(
            f"{os.fspath(path)}: The suffix names no format. Use .json, .csv, .geojson or .graphml."
        )
    return suffix
