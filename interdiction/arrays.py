"""The array types of the public API."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

__all__ = ["BoolArray", "FloatArray", "IntArray"]

IntArray: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[np.int64]]
FloatArray: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[np.float64]]
BoolArray: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[np.bool_]]


def as_positions(edges: Iterable[int] | IntArray) -> IntArray:
    """Edge positions from any iterable, in the order given, or from a mask."""
    given = np.asarray(edges if isinstance(edges, np.ndarray) else list(edges))
    return np.flatnonzero(given) if given.dtype == np.bool_ else given.astype(np.int64, copy=False)


def as_removal(edges: Iterable[int] | IntArray) -> IntArray:
    """The distinct positions, ascending. `np.unique` hashes, which takes a second for a million."""
    ordered = np.sort(as_positions(edges), axis=None)
    return np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])


def are_marks(given: object, count: int) -> bool:
    """Whether these are so many bools."""
    marks = np.asarray(given)
    return marks.shape == (count,) and (marks.dtype.kind == "b" or not count)
