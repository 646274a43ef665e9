"""GML. igraph's reader turns a missing number into NaN, and cannot say on which line."""

import html
import re
from collections.abc import Iterator
from typing import TextIO

from interdiction.errors import InputError
from interdiction.io._files.limits import (
    MAX_COLUMNS,
    MAX_DEPTH,
    MAX_EDGES,
    MAX_VERTICES,
    check_marks,
    check_size,
)
from interdiction.io._files.messages import quoted
from interdiction.io._formats.graph_builder import GraphBuilder
from interdiction.io.format import EdgeTable, Format

_GAP = r"(?:\s|#[^\n]*+)*+"
# A key with its value or its opening bracket; a closing bracket; or anything else, which is a fault.
_STATEMENT = re.compile(rf'{_GAP}(?:([^\W\d][\w.-]*+){_GAP}("[^"]*+"|\[|[^\s\[\]"#]++)|(\])|(\S{{1,40}})|\Z)')
_REFERENCE = re.compile(r"&(?:#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|\w{1,30});")
_INTEGER = re.compile(r"[-+]?\d{1,30}")
_CUT_SHORT = "Repair it, or get a new copy if it was cut short."


class GML(Format):
    """The Graph Modelling Language, with or without declared parallel edges."""

    name = "gml"
    suffixes = (".gml",)

    def recognises(self, start: str) -> bool:
        return bool(re.match(rf'{_GAP}(?:\w++\s++(?:"[^"]*+"|[\d.]++){_GAP}){{0,5}}graph\s*\[', start))

    def parse(self, file: TextIO) -> EdgeTable:
        marks = {"edge [": (MAX_EDGES, "edges"), "node [": (MAX_VERTICES, "vertices")}
        check_marks(file, marks, whole=True)
        graph = GraphBuilder()
        settings = None
        for path, line_number, values in _lists(file.read()):
            if path == ("graph", "node"):
                graph.add_node(_take(values, "id", "node", line_number), values, f"line {line_number}")
            elif path == ("graph", "edge"):
                ends = (
                    _take(values, "source", "edge", line_number),
                    _take(values, "target", "edge", line_number),
                )
                graph.add_edge(*ends, values, line_number)
            elif settings is None:
                settings = values
            else:
                raise InputError(
                    f"line {line_number}: A second graph starts here. Keep one graph in each file."
                )
        if settings is None:
            raise InputError("It has no 'graph [ ... ]'. Give a file in the Graph Modelling Language.")
        return graph.table(directed=str(settings.get("directed")).lower() in ("1", "true"))


def _lists(text: str) -> Iterator[tuple[tuple[str, ...], int, dict[str, object]]]:
    """Each graph, node and edge as it closes, with the line that it opened on."""
    stack: list[tuple[tuple[str, ...], int, dict[str, object]]] = [((), 1, {})]
    line_number, counted_to = 1, 0
    for found in _STATEMENT.finditer(text):
        key, value, closing, stray = found.groups()
        path, _, values = stack[-1]
        if key and value != "[":
            if key in ("id", "source", "target", "directed") and _INTEGER.fullmatch(value):
                # Unquoted, 01 and +1 are the integer 1.
                value = str(int(value))
            _store(values, key, _unquoted(value) if value[0] == '"' else value)
            continue
        line_number += text.count("\n", counted_to, found.end())
        counted_to = found.end()
        if key:
            check_size(len(stack), MAX_DEPTH, "levels of nesting")
            stack.append(((*path, key.lower()), line_number, {}))
        elif closing and path:
            closed = stack.pop()
            if path in (("graph",), ("graph", "node"), ("graph", "edge")):
                yield closed
            else:
                _store(stack[-1][2], path[-1], values)
        elif closing or stray:
            raise InputError(
                f"line {line_number}: {quoted(closing or stray)} is not a key and a value. {_CUT_SHORT}"
            )
    if len(stack) > 1:
        raise InputError(f"line {stack[-1][1]}: The bracket that opens here never closes. {_CUT_SHORT}")


def _unquoted(value: str) -> str:
    return _REFERENCE.sub(lambda found: html.unescape(found[0]), value[1:-1])


def _store(values: dict[str, object], key: str, value: object) -> None:
    """A key that repeats makes a list, as NetworkX writes a position."""
    held = values.get(key)
    if held is None:
        values[key] = value
        check_size(len(values), MAX_COLUMNS, "keys in one list")
    elif isinstance(held, list):
        held.append(value)
    else:
        values[key] = [held, value]


def _take(values: dict[str, object], key: str, kind: str, line_number: int) -> str:
    value = values.pop(key, None)
    if not isinstance(value, str):
        raise InputError(f"line {line_number}: The {kind} has no single {key}. Give it one.")
    return value
