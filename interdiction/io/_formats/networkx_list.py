"""The edge list that NetworkX writes by default, which is not a table."""

import ast
import re
import warnings
from typing import TextIO

from interdiction.errors import InputError
from interdiction.io._files.limits import check_lines
from interdiction.io._files.messages import quoted
from interdiction.io._formats.graph_builder import GraphBuilder
from interdiction.io.format import EdgeTable, Format

_EDGE = re.compile(r"\s*+([^\s,;]++)[ \t,;]++([^\s,;]++)[ \t,;]++(\{(?:\}|'.*\}))[ \t]*$", re.MULTILINE)
# Between tabs, commas or semicolons, a name may hold spaces.
_DELIMITED = re.compile(r"([^\t,;\n]++)([\t,;])([^\t,;\n]++)\2 *+(\{(?:\}|'.*\}))[ \t]*$")


class NetworkXList(Format):
    """NetworkX's edge list, with lines such as: a b {'weight': 3}."""

    name = "networkx-list"

    def recognises(self, start: str) -> bool:
        return bool(_split(next((line for line in start.split("\n") if _is_edge(line)), "")))

    def parse(self, file: TextIO) -> EdgeTable:
        check_lines(file)
        graph = GraphBuilder()
        known: set[str] = set()
        for line_number, text in enumerate(file, 1):
            if not _is_edge(text):
                continue
            found = _split(text)
            values = _literal(found[2]) if found else None
            if not found or not isinstance(values, dict):
                raise InputError(
                    f"line {line_number}: It is {quoted(text.strip())}. Write: a b {{'weight': 3}}"
                )
            for node in found[:2]:
                if node not in known:
                    known.add(node)
                    graph.add_node(node, {}, f"line {line_number}")
            graph.add_edge(
                found[0], found[1], {str(name): value for name, value in values.items()}, line_number
            )
        return graph.table(directed=None)


def _split(line: str) -> tuple[str, str, str] | None:
    """The two ends and the attributes."""
    if found := _EDGE.match(line):
        return found[1], found[2], found[3]
    found = _DELIMITED.match(line)
    return (found[1].strip(), found[3].strip(), found[4]) if found else None


def _is_edge(line: str) -> bool:
    return bool(line.strip()) and not (line.startswith("#") and not _EDGE.match(line))


def _literal(text: str) -> object:
    # NumPy scalars print as calls.
    plain = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", text)
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.literal_eval(re.sub(r"(?<=': )inf\b", "1e999", plain))
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return None
