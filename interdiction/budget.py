"""Costs and the budget in whole units, so that "affordable" is exact and the same for every strategy."""

import math

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.errors import InputError
from interdiction.numeric import EPSILON, LARGEST_EXACT, common_step, decimal_places


@attrs.frozen(eq=False)
class Budget:
    """Costs and their limit, as whole numbers of one `unit`. An edge that cannot be bought costs infinity.

    Decimals scale exactly, so 0.1 and 0.2 fit 0.3. Other fractions round down to 15 digits of the budget,
    which keeps every affordable removal affordable; `rounded` says so.
    """

    costs: FloatArray
    limit: float
    unit: float
    rounded: bool

    @property
    def free(self) -> IntArray:
        """The edges that cost nothing. Removing them never lessens the damage."""
        return np.flatnonzero(self.costs == 0)

    @property
    def removable(self) -> IntArray:
        """The edges that the budget can buy, each on its own. The free ones are among them."""
        return np.flatnonzero(self.costs <= self.limit)

    @property
    def priced(self) -> IntArray:
        """The removable edges that are not free."""
        return np.flatnonzero((self.costs > 0) & (self.costs <= self.limit))

    @property
    def buys_two(self) -> bool:
        """Whether any two edges that are not free are affordable together."""
        costs = self.costs[self.priced]
        return len(costs) > 1 and bool(np.partition(costs, 1)[:2].sum() <= self.limit)

    def most_of(self, amounts: FloatArray) -> float:
        """A bound on the sum of the edges' amounts, which are 0 or more, over any affordable removal."""
        edges = self.priced[amounts[self.priced] > 0]
        edges = edges[np.argsort(-amounts[edges] / self.costs[edges])]
        costs = self.costs[edges]
        # The best fractional knapsack: the last edge that it takes may be bought in part.
        shares = np.minimum((self.limit - (costs.cumsum() - costs)) / costs, 1)
        bought = amounts[edges[shares > 0]] @ shares[shares > 0]
        return float(amounts[self.free].sum() + bought) * (1 + 4 * (len(edges) + len(self.free)) * EPSILON)

    def left_after(self, removed: IntArray) -> float:
        """The units left after this removal. Negative if it is not affordable."""
        return self.limit - float(self.costs[removed].sum())


def in_whole_units(costs: FloatArray, budget: float) -> Budget:
    """Scale the user's costs and budget."""
    # A budget that was itself computed, such as 0.1 + 0.7, may fall a last digit short.
    slack = 1 + 4 * EPSILON if budget != np.floor(budget) else 1
    buyable = np.isfinite(costs) & (costs <= budget * slack)
    offered = costs[buyable]
    limit = min(budget, 2 * float(offered.sum()))
    places = decimal_places(offered, limit)
    if places is None:
        unit = 2.0 ** max(math.frexp(limit)[1] - 50, -1074)
        whole, limit = np.floor(offered / unit), math.floor(limit / unit) + 2
    elif min(budget, float(offered.sum())) >= LARGEST_EXACT:
        raise InputError("The costs add up to 2^53 or more, where integers are not exact. Use a larger unit.")
    else:
        scaled = np.rint(offered * 10.0**places)
        step = common_step(offered, places)
        unit = step / 10.0**places
        margin = 1 + 8 * EPSILON if places else 1
        whole, limit = scaled / step, math.floor(limit * 10.0**places * margin) // step
    units = np.full(len(costs), math.inf)
    units[buyable] = np.where(whole <= limit, whole, math.inf)
    return Budget(units, min(float(limit), float(whole.sum())), unit, places is None)
