"""What the readers of models share."""

import contextlib
import logging
import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TextIO

import numpy as np

from interdiction import InputError
from interdiction.arrays import FloatArray
from interdiction.io import EdgeTable, Format


class Binary(Format):
    """A format that has no text."""

    def parse(self, file: TextIO) -> EdgeTable:
        raise InputError(
            f"It is text, which {self.name} is not. Check that the file is whole, and its suffix."
        )


def start_of(source: object, size: int) -> bytes:
    """The first bytes, if the source is the path of a file."""
    if isinstance(source, Path) and os.path.isfile(source) and os.access(source, os.R_OK):
        with source.open("rb") as file:
            return file.read(size)
    return b""


def is_from(source: object, package: str, name: str) -> bool:
    """Whether it is an object of that class, without importing the package."""
    return any(
        (kind.__module__.partition(".")[0], kind.__name__) == (package, name) for kind in type(source).__mro__
    )


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """The libraries log and warn of much that has no bearing on a network's shape."""
    level, root = logging.root.manager.disable, logging.getLogger()
    handlers, root_level = root.handlers[:], root.level
    logging.disable(logging.ERROR)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logging.disable(level)
        root.handlers[:] = handlers
        root.setLevel(root_level)


def line_through(points: Iterable[Sequence[float]]) -> str:
    """The line as WKT."""
    return f"LINESTRING ({', '.join([f'{point[0]} {point[1]}' for point in points])})"


def are_degrees(points: FloatArray) -> bool:
    """A region in degrees is small beside its distance from the origin, and a drawing is not."""
    known = points[np.isfinite(points).all(axis=1)]
    if not len(known) or (np.abs(known) > (180, 90)).any():
        return False
    return bool(np.ptp(known, axis=0).max() < np.abs(known).min(axis=0).max())


def some_of(names: Iterable[object]) -> str:
    """How many there are, and the first few."""
    listed = [repr(str(name)) for name in names]
    return f"({len(listed):,}): {', '.join(listed[:3])}{', ...' if listed[3:] else ''}"
