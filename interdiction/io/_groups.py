"""A table of groups: rows of group, edge and, optionally, cost. Or a map of areas."""

import functools
import math
import re
import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping
from numbers import Integral

from interdiction._data.columns import Column, as_columns
from interdiction._data.names import COST, matching
from interdiction.errors import InputError, InterdictionWarning, did_you_mean
from interdiction.io._columns import names as usual
from interdiction.io._columns.areas import touched_edges
from interdiction.io._columns.cells import text
from interdiction.io._columns.numbers import signed_numbers
from interdiction.io._columns.systems import system_named
from interdiction.io._files.messages import Doubt, in_file, listed, quoted, row_at
from interdiction.io._files.source import FileSource
from interdiction.io._formats.frames import Frame
from interdiction.io._formats.loading import load_table, name_of
from interdiction.io.format import EdgeTable, Request
from interdiction.network import Network

_GROUP = re.compile("groups?(?:id|name)?|duct|zone|srlg|name")
_AREA_NAMES = re.compile("group"), _GROUP, re.compile(r"\w*name|label|title"), re.compile("(?:feature)?id")
_EDGE = re.compile(f"{usual.EDGE_ID.pattern}|edges|(?:edge)?index")
# Merging opposite rows gives ids of this form, in a file that has none.
_MADE_UP = re.compile(r"(?:line|arc) \d+(?:\+\d+)?")


class EdgeFinder:
    """Finds edges by their ids, or by their positions if they have none."""

    def __init__(self, network: Network) -> None:
        self._network = network

    def find(self, edge: object, place: str) -> list[int]:
        """The edges with this id, or the one at this position."""
        count, ids = self._network.edge_count, self._network.edge_ids
        if not isinstance(edge, Integral):
            edge = text(edge)
            if edge in self._by_id:
                return self._by_id[edge]
            if self._has_own_ids or not edge.isdecimal():
                hint = did_you_mean(edge, list(self._by_id)[:10_000])
                remedy = (
                    f"Ids look like {listed(ids[:3])}." if ids else "Its edges have no ids: give an index."
                )
                raise InputError(f"{place}: The network has no edge {quoted(edge)}.{hint} {remedy}")
        index = int(edge)
        if not 0 <= index < count:
            raise InputError(
                f"{place}: The network has no edge {index}. Give an index from 0 to {count - 1}."
            )
        return [index]

    @functools.cached_property
    def _has_own_ids(self) -> bool:
        """Whether a number must be an id. Beside ids that are made up, or only names, it is a position."""
        ids, data = self._network.edge_ids, self._network.edge_data
        if ids is None or all(map(_MADE_UP.fullmatch, ids)):
            return False
        return not any(ids == tuple(map(text, data[name])) for name in matching(usual.EDGE_NAME, data))

    @functools.cached_property
    def _by_id(self) -> dict[str, list[int]]:
        whole: dict[str, list[int]] = {}
        halves: dict[str, list[int]] = {}
        for at, name in enumerate(self._network.edge_ids or ()):
            whole.setdefault(name, []).append(at)
            # A link made of two arcs answers to the id of either.
            if "+" in name and not _MADE_UP.fullmatch(name):
                for half in name.split("+"):
                    halves.setdefault(half, []).append(at)
        return halves | whole


def read_groups(
    source: FileSource | Frame, network: Network, encoding: str | None, doubts: list[str]
) -> tuple[dict[str, list[int]], dict[str, float], Mapping[str, Column]]:
    """Each group's edges, the costs that are given, and the other columns with a cell for each group."""
    name = name_of(source)
    notes: list[str] = []
    try:
        table = load_table(
            source, notes, Request(of="groups"), encoding=encoding, asked=("group", "edge", "cost")
        )
        found = _groups(table, network, notes)
    except InputError as error:
        raise InputError(in_file(name, error)) from error.__cause__
    doubts += [f"{name}: {note}" for note in notes if isinstance(note, Doubt)]
    for doubt in doubts:
        warnings.warn(doubt, InterdictionWarning, stacklevel=3)
    return found


def _groups(
    table: EdgeTable, network: Network, notes: list[str]
) -> tuple[dict[str, list[int]], dict[str, float], Mapping[str, Column]]:
    place = functools.partial(row_at, table.lines)
    members: Iterable[tuple[str, list[int]]]
    if (shapes := _column_of_areas(table)) is None:
        group, edge, cost = _roles([name for name in table.columns if name])
        members = _by_ids(table, group, edge, network)
    else:
        group, edge, cost = "", "", next(iter(matching(COST, table.columns)), None)
        members = _by_areas(table, shapes, network, notes)
    groups: dict[str, list[int]] = {}
    rows: dict[str, list[int]] = {}
    for at, (name, edges) in enumerate(members):
        groups.setdefault(name, []).extend(edges)
        rows.setdefault(name, []).append(at)
    if not groups:
        raise InputError("It holds no groups. Give rows of group, edge and, optionally, cost.")
    costs: dict[str, float] = {}
    if cost is not None:
        semicolons = getattr(table.columns[cost], "semicolons", False)
        numbers = signed_numbers(
            table.columns[cost], lambda at: f"{place(at)}: The cost", notes, semicolons=semicolons
        )
        for name, own in rows.items():
            for at in own:
                if not math.isnan(numbers[at]) and costs.setdefault(name, numbers[at]) != numbers[at]:
                    raise InputError(
                        f"{place(at)}: Group {quoted(name)} costs {numbers[at]:g} here, and {costs[name]:g} "
                        "above. Give it one cost."
                    )
    others = {
        name: _firsts(cells, rows)
        for name, cells in table.columns.items()
        if name not in (group, edge, shapes)
    }
    return groups, costs, as_columns(others)


def _column_of_areas(table: EdgeTable) -> str | None:
    """Lines that name their edges, as in a saved answer, are no areas."""
    for name in matching(usual.GEOMETRY, table.columns):
        kinds = (cell.get("type") if isinstance(cell, Mapping) else cell for cell in table.columns[name])
        if any("polygon" in str(getattr(kind, "geom_type", kind))[:40].lower() for kind in kinds):
            return name
    return None


def _by_areas(
    table: EdgeTable, shapes: str, network: Network, notes: list[str]
) -> list[tuple[str, list[int]]]:
    """Each row's group and edges."""
    system = system_named(table.crs, table.geographic)
    touched = touched_edges(table.columns[shapes], system, network)
    labels = [name for pattern in _AREA_NAMES for name in matching(pattern, table.columns)]
    given = [*map(text, table.columns[labels[0]])] if labels else [""] * len(touched)
    names = [name or f"area {at + 1}" for at, name in enumerate(given)]
    if not any(map(len, touched)):
        raise InputError("None of its areas touches an edge. Check that it and the network are of one place.")
    if idle := sorted({*names} - {name for name, edges in zip(names, touched, strict=True) if len(edges)}):
        notes.append(
            Doubt(f"Some areas touch no edge ({len(idle):,}): {listed(idle, 5)}. Check their places.")
        )
    return [(name, edges.tolist()) for name, edges in zip(names, touched, strict=True)]


def _by_ids(table: EdgeTable, group: str, edge: str, network: Network) -> Iterator[tuple[str, list[int]]]:
    finder = EdgeFinder(network)
    for at, (name, cell) in enumerate(zip(map(text, table.columns[group]), table.columns[edge], strict=True)):
        place = row_at(table.lines, at)
        if not name:
            raise InputError(f"{place}: The group is missing. Name it in every row.")
        if not text(cell):
            raise InputError(f"{place}: The edge is missing. Give one in every row, and no totals.")
        yield name, finder.find(text(cell), place)


def _roles(names: list[str]) -> tuple[str, str, str | None]:
    if usual.counts_from(names, 0, 1) and 2 <= len(names) <= 3:
        return names[0], names[1], names[2] if names[2:] else None
    groups, edges, costs = (matching(pattern, names) for pattern in (_GROUP, _EDGE, COST))
    groups = matching(re.compile("group"), groups) or groups
    edges = matching(re.compile("edge"), edges) or edges
    if len(groups) != 1 or len(edges) != 1 or len(costs) > 1:
        raise InputError(
            f"Its columns are {listed(names)}. Call one group, one edge and, optionally, one cost."
        )
    return groups[0], edges[0], costs[0] if costs else None


def _firsts(column: Collection[object], rows: Mapping[str, list[int]]) -> list[str]:
    cells = [*map(text, column)]
    return [next(filter(None, (cells[at] for at in own)), "") for own in rows.values()]
