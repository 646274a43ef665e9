"""The pairs that are joined at all, among links. One search counts them by pieces, with no tree for each."""

from __future__ import annotations

import numpy as np

from interdiction import Limits, Members, Network, Response, SingleLosses
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction_plugins.trips._model import Model
from interdiction_plugins.trips._oracle import TripOracle
from interdiction_plugins.trips._piece_kernels import search_pieces

# A hedge grows a tree from each vertex. If that takes more arcs, there is no hedge.
_MOST_HEDGED = 200_000_000


class PieceOracle(TripOracle):
    """The edges at a vertex lie side by side from its entry of `starts` on, and lead to the `neighbours`."""

    def __init__(self, model: Model, network: Network) -> None:
        super().__init__(model)
        self._edge_count, count = network.edge_count, network.vertex_count
        self._takes_vertices = model.roads.item_count > network.edge_count
        tails, heads, edges = network.arcs()
        order = np.argsort(tails, kind="stable")
        self.starts: IntArray = tails[order].searchsorted(np.arange(count + 1))
        self.neighbours, self._edges = heads[order], edges[order]

    def respond(self, removed: IntArray) -> Response:
        sizes, worths, _ = self._search(removed)
        items = np.flatnonzero(worths)
        return Response(np.maximum(sizes - 1, 0).sum() // 2, items, worths=worths[items])

    def hedge(self, chances: FloatArray) -> Response | None:
        if len(self.starts) * len(self.neighbours) > _MOST_HEDGED:
            return None
        return super().hedge(chances) if chances.any() else self.respond(self._edges[:0])

    def group_losses(
        self, members: Members, removed: IntArray, wanted: IntArray, limits: Limits
    ) -> SingleLosses | None:
        # The losses of a group's edges do not add up, and those of all groups are given, wanted or not.
        if not self._takes_vertices and np.diff(members.starts).max(initial=0) > 1:
            return None
        return SingleLosses(members.by_group(self._search(removed)[2]), np.full(members.count, -1))

    def pairs_lost(self, removed: IntArray) -> FloatArray:
        """Half of each pair that is parted counts at each of its ends."""
        before, after = (np.maximum(self._search(each)[0], 1) for each in (removed[:0], removed))
        halves: FloatArray = (before - after) / 2
        return halves

    def _search(self, removed: IntArray) -> tuple[IntArray, FloatArray, FloatArray]:
        """The size of each vertex's piece, and each item's worth and single loss."""
        gone: BoolArray = np.zeros(self._edge_count + len(self.starts) - 1, dtype=np.bool_)
        gone[removed] = True
        sizes, worths, losses = search_pieces(self.starts, self.neighbours, self._edges, gone)
        if not self._takes_vertices:
            return sizes, worths[: self._edge_count], losses[: self._edge_count]
        # An edge goes only with one of its ends, which stands for it.
        worths[: self._edge_count] = losses[: self._edge_count] = 0
        return sizes, worths, losses
