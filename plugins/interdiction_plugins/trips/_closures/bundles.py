"""Bundles of routes that the attacker cannot all hit.

Give a trip k routes, and let an item of cost c lie on m of them for nothing while m / k < c / budget. Such
items hit fewer than k routes together. So a route survives unless an item is lost that is shared more often,
and only those items are worth anything. At equal costs, k is one more than the losses that are left, and an
item is shared once two routes take it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import inlined, light_kernel
from interdiction_plugins._heap import pop, push
from interdiction_plugins.trips._closures.distances import Streets

MOST_ROUTES = 25
# To avoid sharing an item, a route goes out of its way by these shares of what it may: the first for any
# item, and the second for one that would be worth as much as the attacker needs.
_LEAST_TOLL, _FULL_TOLL = 0.01, 1.5
# Tolls count as if a route might grow by at most this many times its length. More only widens the search.
_WIDEST = 2
# The search leans towards the root by this much, which spares it many routes that are nearly alike.
_HASTE = 0.2


class Attacker(NamedTuple):
    """He has this much `left` for items at their `costs`, and needs a worth of `need` for each unit of cost.

    So many `routes` stand against him. The items have these `worths` so far.
    """

    costs: FloatArray
    worths: FloatArray
    left: float
    need: float
    routes: int


class Bundle(NamedTuple):
    """Each route has `sizes` of the `arcs`, in a run as long as there are nodes, and is longer by `extras`.

    The other arrays are by item. Between two uses, the `shares` are all 0.
    """

    arcs: IntArray
    sizes: IntArray
    extras: FloatArray
    shares: FloatArray
    last_route: IntArray
    touched: IntArray

    @classmethod
    def of(cls, streets: Streets) -> Bundle:
        item_count = len(streets.groups.starts) - 1
        arcs = np.empty(MOST_ROUTES * streets.tables.width, dtype=np.int64)
        last_route, touched = np.zeros((2, item_count), dtype=np.int64)
        sizes, extras = np.zeros(MOST_ROUTES, dtype=np.int64), np.zeros(MOST_ROUTES)
        return cls(arcs, sizes, extras, np.zeros(item_count), last_route, touched)


class Pathfinder(NamedTuple):
    """Room for the search for one route. Between two, the `labels` are infinite and the `tolls` are 0."""

    labels: FloatArray
    extras: FloatArray
    came_by: IntArray
    reached: IntArray
    tolls: FloatArray
    keys: FloatArray
    queued: IntArray

    @classmethod
    def of(cls, streets: Streets) -> Pathfinder:
        node_count, arc_count = streets.tables.width, len(streets.arcs.heads)
        came_by, reached = np.zeros((2, node_count), dtype=np.int64)
        heap = np.empty(arc_count + 1), np.empty(arc_count + 1, dtype=np.int64)
        labels, extras = np.full(node_count, np.inf), np.zeros(node_count)
        return cls(labels, extras, came_by, reached, np.zeros(arc_count), *heap)


@inlined
def is_shared(attacker: Attacker, item: int, share: float) -> bool:
    """Whether an item on so many of the routes is worth something."""
    return bool(share * attacker.left >= attacker.costs[item] * attacker.routes)


@light_kernel
def tally(streets: Streets, attacker: Attacker, bundle: Bundle) -> int:
    """Count in `shares` the routes that take each affordable item. Returns how many are `touched`."""
    arcs, sizes, _, shares, last_route, touched = bundle
    groups, width, count = streets.groups, streets.tables.width, 0
    for route in range(attacker.routes):
        for step in range(route * width, route * width + sizes[route]):
            for entry in range(groups.arc_starts[arcs[step]], groups.arc_starts[arcs[step] + 1]):
                item = groups.of_arcs[entry]
                if attacker.costs[item] > attacker.left:
                    continue
                if shares[item] == 0:
                    touched[count] = item
                    count += 1
                elif last_route[item] == route:
                    continue
                shares[item] += 1
                last_route[item] = route
    return count


@inlined
def _take_shortest(streets: Streets, cell: int, route: int, bundle: Bundle) -> None:
    """Make this route of the bundle the cell's shortest."""
    parents, width = streets.tables.parents, streets.tables.width
    row, size = cell - cell % width, 0
    while parents[cell] >= 0:
        bundle.arcs[route * width + size] = parents[cell]
        cell = row + streets.arcs.tails[parents[cell]]
        size += 1
    bundle.sizes[route], bundle.extras[route] = size, 0.0


@light_kernel
def _search(streets: Streets, cell: int, limit: float, finder: Pathfinder) -> tuple[int, int]:
    """A* from a cell to its root, by length and tolls. Returns the root's node and the nodes that it reached.

    No route is longer than the shortest by more than the limit. One is always found, since the shortest way
    on from any node adds nothing to that.
    """
    distances, parents, lengths = streets.tables.distances, streets.tables.parents, streets.tables.lengths
    starts, arcs, tails = streets.incoming
    labels, extras, came_by, reached, tolls, keys, queued = finder
    node = cell % streets.tables.width
    row = cell - node
    labels[node] = extras[node] = keys[0] = 0.0
    queued[0] = reached[0] = node
    size = seen = 1
    while parents[row + queued[0]] >= 0:
        node = queued[0]
        size = pop(keys, queued, size)
        label = labels[node]
        if label < 0:
            continue
        labels[node] = -1.0  # It is settled.
        for entry in range(starts[node], starts[node + 1]):
            arc, tail = arcs[entry], tails[entry]
            extra = distances[row + tail] + lengths[arc] - distances[row + node]
            further = label + extra + tolls[arc]
            if further < labels[tail] and extras[node] + extra <= limit:
                if labels[tail] == np.inf:
                    reached[seen] = tail
                    seen += 1
                labels[tail], extras[tail], came_by[tail] = further, extras[node] + extra, arc
                size = push(keys, queued, size, further + _HASTE * distances[row + tail], tail)
    for at in range(seen):
        labels[reached[at]] = np.inf
    return queued[0], seen


@inlined
def _set_tolls(
    streets: Streets, attacker: Attacker, scale: float, stake: float, bundle: Bundle, tolls: FloatArray
) -> int:
    """Put a toll on the items that one more route would share. Returns how many are `touched` by them."""
    groups, count = streets.groups, 0
    for at in range(tally(streets, attacker, bundle)):
        item = bundle.touched[at]
        share, bundle.shares[item] = bundle.shares[item], 0.0
        if is_shared(attacker, item, share + 1) and not is_shared(attacker, item, share):
            bundle.touched[count] = item
            count += 1
            danger = (attacker.worths[item] + stake) / (attacker.need * attacker.costs[item])
            for member in range(groups.starts[item], groups.starts[item + 1]):
                tolls[groups.arcs[member]] += scale * (_LEAST_TOLL + _FULL_TOLL * danger * danger)
    return count


@light_kernel
def fill(
    streets: Streets,
    attacker: Attacker,
    cell: int,
    limit: float,
    stake: float,
    bundle: Bundle,
    finder: Pathfinder,
) -> tuple[float, int]:
    """Replace the routes that are missing, or whose detour is above the limit, by ones that share little.

    Each item that they do share will gain the `stake` in worth. Returns the longest detour, and the work.
    """
    groups, width = streets.groups, streets.tables.width
    for route in range(attacker.routes):
        if bundle.extras[route] > limit:
            bundle.sizes[route] = 0
    scale = min(limit, _WIDEST * streets.tables.distances[cell]) + 1e-9
    longest, work = 0.0, 0
    for route in range(attacker.routes):
        # Under travel, the step above has found the routes that tie.
        if bundle.sizes[route] == 0 and (route == 0 or (limit == 0 and not streets.tables.counts)):
            _take_shortest(streets, cell, route, bundle)
        elif bundle.sizes[route] == 0:
            count = _set_tolls(streets, attacker, scale, stake, bundle, finder.tolls)
            node, reached = _search(streets, cell, limit, finder)
            for at in range(count):
                for member in range(groups.starts[bundle.touched[at]], groups.starts[bundle.touched[at] + 1]):
                    finder.tolls[groups.arcs[member]] = 0.0
            bundle.extras[route] = finder.extras[node]
            while node != cell % width:
                bundle.arcs[route * width + bundle.sizes[route]] = finder.came_by[node]
                bundle.sizes[route] += 1
                node = streets.arcs.heads[finder.came_by[node]]
            work += reached + route * bundle.sizes[route] // 8
        longest = max(longest, bundle.extras[route])
    return longest, work
