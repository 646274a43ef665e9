"""A table of trips, as the field of a problem: rows of origin, destination and, optionally, amount."""

import functools
import os
import re
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, cast

import attrs
import numpy as np

from interdiction._data.columns import cells_of
from interdiction._reports.text import counted
from interdiction.arrays import FloatArray, IntArray
from interdiction.errors import InputError, InterdictionWarning, did_you_mean
from interdiction.fields import TABLE_OF, Trips
from interdiction.io._columns import names as usual
from interdiction.io._columns.cells import text
from interdiction.io._columns.numbers import looks_numeric, numbers
from interdiction.io._columns.vertices import find_vertices, vertex_indexes
from interdiction.io._files.messages import Doubt, in_file, listed, quoted, row_at
from interdiction.io._files.source import FileSource
from interdiction.io._formats.loading import load_table, name_of
from interdiction.io._square import as_rows
from interdiction.io.format import EdgeTable, Request
from interdiction.network import Network
from interdiction.numeric import as_on_paper

# The first of these that fits any column decides.
_AMOUNTS = (
    re.compile("amounts?"),
    re.compile(
        "(?:od|total|daily|n|num|numberof)?(?:trips?|demands?|volumes?|flows?)(?:count|perday|perhour)?"
    ),
    re.compile("count|passengers|persons|people|commuters|vehicles|traffic|quantity|tons|tonnes"),
    re.compile("weight|value|total|n"),
)


def trips_field(*, help: str = "", required: bool = False) -> Any:
    """A keyword field of a `NetworkProblem` that holds `Trips`, or None unless it is `required`.

    It is given as a file or a frame with the columns origin, destination and, optionally, amount; as a TNTP
    file of trips; as such pairs or triples; or as `Trips`. Its option takes a file.
    """

    def settle(problem: Any, field: "attrs.Attribute[Any]", given: object) -> None:
        if given is not None or required:
            object.__setattr__(problem, field.name, as_trips(given, problem.network))

    default: Any = attrs.NOTHING if required else None
    metadata = {"help": help, TABLE_OF: "trips"}
    return attrs.field(default=default, kw_only=True, validator=settle, metadata=metadata)


def as_trips(given: object, network: Network, encoding: str | None = None) -> Trips:
    """The trips between this network's vertices. `encoding` is that of a file."""
    if isinstance(given, Trips) and given.vertices == network.vertices:
        return given
    is_table = isinstance(given, str | os.PathLike) or any(hasattr(given, a) for a in ("read", "columns"))
    name = name_of(cast("FileSource", given)) if is_table else "The trips"
    notes: list[str] = []
    try:
        if is_table:
            table = load_table(cast("FileSource", given), notes, Request(of="trips"), encoding=encoding)
            table = _in_rows(table, network, notes)
        else:
            table = _as_table(given, network)
        trips = _trips(table, network, notes)
    except InputError as error:
        raise InputError(in_file(name, error)) from error.__cause__
    name = os.path.basename(name)
    doubts = tuple(f"{name}: {note}" for note in notes if isinstance(note, Doubt))
    for doubt in doubts:
        warnings.warn(doubt, InterdictionWarning, stacklevel=4)
    others = tuple(f"{name}: {note}" for note in notes if not isinstance(note, Doubt))
    return attrs.evolve(trips, notes=others, warnings=doubts)


def _in_rows(table: EdgeTable, network: Network, notes: list[str]) -> EdgeTable:
    """A square table with one trip in each row. Any other stays as it is."""
    indexes = [*vertex_indexes(network), _zone_index(network, [])]
    rows = as_rows(table, lambda cells: any((find_vertices(cells, index) >= 0).all() for index in indexes))
    if rows is None:
        return table
    # What the reader says of a missing header is about edges.
    notes[:] = [note for note in notes if "header" not in note]
    notes.append("It is a square table, with the origins down its side and the destinations along its top.")
    return rows


def _zone_index(network: Network, notes: list[str]) -> dict[str, int]:
    """The vertex of each zone, by a column such as GMNS's zone_id. A centroid goes before other vertices."""
    names = usual.matching(usual.ZONE, network.vertex_data)
    cells = [*map(text, cells_of(network.vertex_data)[names[0]].picked())] if names else []
    is_centroid = np.zeros(len(cells), dtype=np.bool_) if network.zones is None else network.zones
    members: dict[str, list[int]] = {}
    for at in sorted(range(len(cells)), key=lambda at: not is_centroid[at]):
        members.setdefault(cells[at], []).append(at)
    members.pop("", None)
    if spread := [zone for zone, own in members.items() if len(own) > 1 and not is_centroid[own[0]]]:
        remedy = "Mark one vertex of each in a column is_centroid."
        notes.append(
            Doubt(f"Zones with several vertices count at their first: {listed(spread, 5)}. {remedy}")
        )
    return {zone: own[0] for zone, own in members.items()}


def _ends(
    table: EdgeTable, pairs: list[tuple[str, str]], network: Network, notes: list[str]
) -> tuple[tuple[str, str], IntArray]:
    """The columns of the ends that fit best, and their vertices, with -1 for a cell that names none."""

    def fitted(indexes: Iterable[Mapping[str, int]]) -> list[tuple[tuple[str, str], IntArray]]:
        return [
            (pair, np.array([find_vertices(table.columns[end], index) for end in pair]))
            for pair in pairs
            for index in indexes
        ]

    of_zones: list[str] = ["Its ends are zones, which the vertices' own column of zones places."]
    by_vertex, by_zone = fitted(vertex_indexes(network)), fitted([_zone_index(network, of_zones)])
    # Columns that are called zones name zones, even where vertices have the same numbers.
    says_zones = all(usual.AREA.search(usual.key(pair[0])) for pair in pairs) and (by_zone[0][1] >= 0).any()
    fits = by_zone if says_zones else by_vertex + by_zone
    best = max(fits, key=lambda fit: int((fit[1] >= 0).sum()))
    if any(best is fit for fit in by_zone):
        notes += of_zones
    if any((other >= 0).all() and (other != best[1]).any() for _, other in fits):
        remedy = "Keep one pair. For zones, call it o_zone_id and d_zone_id."
        notes.append(Doubt(f"Its rows fit in several ways, and {listed(best[0])} were used. {remedy}"))
    return best


def _as_table(given: object, network: Network) -> EdgeTable:
    if isinstance(given, Trips):
        # Those of another network go by their names.
        names = dict(enumerate(network.vertices if given.vertices is None else given.vertices))
        ends = ([names.get(at, "") for at in side.tolist()] for side in (given.origins, given.destinations))
        given = zip(*ends, given.amounts.tolist(), strict=True)
    if not isinstance(given, Iterable) or isinstance(given, Mapping):
        raise InputError("Give a file, a frame, or rows of (origin, destination[, amount]).")
    rows = []
    for at, row in enumerate(given, 1):
        if isinstance(row, str | Mapping) or not hasattr(row, "__len__") or len(row) not in (2, 3):
            raise InputError(f"row {at}: It is {quoted(row)}. Give (origin, destination[, amount]).")
        rows.append((*row, 1)[:3])
    titles = "origin", "destination", "amount"
    return EdgeTable({title: [row[at] for row in rows] for at, title in enumerate(titles)})


def _trips(table: EdgeTable, network: Network, notes: list[str]) -> Trips:
    place = functools.partial(row_at, table.lines)
    names = [*filter(None, table.columns)]
    pairs = usual.end_pairs(names)
    is_bare = usual.counts_from(names, 0, 1)
    if not pairs and (len(names) not in (2, 3) or table.ends is not None):
        raise InputError(f"Its columns are {listed(names)}. Give rows of origin, destination and amount.")
    if not pairs and not is_bare:
        notes.append(
            Doubt(f"Its columns {listed(names)} were taken in order as origin, destination, amount.")
        )
    pair, ends = _ends(table, pairs or [(names[0], names[1])], network, notes)
    if (ends < 0).any():
        at, side = np.argwhere(ends.T < 0)[0].tolist()
        cell = text(list(table.columns[pair[side]])[at])
        role = ("origin", "destination")[side]
        fault = f"The {role} {quoted(cell)} is no vertex." if cell else f"The {role} is missing."
        hint = did_you_mean(cell, network.vertices[:10_000])
        raise InputError(f"{place(at)}: {fault}{hint} Names look like {listed(network.vertices[:3])}.")
    others = [name for name in names if name not in pair]
    amount = _amount_column(table, others, notes) if pairs else next(iter(others), None)
    if amount is None:
        amounts: FloatArray = np.ones(ends.shape[1])
        notes.append(f"Columns used: {listed(pair)}. Each row is one trip.")
    else:
        amounts = numbers(table.columns[amount], "amount", place, notes)
        notes.append(f"Columns used: {listed([*pair, amount])}.")
    return _summed(ends, amounts, network, notes)


def _amount_column(table: EdgeTable, names: list[str], notes: list[str]) -> str | None:
    found = next(filter(None, (usual.matching(pattern, names) for pattern in _AMOUNTS)), [])
    if len(found) > 1:
        raise InputError(f"Several columns could be the amount: {listed(found)}. Call one of them amount.")
    labels = {*usual.matching(usual.ROW_NUMBER, names), *filter(usual.is_id, names)}
    unused = [name for name in names if name not in labels and any(map(looks_numeric, table.columns[name]))]
    if unused and not found:
        notes.append(Doubt(f"Each row counts as one trip. To use one of {listed(unused)}, call it amount."))
    return found[0] if found else None


def _summed(ends: IntArray, amounts: FloatArray, network: Network, notes: list[str]) -> Trips:
    stays = ends[0] == ends[1]
    if staying := int(np.count_nonzero(amounts[stays])):
        total = f"{counted(staying, 'row')}, with an amount of {amounts[stays].sum():,.10g}"
        notes.append(f"Trips to their own origin were left out: {total}.")
    kept = ~stays & (amounts > 0)
    count = network.vertex_count
    if not kept.any():
        raise InputError("No trip leads from one vertex to another. Give some, with amounts above 0.")
    routes, which = np.unique(ends[0, kept] * count + ends[1, kept], return_inverse=True)
    sums = np.bincount(which, amounts[kept]).astype(np.float64)
    repeated = np.bincount(which) > 1
    sums[repeated] = as_on_paper(sums[repeated])
    notes.append(f"The trips join {counted(len(routes), 'pair')}, and add up to {sums.sum():,.10g}.")
    return Trips(routes // count, routes % count, sums, vertices=network.vertices)
