"""Small problems that a strategy poses for itself: an operator at other costs, and a minor on its own."""

import attrs

from interdiction.arrays import FloatArray, IntArray
from interdiction.limits import Limits
from interdiction.minor import Minor
from interdiction.oracle import Oracle, Response, SupermodularOracle
from interdiction.problem import InterdictionProblem
from interdiction.search import Search


@attrs.frozen(eq=False)
class AtOtherCosts(InterdictionProblem):
    """An operator with other costs."""

    operator: Oracle
    own_costs: FloatArray

    @property
    def costs(self) -> FloatArray:
        return self.own_costs

    def oracle(self) -> Oracle:
        return self.operator


@attrs.frozen(eq=False)
class FallingAtOtherCosts(AtOtherCosts):
    lowers_value = True


class _MinorOracle(SupermodularOracle):
    """The damage on the edges of a minor alone."""

    def __init__(self, minor: Minor, resolution: float) -> None:
        self._whole, self._resolution = minor, resolution

    @property
    def resolution(self) -> float:
        return self._resolution

    def respond(self, removed: IntArray) -> Response:
        return Response(self._whole.restrict(removed, removed[:0])[0])

    def minor(self, removed: IntArray, free: IntArray) -> Minor:
        return self._whole.restrict(removed, free)[1]


def search_on(minor: Minor, costs: FloatArray, limit: float, resolution: float, limits: Limits) -> Search:
    """A search whose edges are those of the minor."""
    return Search(AtOtherCosts(_MinorOracle(minor, resolution), costs, budget=limit), limits)
