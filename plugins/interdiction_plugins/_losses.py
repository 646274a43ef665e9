"""For an oracle that rates the loss of any groups of its edges. A single edge is a group of one."""

from abc import abstractmethod

import numpy as np

from interdiction import Limits, Members, Oracle, SingleLosses
from interdiction.arrays import IntArray


class RatingGroups(Oracle):
    """A subclass gives `group_losses`, and the single losses of its `edge_count` edges follow."""

    edge_count: int

    @abstractmethod
    def group_losses(
        self, members: Members, removed: IntArray, wanted: IntArray, limits: Limits
    ) -> SingleLosses | None: ...

    def single_losses(self, removed: IntArray) -> SingleLosses | None:
        return self.single_losses_within(removed, np.arange(self.edge_count), Limits())

    def single_losses_within(
        self, removed: IntArray, wanted: IntArray, limits: Limits
    ) -> SingleLosses | None:
        return self.group_losses(Members.alone(self.edge_count), removed, wanted, limits)
