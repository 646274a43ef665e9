"""Exact arithmetic on doubles: what may be an amount, and the decimal grid that amounts lie on."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import SupportsFloat

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.errors import InputError

__all__ = ["amount", "as_on_paper", "exact_sum", "resolution_of"]

LARGEST_EXACT = 2**53
EPSILON = 2.0**-52
# Decimals count as exact only while the rounding of a double stays far below their last digit.
_LARGEST_SCALED = 1e12
_LARGEST_AMOUNT = 1e150
_SAMPLE = 20_000


def amount(value: object, what: str, *, infinite: bool = False) -> float:
    """Check that a number is not negative, not NaN and, if an integer, exact as a double.

    `what` names it in the error. Infinity passes only if `infinite` is set.
    """
    if not isinstance(value, Real | Decimal):
        raise InputError(f"{what} is {value!r}, which is not a number. Give a number of 0 or more.")
    if isinstance(value, Integral) and abs(int(value)) > LARGEST_EXACT:
        raise InputError(f"{what} is beyond 2^53, where integers are not exact. Use a larger unit.")
    number = float(value)
    if math.isnan(number) or number < 0:
        raise InputError(f"{what} is {number:g}. Give a number of 0 or more.")
    if number > _LARGEST_AMOUNT and not (infinite and math.isinf(number)):
        raise InputError(f"{what} is {number:g}. Give a finite number below {_LARGEST_AMOUNT:g}.")
    return number + 0.0


def amounts(
    values: Sequence[SupportsFloat] | FloatArray | IntArray,
    what: Callable[[int], str],
    *,
    infinite: bool = False,
) -> FloatArray:
    """`amount` for a whole column. `what` names the entry at a position."""
    raw = np.asarray(values)
    if raw.ndim != 1:
        raise InputError(f"{what(0)} is not a single number. Give one number for each edge.")
    if raw.dtype.kind not in "iuf":
        entries = values.tolist() if isinstance(values, np.ndarray) else values
        return np.array([amount(value, what(at), infinite=infinite) for at, value in enumerate(entries)])
    numbers: FloatArray = np.add(raw, 0.0, dtype=np.float64)
    suspect = ~((numbers >= 0) & (numbers < LARGEST_EXACT))
    if infinite:
        suspect &= numbers != math.inf
    if suspect.any():
        # numpy rounds a large integer that shares a list with floats, so look at the original.
        originals = list(values)
        for at in np.flatnonzero(suspect).tolist():
            amount(originals[at], what(at), infinite=infinite)
    return numbers


def decimal_places(values: FloatArray, total: float) -> int | None:
    """The fewest places that write all the values, or None if sums up to `total` would blur them."""
    # The first few mostly settle it.
    places = decimal_places(values[:_SAMPLE], total) if len(values) > _SAMPLE else 0
    if places is None:
        return None
    while not np.array_equal(
        np.rint(values * 10.0**places) / 10.0**places if places else np.rint(values), values
    ):
        places += 1
        if places > 18 or total * 10.0**places > _LARGEST_SCALED:
            return None
    return places


def resolution_of(values: FloatArray, total: float | None = None) -> float:
    """The largest step of which all the finite values are multiples, or 0 if there is none to trust.

    `total` is the largest sum that will be formed; by default, that of all the values.

    >>> resolution_of(np.array([0.5, 1.25, 3.0]))
    0.25
    """
    finite = values[np.isfinite(values)]
    places = decimal_places(finite, float(finite.sum()) if total is None else total)
    if places is None or finite.max(initial=0) > LARGEST_EXACT:
        return 0.0
    return common_step(finite, places) / 10.0**places


def common_step(values: FloatArray, places: int) -> int:
    """The greatest common divisor of the values, in units of their last decimal place; 1 if all are 0."""
    if len(values) > _SAMPLE and values[:_SAMPLE].any() and common_step(values[:_SAMPLE], places) == 1:
        return 1
    return max(int(np.gcd.reduce(np.rint(values * 10.0**places).astype(np.int64))), 1)


def exact_sum(values: FloatArray) -> float:
    """Add as on paper: decimals give the decimal sum, and integers stay exact or are refused.

    >>> exact_sum(np.array([0.1, 0.2]))
    0.3
    """
    total = math.fsum(np.ascontiguousarray(values, dtype=np.float64).data)
    places = None if math.isinf(total) else decimal_places(values, total)
    if places == 0 and total >= LARGEST_EXACT and sum(map(int, values.tolist())) > LARGEST_EXACT:
        raise InputError(
            f"A total of {total:.6g} is beyond 2^53, where integers are not exact. "
            "Use a larger unit for the weights, the costs or the penalty."
        )
    return round(total, places) if places else total


def plain(number: float) -> float:
    """The number as an int if it is whole, so that it prints without a point."""
    return int(number) if abs(number) <= LARGEST_EXACT and number == int(number) else number


def shown(number: float) -> str:
    """A number for people: whole ones in full, others to twelve digits."""
    if math.isinf(number):
        return "infinite"
    whole = plain(number)
    return f"{whole:,}" if isinstance(whole, int) else f"{number:,.12g}"


def on_grid(number: float, resolution: float) -> float:
    """Take away the rounding noise of a sum of decimals that are multiples of `resolution`."""
    if not resolution or math.isinf(number):
        return number
    tidy = round(number, decimal_places(np.array([resolution]), 0) or 0)
    return tidy if abs(tidy - number) <= 1e-3 * resolution else number


def as_on_paper(values: FloatArray) -> FloatArray:
    """Sums or products without their rounding errors, so on the decimal grid that proofs rest on."""
    return np.array([each if each.is_integer() else float(f"{each:.14g}") for each in map(float, values)])
