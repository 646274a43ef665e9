"""Adjacency lists, as the benchmark of the critical node problem has them."""

import re
from collections import defaultdict
from typing import TextIO

import numpy as np

from interdiction.errors import InputError
from interdiction.io._files.limits import check_counts, check_lines
from interdiction.io._files.messages import Doubt, quoted
from interdiction.io.format import EdgeTable, Format

_LIST = re.compile(r"([^\s:,;]++)\s*+:([^:]*+)")
_NEIGHBOUR = re.compile(r"[^\s,;]+")


class AdjacencyList(Format):
    """Each vertex with its neighbours, in lines such as: 0: 1 3."""

    name = "adjacency-list"

    def recognises(self, start: str) -> bool:
        lines = [*filter(_has_content, map(str.strip, start.split("\n", 20)[:20]))]
        if lines and lines[0].isdecimal():
            below_count = lines[1:]
            return 2 * len([*filter(_LIST.fullmatch, below_count)]) > len(below_count)
        # Without the count, neither times such as 8:30 nor lines of 'key: value' may pass for lists.
        lists = [*filter(None, map(_LIST.fullmatch, lines))]
        if len(lists) < 2 or len(lists) < len(lines):
            return False
        neighbours = {name for each in lists for name in _NEIGHBOUR.findall(each[2])}
        is_graph = any(each[1] in neighbours or each[1].isdecimal() for each in lists)
        return is_graph and all(each[2][:1] in " \t" for each in lists)

    def parse(self, file: TextIO) -> EdgeTable:
        check_lines(file)
        lists, declared = _lists(file)
        names = {vertex: at for at, vertex in enumerate(lists)}
        edges: list[list[int]] = []
        # The edges that only their tail has listed so far.
        unanswered: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        for tail, (line_number, neighbours) in enumerate(lists.values()):
            for neighbour in neighbours:
                if declared == len(lists) and neighbour not in lists:
                    raise InputError(
                        f"line {line_number}: {quoted(neighbour)} has no list. Correct it, or add one."
                    )
                head = names.setdefault(neighbour, len(names))
                if waiting := unanswered.get((head, tail)):
                    edges[waiting.pop()][3] = True
                else:
                    unanswered[tail, head].append(len(edges))
                    edges.append([tail, head, line_number, tail == head])
            check_counts(edges=len(edges), vertices=len(names))
        notes: list[str] = []
        if declared not in (None, len(names)):
            notes.append(Doubt(f"It announces {declared:,} vertices, but has {len(names):,}. Check it."))
        tails, heads, line_numbers, answered = np.array(edges, dtype=np.int64).reshape(-1, 4).T
        is_mixed = answered[tails != heads].any() and not answered.all()
        if is_mixed:
            where = f"Line {line_numbers[answered.argmin()]} lists a neighbour that does not list it in turn"
            notes.append(Doubt(f"{where}, which makes an arc. For a link, list it at both ends."))
        return EdgeTable(
            {},
            ends=(tails, heads),
            vertices=list(names),
            directed=False if answered.all() else None,
            two_way=answered.astype(np.bool_) if is_mixed else None,
            lines=line_numbers.tolist(),
            notes=notes,
        )


def _has_content(line: str) -> bool:
    return bool(line.strip(",;")) and not line.startswith(("#", "%"))


def _lists(file: TextIO) -> tuple[dict[str, tuple[int, list[str]]], int | None]:
    """Each vertex's line and neighbours, and the count above them."""
    lists: dict[str, tuple[int, list[str]]] = {}
    declared = None
    for line_number, content in enumerate(map(str.strip, file), 1):
        if not _has_content(content):
            continue
        if content.isdecimal() and len(content) < 19 and declared is None and not lists:
            declared = int(content)
            continue
        found = _LIST.fullmatch(content)
        if not found:
            raise InputError(
                f"line {line_number}: It is {quoted(content)}. Write 'VERTEX: NEIGHBOUR NEIGHBOUR'."
            )
        if found[1] in lists:
            raise InputError(f"line {line_number}: {quoted(found[1])} has a list already. Join the two.")
        lists[found[1]] = line_number, _NEIGHBOUR.findall(found[2])
    return lists, declared
