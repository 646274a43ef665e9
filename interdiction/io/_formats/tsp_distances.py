"""The distance functions and matrix layouts of TSPLIB (Reinelt, 1991)."""

from collections.abc import Callable

import numpy as np

from interdiction.arrays import FloatArray, IntArray


def _nearest(values: FloatArray) -> FloatArray:
    return np.floor(values + 0.5)


def _squared(here: FloatArray, there: FloatArray) -> FloatArray:
    return np.asarray(((here - there) ** 2).sum(axis=1))


def degrees(points: FloatArray) -> FloatArray:
    """Degrees from DDD.MM. The published optima cut the minutes off, although the text rounds them."""
    whole = np.trunc(points)
    return np.asarray(whole + 5 * (points - whole) / 3)


def _geographic(here: FloatArray, there: FloatArray) -> FloatArray:
    # The specification fixes these values of pi and of the Earth's radius.
    (lat1, lon1), (lat2, lon2) = ((3.141592 * degrees(points) / 180).T for points in (here, there))
    q1, q2, q3 = np.cos(lon1 - lon2), np.cos(lat1 - lat2), np.cos(lat1 + lat2)
    angle = np.arccos((0.5 * ((1 + q1) * q2 - (1 - q1) * q3)).clip(-1, 1))
    return np.asarray(np.floor(6378.388 * angle + 1))


_Distance = Callable[[FloatArray, FloatArray], FloatArray]
_NORMS: dict[str, _Distance] = {
    "EUC": lambda here, there: _nearest(np.sqrt(_squared(here, there))),
    "MAN": lambda here, there: _nearest(abs(here - there).sum(axis=1)),
    "MAX": lambda here, there: _nearest(abs(here - there).max(axis=1)),
}
DISTANCES: dict[str, _Distance] = {
    **{f"{name}_{axes}D": norm for name, norm in _NORMS.items() for axes in (2, 3)},
    "CEIL_2D": lambda here, there: np.ceil(np.sqrt(_squared(here, there))),
    "ATT": lambda here, there: np.ceil(np.sqrt(_squared(here, there) / 10)),
    "GEO": _geographic,
}

# Each triangle by columns is the other triangle by rows: (upper, entries on the diagonal in each row).
TRIANGLES = {
    "UPPER_ROW": (True, 0),
    "LOWER_COL": (True, 0),
    "UPPER_DIAG_ROW": (True, 1),
    "LOWER_DIAG_COL": (True, 1),
    "LOWER_ROW": (False, 0),
    "UPPER_COL": (False, 0),
    "LOWER_DIAG_ROW": (False, 1),
    "UPPER_DIAG_COL": (False, 1),
}


def entry_count(layout: str, size: int) -> int:
    """How many numbers a matrix in this layout has."""
    if layout not in TRIANGLES:
        return size * size
    _, diagonal = TRIANGLES[layout]
    return size * (size - 1) // 2 + size * diagonal


def entry_positions(layout: str, size: int, low: IntArray, high: IntArray) -> IntArray:
    """Where the weights between these vertices stand among the numbers, where `low` < `high`."""
    if layout not in TRIANGLES:
        return low * size + high
    upper, diagonal = TRIANGLES[layout]
    positions: IntArray
    if upper:
        positions = low * (size - 1 + diagonal) - low * (low - 1) // 2 + high - low - 1 + diagonal
    else:
        positions = high * (high - 1) // 2 + high * diagonal + low
    return positions
