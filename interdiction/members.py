"""Which edges go with which group."""

from __future__ import annotations

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray, as_removal
from interdiction.planner import Threat


@attrs.frozen(eq=False)
class Members:
    """The edges that go with each vertex or group, among the `edge_count` of a problem.

    Group `g` has `edges[starts[g] : starts[g + 1]]`, and `owners` holds the group of each such entry.
    """

    starts: IntArray
    owners: IntArray
    edges: IntArray
    edge_count: int

    @classmethod
    def of(cls, owners: IntArray, edges: IntArray, count: int, edge_count: int) -> Members:
        """From entries in any order, for `count` groups."""
        owners, edges = np.divmod(as_removal(owners * max(edge_count, 1) + edges), max(edge_count, 1))
        return cls(owners.searchsorted(np.arange(count + 1)), owners, edges, edge_count)

    @classmethod
    def alone(cls, edge_count: int) -> Members:
        """Each edge as a group of its own."""
        return cls(np.arange(edge_count + 1), np.arange(edge_count), np.arange(edge_count), edge_count)

    @property
    def count(self) -> int:
        """The number of groups."""
        return len(self.starts) - 1

    @property
    def overlap(self) -> bool:
        """Whether some edge is in several groups."""
        return len(as_removal(self.edges)) < len(self.edges)

    def sizes(self, groups: IntArray) -> IntArray:
        """How many edges each of these groups has."""
        return self.starts[groups + 1] - self.starts[groups]

    def listed(self, groups: IntArray) -> IntArray:
        """The edges of each group in turn."""
        sizes = self.sizes(groups)
        places: IntArray = np.repeat(self.starts[groups] - sizes.cumsum() + sizes, sizes) + np.arange(
            sizes.sum()
        )
        return self.edges[places]

    def union(self, groups: IntArray) -> IntArray:
        """The edges that go with these groups, ascending."""
        return as_removal(self.listed(groups))

    def by_group(self, by_edge: FloatArray) -> FloatArray:
        """The sum over each group's edges."""
        return np.bincount(self.owners, by_edge[self.edges], self.count).astype(np.float64, copy=False)

    def by_edge(self, by_group: FloatArray) -> FloatArray:
        """The sum over each edge's groups."""
        return np.bincount(self.edges, by_group[self.owners], self.edge_count).astype(np.float64, copy=False)

    def through(self, outer: Members) -> Members:
        """The edges of each of the `outer` groups, whose members are our groups."""
        owners = np.repeat(outer.owners, self.sizes(outer.edges))
        return Members.of(owners, self.listed(outer.edges), outer.count, self.edge_count)

    def threat_to_edges(self, threat: Threat) -> Threat:
        """What a threat to the groups is to their edges."""
        # A threat lists the takers of each group, as `Members` lists its edges, so the same class serves.
        by_group = Members(threat.starts, threat.takers[:0], threat.takers, len(threat.costs))
        edges = np.repeat(self.edges, by_group.sizes(self.owners))
        by_edge = Members.of(edges, by_group.listed(self.owners), self.edge_count, len(threat.costs))
        return Threat(threat.costs, threat.limit, by_edge.starts, by_edge.edges)

    def only(self, groups: IntArray) -> tuple[Members, IntArray]:
        """These groups alone, with their edges numbered anew, and those edges."""
        listed, sizes = self.listed(groups), self.sizes(groups)
        edges = as_removal(listed)
        owners = np.repeat(np.arange(len(groups)), sizes)
        return Members(np.append(0, sizes.cumsum()), owners, edges.searchsorted(listed), len(edges)), edges
