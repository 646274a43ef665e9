"""Who wants to go where: a table of trips, everyone to the nearest facility, or all pairs."""

from __future__ import annotations

from collections.abc import Iterator

import attrs
import numpy as np

from interdiction import Network, Trips
from interdiction.arrays import BoolArray, FloatArray, IntArray

# This many trips are routed in one call, or those of one root if they are more.
_BATCH = 200_000


@attrs.frozen(eq=False)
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

    @property
    def total(self) -> float:
        return float(
            sum(self.amounts[first:last].sum() for first, last in zip(self.firsts, self.lasts, strict=True))
        )

    def batches(self) -> Iterator[tuple[IntArray, IntArray]]:
        """Some roots at a time, with the positions of their trips."""
        sizes = self.lasts - self.firsts
        for roots in np.split(np.arange(len(sizes)), np.flatnonzero(np.diff(sizes.cumsum() // _BATCH)) + 1):
            offsets = self.firsts[roots] - sizes[roots].cumsum() + sizes[roots]
            yield roots, np.repeat(offsets, sizes[roots]) + np.arange(sizes[roots].sum())

    def origins_of(self, roots: IntArray, trips: IntArray) -> IntArray:
        """Where each trip of a batch sets out."""
        if self.backwards:
            return self.ends[trips]
        return np.repeat(self.sources[roots], self.lasts[roots] - self.firsts[roots])

    def only(self, kept: Iterator[BoolArray]) -> Demand:
        """The trips that are kept of each batch."""
        counts, listed = np.zeros(len(self.firsts), dtype=np.int64), []
        for (roots, trips), keeps in zip(self.batches(), kept, strict=True):
            owners = np.repeat(roots, self.lasts[roots] - self.firsts[roots])
            counts += np.bincount(owners[keeps], minlength=len(counts))
            listed.append(trips[keeps])
        trips, lasts = np.concatenate(listed), counts.cumsum()
        return attrs.evolve(
            self, firsts=lasts - counts, lasts=lasts, ends=self.ends[trips], amounts=self.amounts[trips]
        )
