"""Every root's shortest routes, kept up to date while items are lost and put back."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import inlined, light_kernel
from interdiction_plugins._heap import pop, push
from interdiction_plugins.trips._batches import by_batches
from interdiction_plugins.trips._kernels import Arcs, Groups, Incoming, Scratch, Tree, grow
from interdiction_plugins.trips._model import Model

_UNREACHED = -2


class Tables(NamedTuple):
    """A cell is a root's number times the `width`, plus a node. `amounts` has the trip between them.

    Beyond the `cap`, a distance is infinite. If the trips `count`, one that is beyond it does a damage of 1.
    The `lengths` are those of the arcs as they are now, and `hits` counts the lost items that take each.
    """

    distances: FloatArray
    parents: IntArray
    amounts: FloatArray
    lengths: FloatArray
    hits: IntArray
    width: int
    cap: float
    counts: bool


class Streets(NamedTuple):
    """The arcs between the nodes that have any, the `groups` of arcs that are the items, and the `tables`."""

    arcs: Arcs
    incoming: Incoming
    groups: Groups
    tables: Tables


class _Trail(NamedTuple):
    """What the `cells` held before they were changed, from the oldest change on. The rest is a heap."""

    cells: IntArray
    distances: FloatArray
    parents: IntArray
    keys: FloatArray
    queued: IntArray


class Distances:
    """Making it takes about as long as a response.

    Attributes:
        cells: The cell of each trip that has a route within the cap, by root.
        lost: The items that are lost, in order.
        damage: What they do, in the model's units.
    """

    def __init__(self, model: Model, groups: Groups, cap: float, *, counts: bool) -> None:
        roads, nodes = model.roads, model.roads.nodes
        tails, heads, width = nodes.searchsorted(roads.tails), nodes.searchsorted(roads.heads), len(nodes)
        arcs = Arcs(tails.searchsorted(np.arange(width + 1)), tails, heads)
        size = width * len(roads.roots)
        by_cell = np.full(size, np.inf), np.full(size, _UNREACHED), np.zeros(size)
        by_arc = roads.lengths.copy(), np.zeros(len(tails), dtype=np.int64)
        tables = Tables(*by_cell, *by_arc, width, cap, counts)
        self.streets = Streets(arcs, Incoming.of(arcs), groups, tables)
        self._grow_trees(nodes.searchsorted(roads.roots))
        self.cells = self._enter_trips(model)
        self.lost: list[int] = []
        self.damage = 0.0
        self._intact_lengths = roads.lengths
        # The length of the trail and the damage before each loss.
        self._before: list[tuple[int, float]] = []
        self._trail, self._changes = self._trail_for(0), 0

    def lose(self, item: int) -> int:
        """Returns the work."""
        start, tables = self._changes, self.streets.tables
        if len(self._trail.cells) < start + len(tables.distances):
            old, self._trail = self._trail, self._trail_for(start + 2 * len(tables.distances))
            for was, now in zip(old[:3], self._trail[:3], strict=True):
                now[:start] = was[:start]
        self.lost.append(item)
        self._before.append((start, self.damage))
        added, self._changes = _lose(self.streets, item, self._trail, start)
        self.damage += added
        return 2 * (self._changes - start) + len(tables.distances) // tables.width

    def put_back(self) -> None:
        """The item that was lost last."""
        start, self.damage = self._before.pop()
        _put_back(self.streets, self.lost.pop(), self._intact_lengths, self._trail, start, self._changes)
        self._changes = start

    def _grow_trees(self, roots: IntArray) -> None:
        arcs, tables = self.streets.arcs, self.streets.tables
        distances, parents = (each.reshape(-1, tables.width) for each in (tables.distances, tables.parents))

        def fill(some: IntArray) -> None:
            scratch, order = Scratch.of(arcs), np.empty(tables.width, dtype=np.int64)
            for at in some.tolist():
                tree = Tree(distances[at], parents[at], order)
                grow(arcs, tables.lengths, np.inf, tables.lengths, tables.cap, roots[at], -1, scratch, tree)

        list(by_batches(fill, np.arange(len(roots)), len(tables.lengths)))

    def _enter_trips(self, model: Model) -> IntArray:
        demand, nodes, tables = model.demand, model.roads.nodes, self.streets.tables
        ends = demand.ends + model.roads.arrival
        columns = nodes.searchsorted(ends)
        counts = demand.lasts - demand.firsts
        trips = np.repeat(demand.firsts - counts.cumsum() + counts, counts) + np.arange(counts.sum())
        cells = np.repeat(np.arange(len(counts)) * tables.width, counts) + columns[trips]
        # An end without any arc has no column.
        matters = ((nodes[columns] == ends) & (demand.amounts > 0))[trips] & (
            tables.distances[cells] < np.inf
        )
        tables.amounts[cells[matters]] = demand.amounts[trips[matters]]
        kept: IntArray = cells[matters]
        return kept

    def _trail_for(self, room: int) -> _Trail:
        cells, parents = np.empty((2, room), dtype=np.int64)
        heap = len(self.streets.arcs.heads) + self.streets.tables.width
        return _Trail(cells, np.empty(room), parents, np.empty(heap), np.empty(heap, dtype=np.int64))


@inlined
def _detach_subtrees(streets: Streets, item: int, row: int, trail: _Trail, first: int) -> int:
    """Move the cells below the item's arcs from one root's tree to the trail. Returns the trail's new end."""
    (starts, _, heads), groups = streets.arcs, streets.groups
    distances, parents = streets.tables.distances, streets.tables.parents
    end = first
    for member in range(groups.starts[item], groups.starts[item + 1]):
        arc = groups.arcs[member]
        if parents[row + heads[arc]] == arc:
            trail.cells[end], trail.parents[end] = row + heads[arc], arc
            parents[row + heads[arc]] = _UNREACHED
            end += 1
    at = first
    while at < end:
        cell = trail.cells[at]
        trail.distances[at], distances[cell] = distances[cell], np.inf
        for arc in range(starts[cell - row], starts[cell - row + 1]):
            if parents[row + heads[arc]] == arc:
                trail.cells[end], trail.parents[end] = row + heads[arc], arc
                parents[row + heads[arc]] = _UNREACHED
                end += 1
        at += 1
    return end


@inlined
def _attach_again(streets: Streets, row: int, trail: _Trail, first: int, end: int) -> None:
    """Dijkstra's method on these cells of the trail, from the rest of the tree. Its heap holds arcs."""
    (starts, _, heads), incoming, tables = streets.arcs, streets.incoming, streets.tables
    distances, parents, lengths = tables.distances, tables.parents, tables.lengths
    keys, queued, size = trail.keys, trail.queued, 0
    for at in range(first, end):
        node, best, way_in = trail.cells[at] - row, np.inf, -1
        for entry in range(incoming.starts[node], incoming.starts[node + 1]):
            arc, tail = incoming.arcs[entry], row + incoming.tails[entry]
            if parents[tail] != _UNREACHED and distances[tail] + lengths[arc] < best:
                best, way_in = distances[tail] + lengths[arc], arc
        if way_in >= 0 and best <= tables.cap:
            distances[row + node] = best
            size = push(keys, queued, size, best, way_in)
    while size > 0:
        distance, way_in = keys[0], queued[0]
        size = pop(keys, queued, size)
        node = heads[way_in]
        if parents[row + node] != _UNREACHED:
            continue
        parents[row + node] = way_in
        for arc in range(starts[node], starts[node + 1]):
            head, further = row + heads[arc], distance + lengths[arc]
            if parents[head] == _UNREACHED and further < distances[head] and further <= tables.cap:
                distances[head] = further
                size = push(keys, queued, size, further, arc)


@light_kernel
def _lose(streets: Streets, item: int, trail: _Trail, start: int) -> tuple[float, int]:
    """Route the subtrees below the item's arcs again. Returns the added damage, and the trail's new end."""
    groups, tables = streets.groups, streets.tables
    for member in range(groups.starts[item], groups.starts[item + 1]):
        arc = groups.arcs[member]
        tables.hits[arc] += 1
        tables.lengths[arc] = groups.attacked[arc]
    end = start
    for row in range(0, len(tables.distances), tables.width):
        first = end
        end = _detach_subtrees(streets, item, row, trail, first)
        _attach_again(streets, row, trail, first, end)
    added = 0.0
    for at in range(start, end):
        amount, distance = tables.amounts[trail.cells[at]], tables.distances[trail.cells[at]]
        if not tables.counts:
            added += amount * (min(distance, tables.cap) - trail.distances[at])
        elif distance == np.inf:
            added += amount
    return added, end


@light_kernel
def _put_back(streets: Streets, item: int, intact: FloatArray, trail: _Trail, start: int, end: int) -> None:
    groups, tables = streets.groups, streets.tables
    for member in range(groups.starts[item], groups.starts[item + 1]):
        arc = groups.arcs[member]
        tables.hits[arc] -= 1
        if tables.hits[arc] == 0:
            tables.lengths[arc] = intact[arc]
    for at in range(start, end):
        tables.distances[trail.cells[at]] = trail.distances[at]
        tables.parents[trail.cells[at]] = trail.parents[at]
