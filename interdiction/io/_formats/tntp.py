"""The TNTP files of Transportation Networks for Research: networks, their nodes and their trips."""

import math
import re
from collections.abc import Collection, Iterable, Iterator
from itertools import chain
from typing import TextIO

import numpy as np

from interdiction._reports.text import counted
from interdiction.arrays import BoolArray, IntArray
from interdiction.errors import InputError
from interdiction.io._columns.cells import text
from interdiction.io._columns.geometry import coordinate
from interdiction.io._columns.names import folded, numbered_repeats
from interdiction.io._columns.rows import Rows
from interdiction.io._files.limits import MAX_COLUMNS, check_counts, check_lines, check_size
from interdiction.io._files.messages import Doubt, listed, option, quoted
from interdiction.io._formats.numbered import numbered_ends, whole_number
from interdiction.io._formats.table import Table
from interdiction.io.format import EdgeTable, Format

_STANDARD = ["capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type"]
_LATER = {"speed": "^speed", "toll": "toll", "link_type": "type"}
_TAG = re.compile(r"\s*<([^<>]*)>(.*)")
_TRIP = re.compile(r"(?<![^\s;])([^\s:;]++)\s*+:\s*+([^\s:;]++)")
_NODES = re.compile(r"\s*+(?:~\s*+)?node\w*+[ \t]++x\w*+[ \t]++y\w*+[ \t]*+;[ \t]*$", re.I | re.M)


class Tntp(Format):
    """TNTP road networks with their zones, and TNTP node files."""

    name = "tntp"
    suffixes = (".tntp",)

    def recognises(self, start: str) -> bool:
        return bool(
            _NODES.match(start) or re.search(r"^[ \t]*<NUMBER OF (?:NODES|LINKS)>", start, re.I | re.M)
        )

    def parse(self, file: TextIO) -> EdgeTable:
        check_lines(file)
        first = next(_records(enumerate(file, 1)), (1, [""]))[1]
        file.seek(0)
        if first[0].startswith("<") or re.search(r"<END OF METADATA>", file.read(2**16), re.I):
            file.seek(0)
            return _network(enumerate(file, 1))
        file.seek(0)
        if len(first) == 3 and (first[0] == "1" or folded(first[1]).startswith(("x", "lon"))):
            return _nodes(_records(enumerate(file, 1)))
        # A file of flows is a plain table.
        return Table().parse(file)


class TntpTrips(Format):
    """TNTP files of trips. They hold no network, so only a field of trips reads them."""

    name = "tntp-trips"

    def recognises(self, start: str) -> bool:
        return bool(
            re.search(r"^[ \t]*+(?:<TOTAL OD FLOW>|Origin[ \t]++\d++\s++\d++\s*+:)", start, re.I | re.M)
        )

    def parse(self, file: TextIO) -> EdgeTable:
        check_lines(file)
        rows = Rows(3)
        origin = ""
        total = math.nan
        for line_number, content in enumerate(file, 1):
            content = content.partition("~")[0]
            if tag := _TAG.match(content):
                if folded(tag[1]) == "totalodflow":
                    total = coordinate(tag[2].strip())
                continue
            if heading := re.match(r"\s*Origin\s+(\S+)", content, re.I):
                origin, content = heading[1], content[heading.end() :]
            rest = _TRIP.sub("", content).strip("; \t\n")
            lacks_origin = content.strip() and not origin
            if rest or lacks_origin:
                raise InputError(
                    f"line {line_number}: {quoted(rest or content.strip())} is out of place. "
                    "Below each 'Origin N', write 'DESTINATION : AMOUNT;'."
                )
            for trip in _TRIP.findall(content):
                rows.add([origin, *trip], line_number)
        columns = dict(zip(("origin", "destination", "amount"), rows.columns(), strict=True))
        found = sum(map(coordinate, columns["amount"]))
        doubt = Doubt(f"It announces {total:,.10g} trips, but has {found:,.10g}. Check that it is whole.")
        return EdgeTable(
            columns, lines=rows.line_numbers, notes=[doubt] if abs(found - total) > 1e-3 * total else []
        )


def _records(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, list[str]]]:
    for line_number, content in lines:
        if words := _words(content):
            yield line_number, words


def _words(content: str, width: int = 0) -> list[str]:
    """The values on a line. Tabs mark empty ones, if that makes up the `width`."""
    body = content.partition("~")[0].rstrip().removesuffix(";")
    words = body.split()
    if len(words) >= width:
        return words
    cells = [cell.strip() for cell in body.lstrip().rstrip(" ").removesuffix("\t").split("\t")]
    return cells if len(cells) == width else words


def _numbered(rows: Rows, size: int, count: int) -> tuple[IntArray, tuple[IntArray, IntArray]]:
    """The vertices' numbers, and the ends among them. They run from 1, or else the links name them all."""
    ends = np.array(numbered_ends(rows, range(10**18), count))
    own, positions = np.unique(ends, return_inverse=True)
    if len(own) == size or (len(own) < size and 2 * (own > size).sum() > len(own)):
        tails, heads = positions.reshape(2, -1)
        return own, (tails, heads)
    return np.arange(1, size + 1), numbered_ends(rows, range(1, size + 1), count)


def _network(lines: Iterator[tuple[int, str]]) -> EdgeTable:
    tags: dict[str, tuple[str, str]] = {}
    heading = ""
    for line_number, content in lines:
        if tag := _TAG.match(content):
            key = " ".join(tag[1].upper().split())
            tags[key] = tag[2].partition("~")[0].strip(), f"line {line_number}: {quoted(key)}"
        elif content.lstrip().startswith("~"):
            if "capacity" in content.lower():
                heading = content
        elif not content.isspace():
            lines = chain([(line_number, content)], lines)
            break
    for key in ("NUMBER OF NODES", "NUMBER OF LINKS"):
        if key not in tags:
            raise InputError(f"It has no <{key}> above its links. Add that line.")
    size, count = whole_number(*tags["NUMBER OF NODES"]), whole_number(*tags["NUMBER OF LINKS"])
    check_counts(vertices=size, edges=count)
    links = ((line_number, content) for line_number, content in lines if _words(content))
    first = next(links, None)
    if first is None:
        raise InputError("It holds no links. If it was cut short, get a new copy.")
    width = max(len(_words(first[1], len(_heading_names(heading)) or 2 + len(_STANDARD))), 4)
    check_size(width, MAX_COLUMNS, "columns")
    records = ((line_number, _words(content, width)) for line_number, content in chain([first], links))
    rows = _rows(records, width, "from, to, capacity, length and so on")
    vertices, ends = _numbered(rows, size, count)
    zones = vertices < whole_number(*tags.get("FIRST THRU NODE", ("0", "")))
    notes: list[str] = []
    names = _column_names(heading, width, notes)
    columns: dict[str, Collection[object]] = dict(zip(names, rows.columns()[2:], strict=True))
    if not zones.any():
        is_zone = vertices <= whole_number(*tags.get("NUMBER OF ZONES", ("0", "")))
        columns |= _protected_connectors(is_zone, ends, columns.get("link_type", ()), notes)
    return EdgeTable(
        columns,
        ends=ends,
        vertices=list(map(str, vertices)),
        directed=True,
        lines=rows.line_numbers,
        zones=zones if zones.any() else None,
        meanings={name: name for name in ("length", "capacity") if name in names},
        notes=notes,
    )


def _protected_connectors(
    is_zone: BoolArray, ends: tuple[IntArray, IntArray], types: Collection[object], notes: list[str]
) -> dict[str, Collection[object]]:
    """A column for a file whose routes may cross the zones, if the zones' links are plainly no roads."""
    tails, heads = ends
    at_zone = is_zone[tails] | is_zone[heads]
    if at_zone.all() or not at_zone.any() or (is_zone[tails] & is_zone[heads]).any():
        return {}
    kinds = np.array([*types] or [""] * len(tails))
    pairs = np.unique(np.sort(np.column_stack(ends)[at_zone], axis=1), axis=0)
    if len(pairs) > is_zone.sum() and np.isin(kinds[at_zone], kinds[~at_zone]).any():
        notes.append("Its zones lie on roads of the usual types, so their links can be attacked too.")
        return {}
    notes.append("The links at its zones are connectors, which stand for many small streets.")
    return {"protected": at_zone}


def _heading_names(heading: str) -> list[str]:
    heading = re.sub(r"\([^()]*\)", "", heading).strip("~; \t\n")
    given = ["_".join(cell.lower().split()) for cell in heading.split("\t" if "\t" in heading else None)]
    return [*filter(None, given)]


def _column_names(heading: str, width: int, notes: list[str]) -> list[str]:
    """The standard names, unless the comment above the links puts capacity or length elsewhere."""
    given = _heading_names(heading)
    if given and not re.search(r"capacity\S*\s+length", " ".join(given)):
        if len(given) == width:
            return numbered_repeats(given[2:])
        notes.append(
            Doubt(
                f"Its heading does not fit its links, so columns 3 and 4 were taken as capacity and length. "
                f"If they are not, choose with {option('weight')}."
            )
        )
    names = [*_STANDARD, *map(str, range(11, width + 1))][: width - 2]
    if len(given) == width:
        # Some files hold other things where the standard has a speed, a toll and a type.
        for at, own in enumerate(given[7:], 5):
            if names[at] in _LATER and not re.search(_LATER[names[at]], own):
                names[at] = own
    return numbered_repeats(names)


def _rows(records: Iterable[tuple[int, list[str]]], width: int, form: str) -> Rows:
    rows = Rows(width)
    for line_number, words in records:
        if len(words) != width:
            raise InputError(
                f"line {line_number}: It has {counted(len(words), 'value')} ({listed(words, 4)}), "
                f"not {width}. Give {form} on each line."
            )
        rows.add(words, line_number)
    return rows


def _nodes(records: Iterator[tuple[int, list[str]]]) -> EdgeTable:
    first = next(records)
    rows = _rows(chain([first] if first[1][0].isdecimal() else [], records), 3, "a node, its x and its y")
    check_counts(vertices=len(rows.line_numbers))
    nodes, xs, ys = rows.columns()
    points = np.column_stack([np.fromiter(map(coordinate, axis), np.float64) for axis in (xs, ys)])
    unread = np.isnan(points).any(axis=1)
    if unread.any():
        raise InputError(
            f"line {rows.line_numbers[unread.argmax()]}: A coordinate is not a number. Correct it."
        )
    # A city in degrees is small beside its distance from the origin. Other small numbers are a drawing's.
    is_drawn = len(points) > 0 and 10 * np.ptp(points, axis=0).max() > abs(points).min(axis=0).max()
    is_named = folded(first[1][1]).startswith("lon")
    return EdgeTable(
        {},
        vertices=list(map(text, nodes)),
        coordinates=points,
        geographic=False if is_drawn and not is_named else None,
        vertex_columns={"x": xs, "y": ys},
    )
