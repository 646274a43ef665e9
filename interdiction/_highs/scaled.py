"""The one way in which a program reaches HiGHS, whose tolerances are absolute and whose numbers have limits.

Every factor is a power of two, so scaling loses nothing.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol, TypeAlias

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.errors import StrategyError

if TYPE_CHECKING:
    import highspy

# Magnified numbers should stay below the first, and HiGHS takes the second for infinity.
_COMFORTABLE, _INFINITE = 1e6, 1e20
# A row with an entry below the first is magnified. One below the second share of its largest is noise.
_SMALL_ENTRY, _NOISE = 1e-3, 1e-14
# HiGHS drops entries up to the first, and rejects those from a thousand times the second.
_DROPPED, _LARGEST_ENTRY = 1e-9, 1e12


class _Sparse(Protocol):
    # The stubs of what scipy.sparse.vstack returns have little else.
    @property
    def nnz(self) -> int: ...


Numbers: TypeAlias = Sequence[float] | FloatArray | IntArray
Matrix: TypeAlias = Sequence[Numbers] | FloatArray | IntArray | _Sparse


@attrs.frozen(eq=False)
class Rows:
    """A matrix by rows, each of which is multiplied by its entry of `times`."""

    starts: IntArray
    columns: IntArray
    entries: FloatArray
    times: FloatArray

    @classmethod
    def of(cls, matrix: Matrix, column_count: int, who: str) -> Rows:
        from scipy.sparse import csr_array

        given = csr_array(matrix, dtype=np.float64, copy=True)  # type: ignore[arg-type]
        given.sum_duplicates()
        given.eliminate_zeros()
        shape, sizes = tuple[int, ...](given.shape), np.abs(given.data)
        if shape[1:] != (column_count,) or not np.isfinite(sizes).all():
            raise StrategyError(
                f"{who} needs a finite matrix with a column for each of {column_count} variables."
            )
        rows = np.repeat(np.arange(shape[0], dtype=np.int64), np.diff(given.indptr))
        times = _row_magnifiers(rows, sizes, shape[0])
        would_be_dropped = (sizes * times[rows] <= _DROPPED) & (sizes >= _SMALL_ENTRY)
        if would_be_dropped.any():
            at = would_be_dropped.argmax()
            raise StrategyError(
                f"{who} has entries of {sizes[at]:g} and {sizes[rows == rows[at]].max():g} in row "
                f"{rows[at]}, which are too far apart for HiGHS. Give their variables other units."
            )
        return cls(
            given.indptr.astype(np.int64), given.indices.astype(np.int64), given.data * times[rows], times
        )

    def add_to(self, highs: highspy.Highs, lower: FloatArray, upper: FloatArray) -> highspy.HighsStatus:
        """The bounds are scaled already."""
        starts, columns = self.starts.astype(np.int32), self.columns.astype(np.int32)
        return highs.addRows(len(lower), lower, upper, len(columns), starts, columns, self.entries)


@attrs.frozen(eq=False)
class Vectors:
    """All of a program but its matrix."""

    objective: FloatArray
    lower: FloatArray
    upper: FloatArray
    row_lower: FloatArray
    row_upper: FloatArray

    def scaled(self, on_objective: float, on_quantities: float, on_rows: FloatArray, who: str) -> Vectors:
        """The same in HiGHS's units. HiGHS reads a huge bound as infinite, which is safe only if loose."""
        rows = on_rows * on_quantities
        scaled = Vectors(
            self.objective * on_objective,
            self.lower * on_quantities,
            self.upper * on_quantities,
            self.row_lower * rows,
            self.row_upper * rows,
        )
        for name, sign in (
            ("objective", 0),
            ("lower", 1),
            ("upper", -1),
            ("row_lower", 1),
            ("row_upper", -1),
        ):
            numbers = getattr(scaled, name)
            is_taken = sign * numbers < _INFINITE if sign else np.isfinite(numbers)
            if not is_taken.all():
                at = is_taken.argmin()
                raise StrategyError(
                    f"{who} has {getattr(self, name)[at]:g} as {name}[{at}], which HiGHS cannot take beside "
                    "the other numbers. Give it a number, in a unit that brings it nearer to them."
                )
        return scaled


def loaded(blocks: Sequence[Rows], vectors: Vectors, who: str) -> highspy.Highs:
    """A silent solver that holds the scaled program, whose matrix is these blocks of rows."""
    import highspy

    highs, count = highspy.Highs(), len(vectors.objective)  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    none = np.empty(0, dtype=np.int32)
    statuses = [
        highs.addCols(count, vectors.objective, vectors.lower, vectors.upper, 0, none, none, np.empty(0))
    ]
    for rows in blocks:
        span = slice(highs.getNumRow(), highs.getNumRow() + len(rows.times))
        statuses.append(rows.add_to(highs, vectors.row_lower[span], vectors.row_upper[span]))
    require_accepted(statuses, who)
    return highs


def require_accepted(statuses: Sequence[highspy.HighsStatus], who: str) -> None:
    """HiGHS goes on without what it rejects, and would then solve another program."""
    if any(status.name == "kError" for status in statuses):
        raise StrategyError(f"{who} was rejected by HiGHS. Check its rows, its bounds and its units.")


def magnifier(*kinds: FloatArray) -> float:
    """A power of two that lifts the median of each kind of number to 1, and the least if there is room.

    Numbers that are all huge are lowered instead.
    """
    sizes = [each for kind in kinds if len(each := np.abs(kind[np.isfinite(kind) & (kind != 0)]))]
    if not sizes:
        return 1.0
    least, most = min(each.min() for each in sizes), max(each.max() for each in sizes)
    if least > _COMFORTABLE:
        return 2.0 ** (10 - math.frexp(least)[1])
    lifted = min(*(np.quantile(each, 0.5, method="lower") for each in sizes), max(least, most / _COMFORTABLE))
    return 2.0 ** min(max(1 - math.frexp(lifted)[1], 0), 1000)


def lowering(coefficients: FloatArray) -> float:
    """A power of two that makes the least coefficient that HiGHS takes for infinite comfortable, or 1."""
    huge = np.abs(coefficients)[np.abs(coefficients) >= _INFINITE]
    return 2.0 ** -math.frexp(huge.min() / _COMFORTABLE)[1] if len(huge) else 1.0


def _row_magnifiers(rows: IntArray, sizes: FloatArray, count: int) -> FloatArray:
    """For each row, a power of two that brings its entries clear of what HiGHS drops or rejects."""
    if sizes.min(initial=1) >= _SMALL_ENTRY and sizes.max(initial=1) <= _LARGEST_ENTRY:
        return np.ones(count)
    least, most = np.full(count, math.inf), np.zeros(count)
    np.maximum.at(most, rows, sizes)
    real = sizes > _NOISE * most[rows]
    np.minimum.at(least, rows[real], sizes[real])
    lifts = np.clip(1 - np.frexp(np.maximum(least, most / _COMFORTABLE))[1], 0, 1000)
    falls = np.maximum(np.frexp(most / _LARGEST_ENTRY)[1], 0)
    return np.ldexp(1.0, np.where(least < _SMALL_ENTRY, lifts, -falls))
