"""A side constraint on a count, which the prices take in with a Lagrange multiplier.

Suppose that every removal of interest has a count of `most` or less. Adding any multiple of (`most` - count)
to its damage then only raises it. Each pass may use another multiple, and the average is still a bound.
"""

from __future__ import annotations

import math

import attrs

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.minor import Minor
from interdiction.numeric import EPSILON
from interdiction.strategies._prices.kernels import capped_ceiling

# The multiplier moves after this many passes, by this many times the prices' steps.
_WINDOW, _PACE = 4, 2


@attrs.define
class Cap:
    """`minor` counts `most` at most. The damage less `largest` times that count must stay supermodular."""

    minor: Minor
    most: float
    largest: float
    multiplier: float = 0.0
    _highest: float = -math.inf
    _excess: float = 0.0
    _passes: int = 0

    def ceiling(
        self, order: IntArray, added: FloatArray, costs: FloatArray, left: float, step: float
    ) -> tuple[FloatArray, float]:
        """The marginals less a multiple of the count, to price in place of `added`, and their constant."""
        multiplier, counts = self.multiplier, self.minor.marginals(order)
        ceiling, height, count = capped_ceiling(order, added, counts, multiplier, costs, left)
        # The multiplier follows the count that the relaxation buys, as the highest of a few chords shows it.
        if height > self._highest:
            self._highest, self._excess = height, count - self.most
        self._passes += 1
        if not self._passes % _WINDOW:
            move = _PACE * _WINDOW * min(step, 0.1) * self.largest * self._excess / max(abs(self.most), 1)
            self.multiplier, self._highest = min(max(multiplier + move, 0.0), self.largest), -math.inf
        return ceiling, multiplier * self.most + 4 * EPSILON * abs(multiplier * self.most)

    def restrict(self, removed: IntArray, free: IntArray) -> Cap:
        count, minor = self.minor.restrict(removed, free)
        return Cap(minor, self.most - count, self.largest, self.multiplier)


@attrs.frozen(eq=False)
class Tally(Minor):
    """A count that is the sum of a number for each edge. With numbers of -1, a cap on it is a least count."""

    numbers: FloatArray

    def marginals(self, order: IntArray) -> FloatArray:
        return self.numbers[order]

    def restrict(self, removed: IntArray, free: IntArray) -> tuple[float, Tally]:
        return float(self.numbers[removed].sum()), Tally(self.numbers[free])

    def changes(self, chosen: BoolArray) -> FloatArray:
        return self.numbers
