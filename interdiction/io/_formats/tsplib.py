"""TSPLIB's symmetric instances."""

import re
from array import array
from collections.abc import Collection
from typing import TextIO

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.errors import InputError
from interdiction.io._files.limits import MAX_EDGES, check_lines, check_size
from interdiction.io._files.messages import quoted
from interdiction.io._formats.numbered import whole_number
from interdiction.io._formats.tsp_distances import DISTANCES, TRIANGLES, degrees, entry_count, entry_positions
from interdiction.io.format import EdgeTable, Format

_SECTIONS = ("NODE_COORD", "EDGE_WEIGHT", "DISPLAY_DATA", "EDGE_DATA", "FIXED_EDGES", "TOUR")
_CHUNK = 2**18


class TSPLib(Format):
    """TSPLIB's symmetric instances, as complete graphs."""

    name = "tsplib"
    suffixes = (".tsp", ".atsp")

    def recognises(self, start: str) -> bool:
        keys = re.findall(r"^ *(DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*:", start, re.MULTILINE | re.IGNORECASE)
        return len(set(keys)) > 1

    def parse(self, file: TextIO) -> EdgeTable:
        check_lines(file)
        instance = _Instance(file)
        kind = instance.choice("EDGE_WEIGHT_TYPE", [*DISTANCES, "EXPLICIT"])
        tails, heads = instance.edges()
        points = None
        if kind == "EXPLICIT":
            weights = instance.matrix_weights(tails, heads)
        else:
            points = instance.points("NODE_COORD", 3 if kind.endswith("3D") else 2)
            weights = np.empty(len(tails))
            for start in range(0, len(tails), _CHUNK):
                part = slice(start, start + _CHUNK)
                weights[part] = DISTANCES[kind](points[tails[part]], points[heads[part]])
        if points is None and "DISPLAY_DATA" in instance.sections:
            points = instance.points("DISPLAY_DATA", 2)
        elif points is None and "NODE_COORD" in instance.sections:
            axes = 3 if "THREED" in instance.header.get("NODE_COORD_TYPE", "") else 2
            points = instance.points("NODE_COORD", axes)
        elif points is not None and kind == "GEO":
            points = degrees(points)[:, ::-1]
        unused = [name for name in ("FIXED_EDGES", "TOUR") if name in instance.sections]
        return EdgeTable(
            {"weight": weights},
            ends=(tails, heads),
            vertices=[str(at + 1) for at in range(instance.size)],
            directed=False,
            coordinates=None if points is None else points[:, :2],
            geographic=kind == "GEO",
            notes=[f"Its {name}_SECTION was not used." for name in unused],
        )


class _Instance:
    def __init__(self, file: TextIO) -> None:
        self.header: dict[str, str] = {}
        self.sections: dict[str, array[float]] = {}
        self.size = 0
        section = None
        for line_number, text in enumerate(map(str.strip, file), 1):
            if text.upper() == "EOF":
                break
            if text[:1].isalpha():
                section = self._keyword(text, line_number)
            elif text and section is None:
                raise InputError(f"line {line_number}: {quoted(text)} is in no section. Name one above it.")
            elif section is not None:
                try:
                    section.extend(map(float, text.split()))
                except ValueError:
                    raise InputError(
                        f"line {line_number}: {quoted(text)} is not all numbers. Correct it."
                    ) from None
                check_size(len(section), (self.size + 3) ** 2 + 3, f"numbers for DIMENSION {self.size}")
        if not self.size:
            raise InputError("It has no DIMENSION above 0. Add one.")

    def _keyword(self, text: str, line_number: int) -> "array[float] | None":
        key, value = (*re.split(r"\s*:\s*|\s+", text, maxsplit=1), "")[:2]
        key = key.upper()
        if key.endswith("_SECTION"):
            name = key.removesuffix("_SECTION")
            if name not in _SECTIONS or name in self.sections or value or not self.size:
                raise InputError(
                    f"line {line_number}: {quoted(text)} is out of place. Give DIMENSION, then each "
                    "section of a symmetric instance once, with its name on a line of its own."
                )
            return self.sections.setdefault(name, array("d"))
        if key in self.header and key != "COMMENT":
            raise InputError(f"line {line_number}: It gives {quoted(key)} again. Keep one such line.")
        self.header[key] = value = (value.upper().split() or [""])[0]
        if key == "TYPE" and value != "TSP":
            cause = "asymmetric" if value == "ATSP" else f"of type {quoted(value)}"
            raise InputError(
                f"line {line_number}: The instance is {cause}. Give a symmetric one, of type TSP."
            )
        if key == "DIMENSION":
            self.size = whole_number(value, f"line {line_number}: DIMENSION")
            check_size(self.size * (self.size - 1) // 2, MAX_EDGES, "pairs of vertices")
        return None

    def choice(self, key: str, known: Collection[str]) -> str:
        """The value of a header line, which must be one of these."""
        if self.header.get(key) not in known:
            found = (
                f"is {quoted(self.header[key])}, which cannot be read" if key in self.header else "is missing"
            )
            raise InputError(f"Its {key} {found}. Give one of {', '.join(known)}.")
        return self.header[key]

    def numbers(self, name: str, count: int | None = None) -> FloatArray:
        """The numbers of a section."""
        values = np.asarray(self.sections.get(name, ()), dtype=np.float64)
        if count is not None and len(values) != count:
            raise InputError(
                f"Its {name}_SECTION has {len(values):,} numbers, but DIMENSION {self.size} needs {count:,}. "
                "If it was cut short, get a new copy; otherwise correct the header."
            )
        if not (abs(values) < 2**53).all():
            raise InputError(f"Its {name}_SECTION has a number of 2^53 or more, or NaN. Use a larger unit.")
        return values

    def points(self, name: str, axes: int) -> FloatArray:
        """Coordinates, in the order of the vertices' numbers."""
        rows = self.numbers(name, self.size * (axes + 1)).reshape(self.size, -1)
        missing = np.setdiff1d(np.arange(1, self.size + 1), rows[:, 0])
        if len(missing):
            raise InputError(
                f"Its {name}_SECTION lacks node {missing[0]}. Number the nodes 1 to {self.size}."
            )
        return rows[np.argsort(rows[:, 0]), 1:]

    def edges(self) -> tuple[IntArray, IntArray]:
        """All pairs of vertices, unless the file lists some."""
        if "EDGE_DATA" not in self.sections:
            tails, heads = np.triu_indices(self.size, 1)
            return tails.astype(np.int64, copy=False), heads.astype(np.int64, copy=False)
        values = self.numbers("EDGE_DATA")
        runs = [run[:-1] for run in np.split(values, np.flatnonzero(values == -1) + 1)[:-1] if len(run) > 1]
        if self.choice("EDGE_DATA_FORMAT", ("EDGE_LIST", "ADJ_LIST")) == "ADJ_LIST":
            runs = [np.column_stack(np.broadcast_arrays(run[0], run[1:])).ravel() for run in runs]
        ends = np.concatenate([np.empty(0), *runs])
        if list(values[-1:]) != [-1] or len(ends) % 2 or not np.isin(ends, np.arange(self.size) + 1).all():
            raise InputError(
                f"Its EDGE_DATA_SECTION is damaged. List nodes 1 to {self.size}, and end with -1."
            )
        pairs = np.unique(np.sort(ends.astype(np.int64).reshape(-1, 2) - 1), axis=0)
        tails, heads = pairs[pairs[:, 0] < pairs[:, 1]].T
        return tails, heads

    def matrix_weights(self, tails: IntArray, heads: IntArray) -> FloatArray:
        """The weights of these edges in the file's matrix."""
        layout = self.choice("EDGE_WEIGHT_FORMAT", ["FULL_MATRIX", *TRIANGLES])
        entries = self.numbers("EDGE_WEIGHT", entry_count(layout, self.size))
        weights = entries[entry_positions(layout, self.size, tails, heads)]
        if layout == "FULL_MATRIX":
            back = entries[heads * self.size + tails]
            if (weights != back).any():
                at = (weights != back).argmax()
                raise InputError(
                    f"The matrix is asymmetric: from {tails[at] + 1} to {heads[at] + 1} is {weights[at]:g}, "
                    f"and back is {back[at]:g}. Give a symmetric instance."
                )
        return weights
