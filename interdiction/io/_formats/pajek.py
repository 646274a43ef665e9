"""Pajek's networks. igraph's reader is not used: it takes neither mixed graphs nor relations."""

import re
from collections.abc import Collection
from typing import TextIO

import numpy as np

from interdiction.errors import InputError
from interdiction.io._columns.cells import text
from interdiction.io._columns.geometry import coordinate
from interdiction.io._columns.numbers import looks_numeric
from interdiction.io._columns.rows import Rows
from interdiction.io._files.limits import check_counts, check_lines
from interdiction.io._files.messages import Doubt, quoted
from interdiction.io._formats.numbered import numbered_ends, whole_number
from interdiction.io.format import EdgeTable, Format
from interdiction.network import distinct_names

# Published files have labels whose quote never closes.
_WORD = re.compile(r'"[^"]*"?|\S+')
_EDGES = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
# The other parts of a project file. Each has a *Vertices line of its own.
_OTHERS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


class Pajek(Format):
    """Pajek's networks of arcs, edges or both."""

    name = "pajek"
    # Tables are called .net too, so the content decides.
    suffixes = (".paj",)

    def recognises(self, start: str) -> bool:
        return bool(re.match(r"(?:\s*+%.*+)*+\s*+\*(?:vertices[ \t]++\d|network\s)", start, re.IGNORECASE))

    def parse(self, file: TextIO) -> EdgeTable:
        check_lines(file)
        reader = _Reader()
        for line_number, content in enumerate(map(str.strip, file), 1):
            if content and not content.startswith("%"):
                reader.take(_WORD.findall(content) if '"' in content else content.split(), line_number)
        return reader.table()


def _is_weight(word: str) -> bool:
    """Drawing options, which start with a letter, and times may follow the ends in place of a weight."""
    return looks_numeric(word) or not re.match(r"(?!nan$)[a-z\[]", word, re.I)


class _Reader:
    def __init__(self) -> None:
        self.section = self.relation = ""
        self.size = self.first_mode = self.cell = 0
        self.labels: dict[int, str] = {}
        self.points: dict[int, tuple[float, float]] = {}
        self.relations: dict[str, str] = {}
        self.rows = Rows(4)
        self.two_way = bytearray()
        self.weighted = False
        self.notes: dict[str, None] = {}

    def take(self, words: list[str], line_number: int) -> None:
        if words[0].startswith("*"):
            self._start(words[0].lower(), words[1:], line_number)
        elif self.section == "*vertices":
            self._vertex(words, line_number)
        elif self.section == "*matrix":
            self._matrix(words, line_number)
        elif self.section in _EDGES:
            self._edges(words, line_number)
        elif self.section not in _OTHERS:
            raise InputError(
                f"line {line_number}: {quoted(words[0])} is in no section. Start with '*Vertices N'."
            )
        if words[-1].endswith("]") and re.search(r"(?:^| )\[[\d*, -]+\]$", " ".join(words[-50:])):
            self.notes[Doubt("Its times were not used: all edges count at once. Export one time.")] = None

    def _start(self, keyword: str, words: list[str], line_number: int) -> None:
        self._end_matrix()
        if keyword == "*vertices" and self.section in _OTHERS:
            return
        if keyword in ("*network", "*vertices") and self.size:
            raise InputError(f"line {line_number}: A second network starts. Save each to a file of its own.")
        if keyword == "*vertices":
            counts = [whole_number(word, f"line {line_number}: The count") for word in words[:2] or [""]]
            self.size = counts[0]
            self.first_mode = counts[1] if len(counts) > 1 else 0
            check_counts(vertices=self.size)
            if self.first_mode and self.first_mode >= self.size:
                raise InputError(f"line {line_number}: The second mode has no vertices. Correct the counts.")
        elif keyword in _EDGES and self.size:
            number = re.match(r':\s*(\d+)\s*"?([^"]*)', " ".join(words))
            self.relation = number[1] if number else ""
            if number and number[2]:
                self.relations[number[1]] = number[2]
        elif keyword in _OTHERS:
            self.notes[f"Its {keyword} was not used."] = None
        elif keyword != "*network":
            raise InputError(
                f"line {line_number}: {quoted(keyword)} is out of place. "
                "Give '*Vertices N', then *Arcs, *Edges, *Arcslist, *Edgeslist or *Matrix."
            )
        self.section = keyword

    def _vertex(self, words: list[str], line_number: int) -> None:
        number = whole_number(words[0], f"line {line_number}: The vertex's number")
        if not 1 <= number <= self.size or number in self.labels:
            raise InputError(
                f"line {line_number}: Vertex {number} is repeated or out of range. "
                f"Number the vertices 1 to {self.size}, and put *Arcs or *Edges above the edges."
            )
        self.labels[number] = text(words[1].strip('"')) if words[1:] else ""
        if len(words) > 3:
            self.points[number] = coordinate(words[2]), coordinate(words[3])

    def _edges(self, words: list[str], line_number: int) -> None:
        relation = self.relation
        if words[0].endswith(":"):
            relation, words = words[0][:-1], words[1:]
        if self.section.endswith("list"):
            for head in words[1:]:
                self._add(words[0], head, None, relation, line_number)
        elif len(words) < 2:
            raise InputError(f"line {line_number}: An end is missing. Write 'FROM TO' or 'FROM TO WEIGHT'.")
        else:
            weight = words[2] if len(words) > 2 and _is_weight(words[2]) else None
            self._add(words[0], words[1], weight, relation, line_number)

    def _matrix(self, words: list[str], line_number: int) -> None:
        for word in words:
            row, column = divmod(self.cell, self.size - self.first_mode)
            self.cell += 1
            if word != "0" and coordinate(word) != 0:
                self._add(str(row + 1), str(self.first_mode + column + 1), word, self.relation, line_number)

    def _end_matrix(self) -> None:
        needed = (self.first_mode or self.size) * (self.size - self.first_mode)
        if self.section == "*matrix" and self.cell != needed:
            raise InputError(
                f"Its *Matrix has {self.cell:,} numbers, but needs {needed:,}. "
                "If it was cut short, get a new copy; otherwise correct the count of vertices."
            )
        self.cell = 0

    def _add(self, tail: str, head: str, weight: str | None, relation: str, line_number: int) -> None:
        self.rows.add([tail, head, weight or "1", relation], line_number)
        self.weighted |= weight is not None
        two_mode = self.section == "*matrix" and self.first_mode > 0
        self.two_way.append(self.section.startswith("*edges") or two_mode)

    def table(self) -> EdgeTable:
        self._end_matrix()
        if not self.size:
            raise InputError("It has no vertices. Start with '*Vertices N'.")
        vertices = range(1, self.size + 1)
        _, _, weights, relations = self.rows.columns()
        columns: dict[str, Collection[object]] = {"weight": weights} if self.weighted else {}
        if any(relations):
            columns["relation"] = [self.relations.get(number, number) for number in relations]
        labels = [self.labels.get(number) or str(number) for number in vertices]
        if len(set(labels)) < len(labels):
            self.notes["A name that repeats is followed by #2, #3, ..."] = None
        points = np.array([self.points.get(at, (np.nan,) * 2) for at in vertices]) if self.points else None
        two_way = np.array(self.two_way, dtype=np.bool_)
        return EdgeTable(
            columns,
            ends=numbered_ends(self.rows, vertices, len(two_way)),
            vertices=distinct_names(labels),
            directed=not two_way.all(),
            two_way=two_way if two_way.any() and not two_way.all() else None,
            # NetworkX puts vertices that have no place at 0, 0.
            coordinates=points if points is not None and np.nan_to_num(points).any() else None,
            geographic=False,
            lines=self.rows.line_numbers,
            notes=list(self.notes),
        )
