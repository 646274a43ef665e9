"""Who wants to go where: a table of trips, everyone to the nearest facility, or all pairs."""

from __future__ import annotations

import functools
from collections.abc import Iterable

import attrs
import numpy as np

from interdiction import Network, Trips
from interdiction.arrays import BoolArray, FloatArray, IntArray


@attrs.frozen(eq=False, slots=False)
class Demand:
    """Each root has a tree of routes. Root `k` starts at each of the `sources` whose owner is `k`.

    Its trips go to `ends[firsts[k]:lasts[k]]`, with those `amounts`. With `backwards`, the trees run against
    the arcs, from the facilities to where the demand is. An `unordered` trip stands for both directions.
    """

    owners: IntArray
    sources: IntArray
    firsts: IntArray
    lasts: IntArray
    ends: IntArray
    amounts: FloatArray
    backwards: bool = False
    unordered: bool = False

    @classmethod
    def of_trips(cls, trips: Trips) -> Demand:
        sources, firsts = np.unique(trips.origins, return_index=True)
        lasts, amounts = np.append(firsts[1:], len(trips.origins)), trips.amounts.astype(np.float64)
        return cls(np.arange(len(sources)), sources, firsts, lasts, trips.destinations.copy(), amounts)

    @classmethod
    def of_facilities(cls, demand: FloatArray, facility: BoolArray) -> Demand:
        sources, ends = np.flatnonzero(facility), np.flatnonzero(demand)
        whole = np.array([0]), np.array([len(ends)])
        return cls(np.zeros_like(sources), sources, *whole, ends, demand[ends], backwards=True)

    @classmethod
    def of_all_pairs(cls, network: Network) -> Demand:
        """All pairs. To save memory, the roots' trips overlap in a list that has each vertex twice."""
        count, each = network.vertex_count, np.arange(network.vertex_count)
        lasts = each + count if network.directed else np.full(count, count)
        return cls(
            each, each, each + 1, lasts, np.tile(each, 2), np.ones(2 * count), unordered=not network.directed
        )

    @functools.cached_property
    def by_root(self) -> FloatArray:
        """The amount of each root's trips."""
        if (self.amounts == 1).all():
            # All pairs are too many to be added up one by one.
            return (self.lasts - self.firsts).astype(np.float64)
        runs = zip(self.firsts.tolist(), self.lasts.tolist(), strict=True)
        return np.array([self.amounts[first:last].sum() for first, last in runs], dtype=np.float64)

    @property
    def total(self) -> float:
        return float(sum(self.by_root.tolist()))

    @property
    def at_source(self) -> float:
        """The share of a trip that sets out at its root's source. The rest does at its end."""
        if self.unordered:
            return 0.5
        return 0.0 if self.backwards else 1.0

    def at_ends(self, vertex_count: int) -> FloatArray:
        """The amount of the trips that have each vertex as their end."""
        size = len(self.ends) + 1
        sharing = (
            np.bincount(self.firsts, minlength=size) - np.bincount(self.lasts, minlength=size)
        ).cumsum()
        return np.bincount(self.ends, self.amounts * sharing[:-1], vertex_count).astype(np.float64)

    def only(self, kept: Iterable[tuple[IntArray, BoolArray]]) -> Demand:
        """The trips that are kept: for some roots at a time, whether each of their trips is."""
        counts, listed = np.zeros(len(self.firsts), dtype=np.int64), []
        for roots, keeps in kept:
            first = 0
            for root in roots.tolist():
                size = self.lasts[root] - self.firsts[root]
                listed.append(self.firsts[root] + np.flatnonzero(keeps[first : first + size]))
                counts[root] = len(listed[-1])
                first += size
        trips, lasts = np.concatenate(listed), counts.cumsum()
        return attrs.evolve(
            self, firsts=lasts - counts, lasts=lasts, ends=self.ends[trips], amounts=self.amounts[trips]
        )
