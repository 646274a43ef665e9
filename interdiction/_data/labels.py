"""What people call edges and vertices. Reports and maps both ask here, so that they agree."""

from __future__ import annotations

import functools
import itertools
import re
import weakref
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from interdiction._data.columns import MISSING, Column, cells_of
from interdiction._data.names import matching

if TYPE_CHECKING:
    from interdiction.network import Network

NAMELESS, NEAR = "link off ", "near "
_MOST_SEARCHED = 20
_EDGE_NAMES = re.compile("name"), re.compile("(?:street|road|pipe|line|link|osm|full)name|street")
_VERTEX_NAMES = (re.compile("facilityname"), re.compile("name"), re.compile("(?:place|osm|bus|node)name"))
# A long number, or a pair of coordinates, or two of those for an edge.
_BARE = re.compile(r"(?:-?\d{6,}|-?[\d.e+]+ -?[\d.e+]+)(?:-(?:-?\d{6,}|-?[\d.e+]+ -?[\d.e+]+))?")
_LINES = re.compile(r"line \d+(?:\+\d+)?")
# OSMnx lists the names of the ways that it has joined.
_LISTED = re.compile(r"""\[(['"])(.*?)\1[,\]]""")
_KNOWN: weakref.WeakKeyDictionary[Network, Labels] = weakref.WeakKeyDictionary()


def is_bare(name: str) -> bool:
    """Whether it tells a reader nothing, as a junction's number in a street map does."""
    return bool(_BARE.fullmatch(name))


def has_words(name: str) -> bool:
    """Whether it has three letters in a row, unlike a number or a code."""
    return bool(re.search(r"[^\W\d_]{3}", name))


def labels_of(network: Network) -> Labels:
    if network not in _KNOWN:
        _KNOWN[network] = Labels(network)
    return _KNOWN[network]


class Labels:
    """It keeps no reference to its network."""

    def __init__(self, network: Network) -> None:
        self._tails, self._heads, self._vertices = network.tails, network.heads, network.vertices
        self._ids = network.edge_ids
        self._of_edges = _names(network.edge_data, _EDGE_NAMES, network.edge_count)
        self._of_vertices = _names(network.vertex_data, _VERTEX_NAMES, network.vertex_count)

    @property
    def has_any(self) -> bool:
        """Whether any column gives names."""
        return bool(self._of_edges or self._of_vertices)

    def name(self, edge: int) -> str | None:
        """Its own. Among streets without ids, a nameless one goes by the nearest street."""
        if not self._of_edges:
            return None
        if self._of_edges[edge] or self._has_telling_id(edge):
            return self._of_edges[edge] or None
        street = self._nearest_street([self._tails[edge], self._heads[edge]])
        return street and NAMELESS + street

    def ends(self, edge: int) -> tuple[str, str] | None:
        """Its two ends as `vertex` has them, but without its own street. None if those are their names."""
        own, ends = self.name(edge) or "", (int(self._tails[edge]), int(self._heads[edge]))
        tail, head = (self.vertex(end, apart_from=own.removeprefix(NAMELESS)) for end in ends)
        return None if (tail, head) == tuple(self._vertices[end] for end in ends) else (tail, head)

    def edge(self, edge: int) -> str | None:
        """Its name, or else its id."""
        return self.name(edge) or (self._ids and self._ids[edge]) or None

    def vertex(self, vertex: int, apart_from: str = "") -> str:
        """A name of words is kept. Any other gives way to one in a column, and a bare one to its streets."""
        own = self._vertices[vertex]
        if self._of_vertices and self._of_vertices[vertex] and not has_words(own):
            return self._of_vertices[vertex]
        if not (self._of_edges and is_bare(own)):
            return own
        if streets := [name for name in self._streets_at(vertex) if name != apart_from]:
            return " / ".join(streets[: 1 if apart_from else 2])
        street = self._nearest_street([vertex], apart_from)
        return NEAR + street if street else own

    def _has_telling_id(self, edge: int) -> bool:
        """Merging arcs makes ids of the file's line numbers, which place no street."""
        if self._ids is None:
            return False
        return not (_LINES.fullmatch(self._ids[edge]) and is_bare(self._vertices[self._tails[edge]]))

    def _nearest_street(self, vertices: list[int], apart_from: str = "") -> str | None:
        """By the number of edges from these vertices, if it is not far."""
        starts, _, others = self._incidence
        found, seen = list(vertices), set(vertices)
        for vertex in itertools.islice(found, _MOST_SEARCHED):
            if streets := [name for name in self._streets_at(vertex) if name != apart_from]:
                return streets[0]
            new = sorted({*others[starts[vertex] : starts[vertex + 1]]} - seen)
            found += new
            seen.update(new)
        return None

    def _streets_at(self, vertex: int) -> list[str]:
        starts, edges, _ = self._incidence
        names = (self._of_edges[edge] for edge in edges[starts[vertex] : starts[vertex + 1]])
        return [*dict.fromkeys(filter(None, names))]

    @functools.cached_property
    def _incidence(self) -> tuple[list[int], list[int], list[int]]:
        """Where each vertex's run starts in the two other lists: its edges, and their other ends."""
        ends = np.append(self._tails, self._heads)
        order = np.argsort(ends, kind="stable")
        starts = np.searchsorted(ends[order], np.arange(len(self._vertices) + 1))
        others = np.append(self._heads, self._tails)[order]
        return starts.tolist(), (order % max(len(self._tails), 1)).tolist(), others.tolist()


def _names(data: Mapping[str, Column], patterns: tuple[re.Pattern[str], ...], count: int) -> list[str]:
    """For each edge or vertex, the first name that these columns have. It is empty if none has any."""
    found: list[str] = []
    for name in (name for pattern in patterns for name in matching(pattern, data)):
        if len(cells := cells_of(data)[name]) == count:
            own = map(_as_name, cells.picked())
            found = [first or second for first, second in zip(found or [""] * count, own, strict=True)]
    return found if any(found) else []


def _as_name(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    name = str(cell).strip()
    if listed := _LISTED.match(name):
        name = listed[2]
    return "" if name.lower() in MISSING or name == "<NA>" else name
