"""The Lagrangian, or Pareto, strategy of section 3 of Zenklusen's paper, for any problem."""

from abc import abstractmethod
from collections.abc import Iterable
from typing import ClassVar

import attrs

from interdiction.arrays import IntArray
from interdiction.oracle import LagrangianOracle, SupermodularOracle
from interdiction.search import Search
from interdiction.strategies._greedy import fill
from interdiction.strategies._hull.corners import Hull
from interdiction.strategies._hull.dichotomic import dichotomic_search
from interdiction.strategies._hull.principal_partition import PrincipalPartition
from interdiction.strategies._prices.root import root_of
from interdiction.strategy import Strategy


@attrs.frozen(eq=False)
class Segment:
    """The neighbouring corners of the front `within` and `beyond` the budget, and the `bound` on damage."""

    within: IntArray
    beyond: IntArray
    bound: float


class ParetoStrategy(Strategy):
    """Finds the segment of the front that lies over the budget. A subclass makes removals from it.

    Attributes:
        ratio: What the extraction's theorem proves: the bound is at most this multiple of the value. It
            becomes the result's guarantee only after the numbers of the run have borne it out.
    """

    needs = (SupermodularOracle, LagrangianOracle)
    ratio: ClassVar[float | None] = None

    @abstractmethod
    def extract(self, search: Search, segment: Segment) -> Iterable[IntArray]:
        """Affordable removals made from the segment. `segment.within` has been offered already."""

    def run(self, search: Search) -> None:
        limit = search.budget.limit
        with search.limits.share(0.7):
            hull = hull_of(search, limit, limit)
        within = [corner for corner in hull.corners if corner.cost <= limit][-1]
        beyond = next((corner for corner in hull.corners if corner.cost > limit), None)
        search.offer(within.removed, within.damage)
        # The paper's first two cases, a corner at the budget and none beyond it, end here: the bound is met.
        search.prove(bound := hull.bound_at(limit))
        if beyond is not None and not search.finished:
            for removed in self.extract(search, Segment(within.removed, beyond.removed, bound)):
                search.offer(removed)
        if self.ratio and self._ratio_holds(search, self.ratio * (1 + 1e-12)):
            search.guarantee(self.ratio)

    def _ratio_holds(self, search: Search, ratio: float) -> bool:
        if search.problem.lowers_value:
            return search.baseline - search.damage <= ratio * (search.baseline - search.bound)
        return search.baseline + search.bound <= ratio * (search.baseline + search.damage)


class Lagrangian(ParetoStrategy):
    """The bound of the front, and the best of many removals near it, improved locally. Quick at any size."""

    name = "lagrangian"

    def extract(self, search: Search, segment: Segment) -> Iterable[IntArray]:
        return search.problem.extract(search, segment.within, segment.beyond)

    def run(self, search: Search) -> None:
        if isinstance(search.oracle, SupermodularOracle):
            # Prices come near the segment long before they prove it, and this strategy claims no ratio.
            if not search.finished:
                root_of(search)
        else:
            for start in search.problem.starts():
                search.offer(start)
            super().run(search)
            fill(search, search.best, quickly=True)


def hull_of(search: Search, low: float, high: float) -> Hull:
    """The hull of a search whose oracle suits a `ParetoStrategy`, refined between these two costs."""
    if isinstance(search.oracle, LagrangianOracle):
        return dichotomic_search(search, search.oracle, low, high)
    assert isinstance(search.oracle, SupermodularOracle)
    return PrincipalPartition(search, search.oracle, low, high).hull()
