"""What the lines above an edge list say about it: KONECT's and SNAP's comments, and a line of counts."""

import re
from collections.abc import Sequence
from itertools import islice

import attrs
import numpy as np

from interdiction.io._columns.rows import TextColumn
from interdiction.io._files.messages import Doubt, option
from interdiction.io.format import EdgeTable

_KONECT = re.compile(r"%\s*(sym|asym|bip)(?:[ \t]+([\w-]+))?\s*$")
_KONECT_COUNTS = re.compile(r"%\s*(\d{1,12})\s+\d+\s+\d+\s*$")
_DIRECTION = re.compile(r"\s*[#%]+\s*(un)?directed(?:\s+(?:graph|network)\b|\s*$)", re.IGNORECASE)
_NO_AMOUNTS = ("positive", "multiunweighted", "signed", "multisigned", "dynamic")


def heed_heading(table: EdgeTable, above: Sequence[str], *, headed: bool) -> EdgeTable:
    """The table with what the comments `above` it state."""
    count = len(table.lines or ())
    for at, line in enumerate(above):
        if konect := _KONECT.match(line):
            table = attrs.evolve(table, two_way=np.full(count, konect[1] != "asym"))
            counts = _KONECT_COUNTS.match("".join(above[at + 1 : at + 2]))
            if counts and int(counts[1]) > count:
                doubt = f"It announces {int(counts[1]):,} edges, but has {count:,}. Check that it is whole."
                table = attrs.evolve(table, notes=[*table.notes, Doubt(doubt)])
            return table if headed else _as_konect(table, konect[1], konect[2])
        if stated := _DIRECTION.match(line):
            return attrs.evolve(table, two_way=np.full(count, bool(stated[1])))
    return table


def _as_konect(table: EdgeTable, shape: str, weights: str | None) -> EdgeTable:
    columns, notes = dict(table.columns), list(table.notes)
    if "4" in columns:
        notes.append("In KONECT's layout, column '4' is a time.")
    if "3" in columns and weights in _NO_AMOUNTS:
        remedy = f"Confirm it with {option('weight')}, or give --unit-weights (weighted=False)."
        notes.append(Doubt(f"In a {weights!r} file of KONECT, column '3' is no length or capacity. {remedy}"))
    if shape == "bip":
        notes.append("Each side of a bipartite file has its own numbers, so names start with L or R.")
        for name, side in (("1", "L"), ("2", "R")):
            columns[name] = [f"{side}{cell}" for cell in columns[name]]
    return attrs.evolve(table, columns=columns, notes=notes, meanings={"time": "4"})


def is_count_line(cells: list[str], columns: list[TextColumn], *, skip: int) -> bool:
    """Whether these cells count the vertices and the edges of the rows after the first `skip`."""
    if not 2 <= len(cells) <= 3 or not all(cell.isdecimal() and len(cell) < 12 for cell in cells):
        return False
    counts, edges = [*map(int, cells)], len(columns[0]) - skip
    if edges < 3 or edges not in counts:
        return False
    counts.remove(edges)
    names = {cell.strip() for column in columns[:2] for cell in islice(column, skip, None)}
    # Some of the vertices may have no edge.
    return len(names) <= max(counts) and all(name.isdecimal() for name in names)
