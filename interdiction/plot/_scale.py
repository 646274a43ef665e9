"""How long a stretch of the map is."""

import contextlib
import math

import attrs
import numpy as np

from interdiction.errors import InterdictionError
from interdiction.io._columns.geometry import EARTH_RADIUS_KM
from interdiction.io._columns.systems import WGS84, transformed
from interdiction.network import Network
from interdiction.numeric import shown
from interdiction.plot._layout import Places, span_of

_METRES_IN_A_DEGREE = math.radians(1000 * EARTH_RADIUS_KM)


@attrs.frozen
class Scale:
    """The `length` of one unit of x: in metres, or else in the file's own unit."""

    length: float
    in_metres: bool

    def bar(self, most: float) -> tuple[float, str]:
        """A round stretch of x that is no longer than this, and what it is called."""
        power = 10.0 ** math.floor(math.log10(most * self.length))
        length = next(step * power for step in (5, 2, 1, 0.5) if step * power <= most * self.length)
        if not self.in_metres:
            return length / self.length, f"{shown(length)} map unit{'s' * (length != 1)}"
        return length / self.length, f"{shown(length / 1000)} km" if length >= 1000 else f"{shown(length)} m"


def scale_of(network: Network, places: Places) -> Scale | None:
    """None for a layout, whose distances mean nothing."""
    if not places.are_given:
        return None
    # Small numbers may pass for degrees, but only a place on Earth lies far from the origin for its size.
    is_remote = 10 * span_of(places.points) < np.abs(places.points).min(axis=0, initial=180).max()
    if network.geographic and (is_remote or not network.origin.degrees_assumed):
        return Scale(_METRES_IN_A_DEGREE / places.aspect, in_metres=True)
    if network.origin.crs is not None:
        # A projection's unit need not be a metre on the ground.
        with contextlib.suppress(InterdictionError):
            step = span_of(places.points) / 100
            ends = np.median(places.points, axis=0) + np.array([(0, 0), (step, 0)])
            first, second = transformed(ends, network.origin.crs, WGS84)
            east, north = (second - first) * (math.cos(math.radians(first[1])), 1)
            if 0 < (length := _METRES_IN_A_DEGREE * math.hypot(east, north) / step) < math.inf:
                return Scale(length, in_metres=True)
    return Scale(1, in_metres=False)
