"""The numbers of a grid, as the operator sees them."""

from __future__ import annotations

import functools
import math

import attrs
import numpy as np

from interdiction import Network
from interdiction.arrays import FloatArray

# Power is told apart to so many digits of the demand served, and to so many of the small ratings and demands.
_DIGITS, _DIGITS_OF_SMALL = 10, 4


@attrs.frozen(eq=False)
class Grid:
    """Its items are the lines, then each vertex's supply, then each vertex's demand.

    A dispatch has an amount for each item, from `least` to `most`. A range always holds 0, so a dispatch that
    is scaled down is still one.

    Attributes:
        reactance: NaN for a line that takes any flow. The median of the others is 1, so that no unit matters.
    """

    network: Network
    reactance: FloatArray
    least: FloatArray
    most: FloatArray

    @classmethod
    def of(
        cls, network: Network, reactance: FloatArray, flows: tuple[FloatArray, FloatArray], ends: FloatArray
    ) -> Grid:
        """`flows` are each line's least and most, and `ends` are the supplies and then the demands."""
        sizes = np.abs(reactance[np.abs(reactance) > 0])
        all_that_moves = min(each.sum() for each in np.split(ends, 2))
        return cls(
            network,
            reactance / (np.median(sizes) if len(sizes) else 1),
            np.append(flows[0], np.zeros(len(ends))),
            np.append(flows[1], np.minimum(ends, all_that_moves)),
        )

    @property
    def lines(self) -> slice:
        return slice(0, self.network.edge_count)

    @property
    def supplies(self) -> slice:
        return slice(self.lines.stop, self.demands.start)

    @property
    def demands(self) -> slice:
        return slice(len(self.most) - self.network.vertex_count, len(self.most))

    @functools.cached_property
    def sizes(self) -> FloatArray:
        """The finite limits above 0, ascending. There is one at least."""
        sizes = np.maximum(self.most, -self.least)
        return np.sort(sizes[(sizes > 0) & np.isfinite(sizes)])

    def places(self, served: float) -> int:
        """The decimal places to which power is told apart, if the intact grid serves this much."""
        small = self.sizes[len(self.sizes) // 10]
        of_whole = _DIGITS - math.ceil(math.log10(max(served, small)))
        return min(max(of_whole, _DIGITS_OF_SMALL - math.floor(math.log10(small))), of_whole + _DIGITS)
