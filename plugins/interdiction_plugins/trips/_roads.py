"""The network as the kernels see it: plain arcs, each of which is lost with at most one item.

Zones, facilities and lost vertices all become further nodes and arcs here, so nothing else knows of them.
"""

from __future__ import annotations

import functools
import math

import attrs
import numpy as np

from interdiction import Network
from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins.trips._demand import Demand
from interdiction_plugins.trips._kernels import Arcs, Incoming

NONE = -1
# A sample of the roots has trees over about this many arcs.
_SAMPLE = 3_000_000


@attrs.frozen(eq=False, slots=False)
class Roads:
    """Arcs in the order of their tails. Each has one of the `items` and one of the `edges`, or NONE.

    A lost arc has its `attacked` length, which is infinite if it is closed. Trips start at the `roots`, and
    end at their vertex plus the `arrival`.
    """

    tails: IntArray
    heads: IntArray
    items: IntArray
    edges: IntArray
    lengths: FloatArray
    attacked: FloatArray
    item_count: int
    roots: IntArray
    arrival: int

    @functools.cached_property
    def starts(self) -> IntArray:
        return self.tails.searchsorted(np.arange(self.roots[-1] + 2))

    @functools.cached_property
    def nodes(self) -> IntArray:
        """Those that have arcs."""
        return np.flatnonzero(np.bincount(np.append(self.tails, self.heads)))

    @property
    def longest_route(self) -> float:
        """A length that no route exceeds, whatever is lost."""
        return float(np.where(self.attacked < math.inf, self.attacked, self.lengths).sum())

    @property
    def sample_of_roots(self) -> IntArray:
        """As many evenly spaced ones as are quick to route."""
        count = len(self.roots)
        return np.arange(0, count, max(math.ceil(count * len(self.tails) / _SAMPLE), 1))

    @property
    def arcs(self) -> Arcs:
        return Arcs(self.starts, self.tails, self.heads)

    @functools.cached_property
    def incoming(self) -> Incoming:
        return Incoming.of(self.arcs)

    def by_edge(self, by_arc: FloatArray, edge_count: int) -> FloatArray:
        """The sum over each edge's arcs."""
        return np.bincount(self.edges + 1, by_arc, edge_count + 1)[1:].astype(np.float64)

    def by_arc(self, by_item: FloatArray) -> FloatArray:
        """The number of each arc's item, or 0."""
        return np.append(by_item, 0)[self.items]

    def without(self, removed: IntArray) -> FloatArray:
        """The arcs' lengths after a removal."""
        return np.where(np.isin(self.items, removed), self.attacked, self.lengths)


def roads_of(
    network: Network, costs: FloatArray, lengths: FloatArray, delays: FloatArray | None, demand: Demand
) -> Roads:
    """Further `costs`, after the edges', say that each vertex is an item too. The `lengths` are by arc.

    Vertex v is node v. It has three more in runs after those: one from which the arcs of a zone leave, one
    for protected edges, and one at which trips arrive.
    """
    count, each = network.vertex_count, np.arange(network.vertex_count)
    tails, heads, edges = network.arcs()
    tails, heads = (heads, tails) if demand.backwards else (tails, heads)
    zones = np.zeros(count, dtype=np.bool_) if network.zones is None else network.zones
    takes_vertices = len(costs) > network.edge_count
    own = network.edge_count + each if takes_vertices else np.full(count, NONE)
    roots, sources = 4 * count + np.arange(len(demand.firsts)), demand.sources
    items, from_zone = np.where(zones[tails] | zones[heads], NONE, edges), zones[tails]
    further = [
        (roots[demand.owners], sources, own[sources]),
        (roots[demand.owners[zones[sources]]], count + sources[zones[sources]], NONE),
    ]
    starts_at, arrival = tails, 0
    if takes_vertices and delays is None:
        # A route is cut only where it enters a lost vertex, so that the loss counts once. Protected edges
        # lead past the vertex.
        protected = np.isinf(costs[edges])
        passed = np.union1d(tails[protected], heads[protected])
        inner = passed[~zones[passed]]
        further += [(2 * count + passed, passed, own[passed]), (inner, 2 * count + inner, NONE)]
        items = np.where(protected, NONE, own[heads])
        starts_at, heads = tails + 2 * count * protected, heads + 2 * count * protected
    elif takes_vertices:
        further, arrival = [*further, (each, 3 * count + each, own)], 3 * count
    parts = [(np.where(from_zone, count + tails, starts_at), heads, items), *further]
    tails, heads, items = (
        np.concatenate([np.broadcast_to(part[at], len(part[0])) for part in parts]) for at in range(3)
    )
    edges = np.append(edges, np.full(len(tails) - len(edges), NONE))
    order = np.argsort(tails, kind="stable")
    by_arc = np.append(lengths, np.zeros(len(edges) - len(lengths)))[order]
    added = np.append(np.full(network.edge_count, math.inf) if delays is None else delays, math.inf)[
        edges[order]
    ]
    arcs = tails[order], heads[order], items[order], edges[order]
    return Roads(*arcs, by_arc, by_arc + added, len(costs), roots, arrival)
