"""Supermodular damage by groups. It stays supermodular if they are disjoint."""

from __future__ import annotations

import attrs
import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.members import Members
from interdiction.minor import Minor


@attrs.frozen(eq=False)
class GroupMinor(Minor):
    """A minor on groups, from the `inner` minor on their edges. If groups overlap, only `alone` is valid."""

    inner: Minor
    members: Members

    def marginals(self, order: IntArray) -> FloatArray:
        owners = np.repeat(np.arange(len(order)), self.members.sizes(order))
        return np.bincount(owners, self.inner.marginals(self.members.listed(order)), len(order)).astype(
            np.float64
        )

    def restrict(self, removed: IntArray, free: IntArray) -> tuple[float, GroupMinor]:
        members, edges = self.members.only(free)
        damage, inner = self.inner.restrict(self.members.listed(removed), edges)
        return damage, GroupMinor(inner, members)

    def changes(self, chosen: BoolArray) -> FloatArray:
        # The groups are halved again and again, with the other half decided, so that the minors shrink.
        if (self.members.sizes(groups := np.arange(len(chosen))) == 1).all():
            edges = self.members.edges
            by_edge = np.empty(len(edges), dtype=np.bool_)
            by_edge[edges] = chosen
            return self.inner.changes(by_edge)[edges]
        if len(chosen) == 1:
            return self.marginals(groups)
        first, second = np.array_split(groups, 2)
        halves = ((first, second), (second, first))
        return np.concatenate(
            [self.restrict(rest[chosen[rest]], half)[1].changes(chosen[half]) for half, rest in halves]
        )

    def alone(self) -> FloatArray:
        """The damage of each group when no other is taken."""
        groups = np.arange(self.members.count)
        if len(groups) <= 1:
            return self.marginals(groups)
        return np.concatenate(
            [self.restrict(half[:0], half)[1].alone() for half in np.array_split(groups, 2)]
        )
