"""Wolfe's minimum-norm-point method (1976), which ends where Frank-Wolfe only comes ever nearer."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import linalg

from interdiction.arrays import FloatArray

_NEGLIGIBLE = 1e-14


def towards_origin(
    first: FloatArray, lowest_along: Callable[[FloatArray], FloatArray]
) -> Iterator[FloatArray]:
    """Ever shorter points of a polytope, each an average of its vertices, for as long as doubles allow.

    `first` is a vertex, and `lowest_along` gives the vertex with the least product with a direction.
    """
    scale = float(np.linalg.norm(first)) or 1.0
    # A leading 1 turns the shortest affine combination into plain least squares.
    vertices = np.empty((len(first) + 1, len(first) + 1))
    vertices[0] = np.append(1.0, first / scale)
    rows, weights = np.zeros(1, dtype=np.int64), np.ones(1)
    basis, triangle = linalg.qr(vertices[:1].T, mode="economic")
    shortest, used = np.inf, 1
    while True:
        spread = np.zeros(used)
        spread[rows] = weights / weights.sum()
        point = (spread @ vertices[:used])[1:]
        yield point * scale
        if not 0 < point @ point < shortest or len(rows) >= len(first):
            return
        shortest = float(point @ point)
        row = int(spread.argmin()) if len(rows) < used else used
        used = max(used, row + 1)
        vertices[row] = np.append(1.0, lowest_along(point) / scale)
        try:
            basis, triangle = linalg.qr_insert(
                basis, triangle, vertices[row], len(rows), "col", check_finite=False
            )
        except linalg.LinAlgError:
            return
        if abs(triangle[-1, -1]) < _NEGLIGIBLE:
            return
        rows, weights = np.append(rows, row), np.append(weights, 0.0)
        while True:
            affine = linalg.solve_triangular(triangle, basis[0], check_finite=False)
            affine /= affine.sum()
            if not np.isfinite(affine).all():
                return
            if affine.min() > _NEGLIGIBLE:
                break
            # Go towards the affine minimum until a weight vanishes, and drop that vertex.
            falling = np.flatnonzero(affine <= _NEGLIGIBLE)
            shares = weights[falling] / np.maximum(weights[falling] - affine[falling], 1e-300)
            weights += min(shares.min(), 1.0) * (affine - weights)
            dropped = int(falling[shares.argmin()])
            rows, weights = np.delete(rows, dropped), np.maximum(np.delete(weights, dropped), 0)
            basis, triangle = linalg.qr_delete(
                basis, triangle, dropped, which="col", overwrite_qr=True, check_finite=False
            )
        weights = affine
