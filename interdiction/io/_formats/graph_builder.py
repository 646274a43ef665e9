"""What the formats that list nodes and edges with attributes share."""

import math
from array import array
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from itertools import repeat

import numpy as np

from interdiction._reports.text import counted
from interdiction.arrays import BoolArray
from interdiction.errors import InputError
from interdiction.io._columns.cells import text
from interdiction.io._columns.geometry import coordinate
from interdiction.io._columns.names import DEGREES
from interdiction.io._files.limits import MAX_COLUMNS, check_counts, check_size
from interdiction.io._files.messages import quoted
from interdiction.io.format import EdgeTable
from interdiction.network import distinct_names

_POINTS = ("pos", "position", "coordinates", "coords", "graphics")


class _Attribute:
    """A column in which most edges or nodes may have no cell."""

    def __init__(self) -> None:
        self.positions = array("q")
        self.values: list[object] = []
        self.default: object = None
        self.length = 0

    def add(self, at: int, value: object) -> None:
        self.positions.append(at)
        self.values.append(value)

    def __iter__(self) -> Iterator[object]:
        done = 0
        for at, value in zip(self.positions, self.values, strict=True):
            if at > done:
                yield from repeat(self.default, at - done)
            yield value
            done = at + 1
        yield from repeat(self.default, self.length - done)

    def __len__(self) -> int:
        return self.length

    def __contains__(self, cell: object) -> bool:
        return cell in iter(self)


class GraphBuilder:
    """Collects nodes and edges in any order."""

    def __init__(self) -> None:
        self._codes: dict[Hashable, int] = {}
        self._nodes: dict[int, str] = {}
        self._points = array("d")
        self._in_degrees = False
        self._labelled_by: Counter[str] = Counter()
        self._ends = array("q")
        self._line_numbers = array("q")
        self._attributes: dict[str, _Attribute] = {}
        self._node_attributes: dict[str, _Attribute] = {}

    def add_node(self, node: Hashable, attributes: Mapping[str, object], where: str) -> None:
        """Add a node. Its name is its `name` or `label`, or else its id."""
        code = self._codes.setdefault(node, len(self._codes))
        if code in self._nodes:
            raise InputError(f"{where}: The id {quoted(node)} is taken. Give each node an id of its own.")
        known = {name.lower(): value for name, value in attributes.items()}
        label = next((key for key in ("name", "label") if _is_label(known.get(key))), None)
        # A table of vertices may know a named node by its id.
        for name, value in ({**attributes, "id": node} if label else attributes).items():
            _attribute(self._node_attributes, name, "node").add(len(self._nodes), value)
        self._nodes[code] = text(known[label] if label else node)
        self._labelled_by[label or "id"] += 1
        point = self._point(known)
        self._points.extend(point)
        check_counts(vertices=len(self._codes))

    def add_edge(
        self, tail: Hashable, head: Hashable, attributes: Mapping[str, object], line_number: int = 0
    ) -> None:
        """Add an edge between the nodes with these ids."""
        at = len(self._line_numbers)
        self._line_numbers.append(line_number)
        self._ends.extend(self._codes.setdefault(end, len(self._codes)) for end in (tail, head))
        for name, value in attributes.items():
            _attribute(self._attributes, name, "edge").add(at, value)
        if not at % 1024:
            check_counts(edges=at, vertices=len(self._codes))

    def mentions(self, node: Hashable) -> bool:
        """Whether a node or an edge so far has used this id."""
        return node in self._codes

    def set_default(self, name: str, value: object) -> None:
        """Set what edges without this attribute have."""
        _attribute(self._attributes, name, "edge").default = value

    def table(self, *, directed: bool | None, two_way: BoolArray | None = None) -> EdgeTable:
        """Everything that was added."""
        position = np.full(len(self._codes), -1, dtype=np.int64)
        position[list(self._nodes)] = np.arange(len(self._nodes))
        ends = position[np.asarray(self._ends, dtype=np.int64)]
        if (ends < 0).any():
            at = (ends < 0).argmax()
            line_number = self._line_numbers[at // 2]
            where = f"line {line_number}" if line_number else f"edge {at // 2 + 1}"
            raise InputError(
                f"{where}: The edge ends at {quoted(list(self._codes)[self._ends[at]])}, "
                "which is not the id of a node. Add that node, or correct the edge."
            )
        for attribute in self._attributes.values():
            attribute.length = len(self._line_numbers)
        for attribute in self._node_attributes.values():
            attribute.length = len(self._nodes)
        labels = list(self._nodes.values())
        notes = []
        if set(self._labelled_by) - {"id"}:
            notes.append(f"Vertices are named by their {' or '.join(map(repr, self._labelled_by))}.")
        if repeats := len(labels) - len(set(labels)):
            notes.append(f"A name that repeats is followed by #2, #3, ...: {counted(repeats, 'node')}.")
        points = np.array(self._points).reshape(-1, 2)
        # Line numbers say nothing about a file that is all on one line.
        spans_lines = bool(self._line_numbers) and self._line_numbers[0] < self._line_numbers[-1]
        return EdgeTable(
            self._attributes,
            ends=(ends[::2], ends[1::2]),
            vertices=distinct_names(labels),
            directed=directed,
            coordinates=points if np.isfinite(points).any() else None,
            geographic=True if self._in_degrees else None,
            lines=self._line_numbers if spans_lines else None,
            notes=notes,
            two_way=two_way,
            vertex_columns=self._node_attributes,
        )

    def _point(self, known: Mapping[str, object]) -> tuple[float, float]:
        for across, up in DEGREES:
            if across in known and up in known:
                if not self._in_degrees:
                    # Places in a drawing must not mix with places on Earth.
                    self._points = array("d", [math.nan]) * len(self._points)
                    self._in_degrees = True
                return _pair([known[across], known[up]])
        if self._in_degrees:
            return math.nan, math.nan
        if "x" in known:
            return _pair(known)
        return _pair(next((known[key] for key in _POINTS if key in known), None))


def _attribute(known: dict[str, _Attribute], name: str, owner: str) -> _Attribute:
    if name not in known:
        check_size(len(known) + 1, MAX_COLUMNS, f"{owner} attributes")
        known[name] = _Attribute()
    return known[name]


def _is_label(value: object) -> bool:
    return isinstance(value, str | int | float) and bool(text(value))


def _pair(point: object) -> tuple[float, float]:
    if isinstance(point, Mapping):
        point = [point.get("x"), point.get("y")]
    elif isinstance(point, str):
        point = point.strip("()[]! ").replace(",", " ").split()
    if isinstance(point, list) and len(point) in (2, 3):
        x, y = coordinate(point[0]), coordinate(point[1])
        if not math.isnan(x + y):
            return x, y
    return math.nan, math.nan
