"""Formats of keyword lines that number their vertices: mstisolver's and DIMACS."""

import re
from collections.abc import Iterator
from typing import TextIO

import numpy as np

from interdiction.arrays import IntArray
from interdiction.errors import InputError, did_you_mean
from interdiction.io._columns.numbers import number
from interdiction.io._columns.rows import Rows, TextColumn
from interdiction.io._files.limits import check_counts, check_lines
from interdiction.io._files.messages import quoted
from interdiction.io.format import EdgeTable, Format

_MSTI_KEYS = ("problem_type", "n_verts", "n_edges", "cap", "target_weight")
_DIMACS_COLUMNS = {"sp": "weight", "max": "capacity"}
_DIMACS_PROBLEM = "'p sp VERTICES ARCS' or 'p max VERTICES ARCS'"


class Msti(Format):
    """mstisolver's instances: msti with its budget, and mebsp with its target."""

    name = "msti"
    suffixes = (".msti", ".mebsp")

    def recognises(self, start: str) -> bool:
        keyword = r"^ *(?:problem_type[ \t]+(?:msti|mebsp)|n_verts[ \t]+\d+)[ \t]*$"
        return bool(re.search(keyword, start, re.MULTILINE | re.IGNORECASE))

    def parse(self, file: TextIO) -> EdgeTable:
        rows = Rows(4)
        header: dict[str, tuple[str, str]] = {}
        for line_number, keyword, values in _statements(file, "#"):
            if keyword == "edge":
                rows.add(_expect(line_number, values, "edge FROM TO WEIGHT COST"), line_number)
            elif keyword not in _MSTI_KEYS:
                raise InputError(
                    f"line {line_number}: {quoted(keyword)} is not a keyword."
                    f"{did_you_mean(keyword, _MSTI_KEYS)} "
                    f"Start each line with {', '.join(_MSTI_KEYS)} or edge."
                )
            elif keyword in header:
                raise InputError(f"line {line_number}: It gives {keyword} again. Keep one such line.")
            else:
                header[keyword] = (
                    _expect(line_number, values, f"{keyword} VALUE")[0],
                    f"line {line_number}: {keyword}",
                )
                if keyword in ("n_verts", "n_edges"):
                    size = "vertices" if keyword == "n_verts" else "edges"
                    check_counts(**{size: whole_number(*header[keyword])})
        kind, where = header.get("problem_type", ("msti", ""))
        if kind.lower() not in ("msti", "mebsp"):
            raise InputError(f"{where} is {quoted(kind)}. Give msti or mebsp.")
        for keyword in ("n_verts", "n_edges"):
            if keyword not in header:
                raise InputError(f"It has no {keyword} line. Add one.")
        question: dict[str, float] = {
            key: number(*header[key]) for key in header if key in ("cap", "target_weight")
        }
        notes = []
        if len(question) == 2:
            unused = "target_weight" if kind.lower() == "msti" else "cap"
            notes.append(f"Its {unused} was not used, since the problem type is {kind}.")
            del question[unused]
        vertices = range(whole_number(*header["n_verts"]))
        ends = numbered_ends(rows, vertices, whole_number(*header["n_edges"]))
        return EdgeTable(
            dict(zip(("weight", "cost"), rows.columns()[2:], strict=True)),
            ends=ends,
            vertices=list(map(str, vertices)),
            directed=False,
            lines=rows.line_numbers,
            budget=question.get("cap"),
            target=question.get("target_weight"),
            notes=notes,
        )


class Dimacs(Format):
    """DIMACS arcs: 'p sp' with lengths, or 'p max' with capacities, a source and a sink."""

    name = "dimacs"
    suffixes = (".gr",)

    def recognises(self, start: str) -> bool:
        problem = r"^[ \t]*+p[ \t]+(?:sp|max)[ \t]+\d+[ \t]+\d+[ \t]*\n\s*[acn]\s"
        return bool(re.search(problem, start, re.MULTILINE))

    def parse(self, file: TextIO) -> EdgeTable:
        rows = Rows(3)
        kind, size, count = "", 0, 0
        terminals: dict[str, str] = {}
        for line_number, keyword, values in _statements(file, "c"):
            if keyword == "a" and kind:
                rows.add(
                    _expect(line_number, values, f"a FROM TO {_DIMACS_COLUMNS[kind].upper()}"), line_number
                )
            elif keyword == "p" and not kind and values and values[0].lower() in _DIMACS_COLUMNS:
                kind = values[0].lower()
                counts = _expect(line_number, values, f"p {kind} VERTICES ARCS")[1:]
                size, count = (whole_number(value, f"line {line_number}: A count") for value in counts)
                check_counts(vertices=size, edges=count)
            elif keyword == "n" and kind == "max":
                vertex, role = _expect(line_number, values, "n VERTEX s|t")
                position = whole_number(vertex, f"line {line_number}: The vertex")
                if role.lower() not in {"s", "t"} - set(terminals) or not 1 <= position <= size:
                    raise InputError(
                        f"line {line_number}: It names no new source or sink. "
                        f"Give 'n VERTEX s' and 'n VERTEX t' once each, with vertices from 1 to {size}."
                    )
                terminals[role.lower()] = str(position)
            else:
                raise InputError(
                    f"line {line_number}: {quoted(' '.join([keyword, *values]))} is out of place. "
                    f"Give one line {_DIMACS_PROBLEM}, then 'a FROM TO WEIGHT' for each arc."
                )
        if not kind:
            raise InputError(f"It has no line {_DIMACS_PROBLEM}. Add one above the arcs.")
        vertices = range(1, size + 1)
        return EdgeTable(
            {_DIMACS_COLUMNS[kind]: rows.columns()[2]},
            ends=numbered_ends(rows, vertices, count),
            vertices=list(map(str, vertices)),
            directed=True,
            lines=rows.line_numbers,
            source=terminals.get("s"),
            sink=terminals.get("t"),
            meanings={"capacity": "capacity"} if kind == "max" else {},
        )


def whole_number(text: str, what: str) -> int:
    """A count or a vertex number. One too long to be either comes back as merely huge."""
    if not text.isdecimal():
        raise InputError(f"{what} is {quoted(text)}. Give a whole number of 0 or more.")
    return int(text) if len(text) < 19 else 10**18


def _statements(file: TextIO, comment: str) -> Iterator[tuple[int, str, list[str]]]:
    check_lines(file)
    for line_number, text in enumerate(file, 1):
        words = text.split()
        if words and not words[0].lower().startswith(comment):
            yield line_number, words[0].lower(), words[1:]


def _expect(line_number: int, values: list[str], form: str) -> list[str]:
    if len(values) != form.count(" "):
        raise InputError(
            f"line {line_number}: It has {len(values)} values after its keyword. Write {form!r}."
        )
    return values


def numbered_ends(
    rows: Rows, vertices: range, declared: int, *, skipped: int = 0
) -> tuple[IntArray, IntArray]:
    """The first two columns as positions in `vertices`. With those `skipped`, the rows are as `declared`."""
    if len(rows.line_numbers) + skipped != declared:
        raise InputError(
            f"It declares {declared:,} edges but holds {len(rows.line_numbers) + skipped:,}. "
            "If it was cut short, get a new copy; otherwise correct the count."
        )

    def positions(column: TextColumn) -> IntArray:
        found = np.fromiter((int(c) if c.isdecimal() and len(c) < 19 else -1 for c in column), np.int64)
        unknown = (found < vertices.start) | (found >= vertices.stop)
        if unknown.any():
            at = int(unknown.argmax())
            raise InputError(
                f"line {rows.line_numbers[at]}: There is no vertex {quoted(list(column)[at])}. "
                f"Number the vertices {vertices.start} to {vertices.stop - 1}, or correct their count."
            )
        return found - vertices.start

    return positions(rows.columns()[0]), positions(rows.columns()[1])
