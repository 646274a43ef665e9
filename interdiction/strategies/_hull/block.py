"""One block of the principal partition, and the two ways to price it."""

import itertools
from collections.abc import Iterator

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.minor import Minor
from interdiction.numeric import EPSILON


@attrs.define
class Block:
    """The edges from `start` to `stop` in the order, which add the damage `rise` for the cost `run`.

    Their prices per unit of cost lie between `least` and `most`, and no subset is more than `excess` above
    the chord.
    """

    start: int
    stop: int
    rise: float
    run: float
    least: float = 0.0
    most: float = 0.0
    excess: float = 0.0
    visits: int = 0

    @property
    def slope(self) -> float:
        return self.rise / self.run

    def measure(self, prices: FloatArray, costs: FloatArray) -> None:
        self.least, self.most = float((prices / costs).min()), float((prices / costs).max())
        self.excess = float(np.maximum(prices - self.slope * costs, 0).sum()) + 8 * EPSILON * self.rise


def by_conditional_gradient(
    minor: Minor, costs: FloatArray, guide: FloatArray, inertia: float
) -> Iterator[FloatArray]:
    """Prices after each Frank-Wolfe pass. `guide` steers them, and is updated; it need not be valid."""
    average = np.zeros(len(costs))
    for done in itertools.count(1):
        order = np.argsort(-guide / costs)
        added = _by_edge(order, minor.marginals(order))
        guide += (added - guide) * 2 / (done + inertia + 1)
        average += (added - average) * 2 / (done + 1)
        yield average * (1 + 4 * done * EPSILON)


def by_wolfe(
    minor: Minor, costs: FloatArray, guide: FloatArray, slope: float
) -> Iterator[tuple[FloatArray, IntArray, FloatArray]]:
    """Prices after each step of Wolfe's method, with the last order that it tried and the damage along it."""
    from interdiction.strategies._hull.min_norm import towards_origin

    level, root = slope * costs, np.sqrt(costs)
    order: IntArray = np.arange(0)
    added: FloatArray = np.zeros(0)

    def lowest_along(direction: FloatArray) -> FloatArray:
        nonlocal order, added
        order = np.argsort(direction / root)
        added = minor.marginals(order)
        vertex: FloatArray = (level - _by_edge(order, added)) / root
        return vertex

    for point in towards_origin(lowest_along(-guide / root), lowest_along):
        prices = np.maximum(level - point * root, 0)
        prices += (len(costs) + 8) * EPSILON * np.maximum(prices, level)
        yield prices, order, added
    # The order of the shortest point gives no further step, but it is the one that shows every corner.
    lowest_along(point)
    yield prices, order, added


def _by_edge(order: IntArray, added: FloatArray) -> FloatArray:
    by_edge = np.empty(len(order))
    by_edge[order] = added
    return by_edge
