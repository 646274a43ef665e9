"""Section 4 of Zenklusen's paper: from a removal U that is over the budget to an affordable one.

Weights are 0 or powers of two, and are measured in a unit that makes them 0, 1, 2, ..., 2^p with p >= 1.
Level -1 holds the weight 0, and level i the weight 2^i. A set of a partition is named by its least vertex.
"""

from __future__ import annotations

import bisect
from typing import TypeAlias

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins.mst._backbone import Backbone
from interdiction_plugins.mst._sweeps import least_vertices

Pattern: TypeAlias = list[tuple[int, int]]
"""A removal pattern W: pairs of a set and its level."""


@attrs.frozen(eq=False)
class Levels:
    """The partitions A_i that U leaves on the levels -1 to p, and the edges of U with their levels."""

    unit: float
    top: int
    partitions: dict[int, IntArray]
    edges: IntArray
    tails: IntArray
    heads: IntArray
    levels: IntArray
    costs: FloatArray

    @classmethod
    def of(cls, backbone: Backbone, costs: FloatArray, removed: IntArray) -> Levels:
        weights, tails, heads = backbone.weights, backbone.tails, backbone.heads
        unit = min(float(weights[weights > 0].min(initial=np.inf)), backbone.top / 2)
        unit_exponent = int(np.frexp(unit)[1])
        top = int(np.frexp(backbone.top)[1]) - unit_exponent
        levels = np.where(weights > 0, np.frexp(weights)[1] - unit_exponent, -1).astype(np.int64)
        stays = ~np.isin(np.arange(len(weights)), removed)
        partitions: dict[int, IntArray] = {top: np.zeros(backbone.vertex_count, dtype=np.int64)}
        for level in range(-1, top):
            present = stays & (levels <= level)
            partitions[level] = least_vertices(backbone.vertex_count, tails[present], heads[present])
        edges = removed[levels[removed] < top]
        return cls(unit, top, partitions, edges, tails[edges], heads[edges], levels[edges], costs[edges])

    def sets(self, level: int) -> IntArray:
        """The partition A_i."""
        return np.unique(self.partitions[level])

    def children(self, parent: int, level: int) -> IntArray:
        """C_i(A): the sets one level down that lie in this one."""
        below = self.sets(level - 1)
        return below[np.flatnonzero(self.partitions[level][below] == parent)]

    def auxiliary_costs(self, level: int) -> FloatArray:
        """kappa_i of every set: an edge of U up to this level counts once for each end that it has there."""
        partition, low = self.partitions[level], self.levels <= level
        ends = np.append(partition[self.tails[low]], partition[self.heads[low]])
        return np.bincount(ends, np.tile(self.costs[low], 2), len(partition)).astype(np.float64)

    def auxiliary_impacts(self, level: int) -> FloatArray:
        """g_i of every set: the sets that it holds on each level up to this, by the levels' steps."""
        partition = self.partitions[level]
        impacts = np.zeros(len(partition))
        for lower in range(-1, level + 1):
            np.add.at(impacts, partition[self.sets(lower)], 2.0 ** max(lower, 0))
        return impacts

    def removal(self, pattern: Pattern) -> IntArray:
        """R(W): for each set, the edges of U up to its level that have exactly one end in it."""
        chosen = np.zeros(len(self.edges), dtype=np.bool_)
        for level in {level for _, level in pattern}:
            sets = [name for name, own in pattern if own == level]
            tails, heads = self.partitions[level][self.tails], self.partitions[level][self.heads]
            chosen |= (
                (self.levels <= level) & (tails != heads) & (np.isin(tails, sets) | np.isin(heads, sets))
            )
        return self.edges[chosen]

    def cost(self, pattern: Pattern) -> float:
        """c(W): the cost of the union, in which an edge between two of the sets counts once."""
        return float(self.costs[np.isin(self.edges, self.removal(pattern))].sum())


def greedy_pattern(levels: Levels, budget: float) -> Pattern:
    """Algorithm 2. The value of its removal is at least B val(U) / (2 c(U)) - 2^(p+1), by Theorem 3."""
    pattern: Pattern = []
    current = 0  # All the vertices.
    for level in range(levels.top - 1, -2, -1):
        children = levels.children(current, level + 1)
        with np.errstate(divide="ignore"):
            efficiency = levels.auxiliary_impacts(level)[children] / levels.auxiliary_costs(level)[children]
        ranked = [(int(child), level) for child in children[np.argsort(-efficiency, kind="stable")]]
        taken = _longest_affordable(levels, pattern, ranked, budget)
        pattern += ranked[:taken]
        if taken == len(ranked):
            break
        current = ranked[taken][0]
    return pattern


def _longest_affordable(levels: Levels, pattern: Pattern, ranked: Pattern, budget: float) -> int:
    """The paper's s."""
    counts = range(1, len(ranked) + 1)
    return bisect.bisect_right(counts, budget, key=lambda count: levels.cost(pattern + ranked[:count]))
