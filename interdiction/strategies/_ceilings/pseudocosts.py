"""Which item to branch on, by what deciding it has cost the relaxation so far."""

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray


@attrs.frozen
class Decision:
    """An item was `taken` or kept, which moved its share by `shift`. Its node had `slack` of the budget."""

    item: int
    taken: bool
    shift: float
    slack: float


class Pseudocosts:
    """The slack lost for each unit of cost that is moved. An item starts with the average of all."""

    def __init__(self, costs: FloatArray) -> None:
        self._costs = costs
        self._sums, self._counts = np.zeros((2, len(costs))), np.ones((2, len(costs)))
        self._all_sums, self._all_counts = np.full((2, 2, 1), 1e-9)

    def learn(self, decision: Decision, slack: float) -> None:
        if decision.shift > 1e-3:
            side, item = int(decision.taken), decision.item
            rate = max(decision.slack - slack, 0) / max(decision.shift, 0.1) / self._costs[item]
            self._sums[side, item] += rate
            self._counts[side, item] += 1
            self._all_sums[side] += rate
            self._all_counts[side] += 1

    def merits(self, items: IntArray, shares: FloatArray) -> FloatArray:
        """The merit of branching on each item. Keeping counts for more, since taking lifts the ceilings."""
        rates = (self._sums[:, items] + self._all_sums / self._all_counts) / self._counts[:, items]
        kept = rates[0] * self._costs[items] * shares
        merits: FloatArray = kept * (rates[1] * self._costs[items] * (1 - shares) + 0.3 * kept)
        return merits
