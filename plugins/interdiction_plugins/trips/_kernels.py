"""The compiled steps of routing trips, all of which grow the same trees.

Loops over ranges stand where numpy's calls and slices might, because numba compiles them far sooner.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.compiled import inlined, light_kernel
from interdiction_plugins._heap import pop, push

# Sums of lengths on no decimal grid differ by this share where the routes are equally long.
_NOISE = 1e-11


class Arcs(NamedTuple):
    """The arcs that leave a node lie side by side from its entry of `starts` on."""

    starts: IntArray
    tails: IntArray
    heads: IntArray


class Trips(NamedTuple):
    """Those from `roots[k]` go to `ends[firsts[k]:lasts[k]]`, with those `amounts`.

    No route is longer than `cap`. With `counts`, a trip is worth 1 unless its length reaches `beyond`.
    Otherwise it pays its length, or the cap.
    """

    roots: IntArray
    firsts: IntArray
    lasts: IntArray
    ends: IntArray
    amounts: FloatArray
    cap: float
    beyond: float
    counts: bool


class Scratch(NamedTuple):
    """What a search needs. Between two, `wanted` is all 0 and `labels` all infinite. The rest is a heap."""

    wanted: FloatArray
    labels: FloatArray
    keys: FloatArray
    nodes: IntArray

    @classmethod
    def of(cls, arcs: Arcs) -> Scratch:
        count = len(arcs.starts) - 1
        room = count + len(arcs.heads)
        return cls(np.zeros(count), np.full(count, np.inf), np.empty(room), np.empty(room, dtype=np.int64))


class Tree(NamedTuple):
    """Each node's distance, which is infinite outside the tree, its parent arc, and the nodes in `order`."""

    distances: FloatArray
    parents: IntArray
    order: IntArray

    @classmethod
    def of(cls, arcs: Arcs, copies: int = 1) -> Tree:
        count = copies * (len(arcs.starts) - 1)
        return cls(np.full(count, np.inf), np.empty(count, dtype=np.int64), np.empty(count, dtype=np.int64))


@light_kernel
def grow(
    arcs: Arcs,
    metric: FloatArray,
    most: float,
    lengths: FloatArray,
    cap: float,
    root: int,
    waiting: int,
    scratch: Scratch,
    tree: Tree,
) -> int:
    """Grow the shortest routes by the metric, up to `most`, until `waiting` wanted nodes are reached.

    The distances are by the lengths, and up to the cap. Returns the size of the tree.
    """
    starts, _, heads = arcs
    wanted, labels, keys, nodes = scratch
    distances, parents, order = tree
    labels[root] = distances[root] = keys[0] = 0.0
    parents[root], nodes[0] = -1, root
    size, count = 1, 0
    while size > 0 and waiting != 0 and keys[0] <= most:
        label, node = keys[0], nodes[0]
        size = pop(keys, nodes, size)
        if label > labels[node]:
            continue
        labels[node] = -1.0  # It is settled.
        order[count] = node
        count += 1
        if wanted[node] > 0:
            waiting -= 1
        for arc in range(starts[node], starts[node + 1]):
            head, further = heads[arc], label + metric[arc]
            if further < labels[head] and distances[node] + lengths[arc] <= cap:
                labels[head], parents[head] = further, arc
                distances[head] = distances[node] + lengths[arc]
                size = push(keys, nodes, size, further, head)
    for at in range(size):
        if labels[nodes[at]] >= 0:
            labels[nodes[at]] = distances[nodes[at]] = np.inf
    for at in range(count):
        labels[order[at]] = np.inf
    return count


@light_kernel
def _want(trips: Trips, at: int, share: float, wanted: FloatArray) -> int:
    """Note this share of the amounts of one root's trips at their ends, and count them."""
    for trip in range(trips.firsts[at], trips.lasts[at]):
        wanted[trips.ends[trip]] = share * trips.amounts[trip]
    return int(trips.lasts[at] - trips.firsts[at])


@light_kernel
def _clear(tree: Tree, size: int) -> None:
    for at in range(size):
        tree.distances[tree.order[at]] = np.inf


@light_kernel
def mark_routed(
    arcs: Arcs, lengths: FloatArray, trips: Trips, scratch: Scratch, tree: Tree, has_route: BoolArray
) -> None:
    """Say of each trip in turn whether it has a route within the cap."""
    done = 0
    for at in range(len(trips.roots)):
        waiting = _want(trips, at, 1.0, scratch.wanted)
        size = grow(arcs, lengths, np.inf, lengths, trips.cap, trips.roots[at], waiting, scratch, tree)
        for trip in range(trips.firsts[at], trips.lasts[at]):
            has_route[done] = tree.distances[trips.ends[trip]] < np.inf
            done += 1
        _want(trips, at, 0.0, scratch.wanted)
        _clear(tree, size)


class Changes(NamedTuple):
    """What an attack does, as `Effects` has it. The first three are by node, and the loads by arc.

    A trip counts at its root's source for the share `at_source`, and for the rest at its end.
    """

    stranded: FloatArray
    slowed: FloatArray
    added: FloatArray
    loads_before: FloatArray
    loads_after: FloatArray
    sources: IntArray
    at_source: float


@light_kernel
def _add_loads(
    arcs: Arcs, cap: float, tree: Tree, size: int, wanted: FloatArray, below: FloatArray, loads: FloatArray
) -> None:
    """Add the amounts that the tree carries within the cap. `below` is all 0, and is left so."""
    for at in range(size - 1, 0, -1):
        node = tree.order[at]
        carried = below[node]
        if tree.distances[node] <= cap:
            carried += wanted[node]
        loads[tree.parents[node]] += carried
        below[arcs.tails[tree.parents[node]]] += carried
        below[node] = 0.0
    if size > 0:
        below[tree.order[0]] = 0.0


@light_kernel
def compare_routes(
    arcs: Arcs,
    lengths: FloatArray,
    attacked: FloatArray,
    trips: Trips,
    scratch: Scratch,
    before: Tree,
    after: Tree,
    changes: Changes,
) -> float:
    """Add what the `attacked` lengths change. Returns the amount that reaches the cap even without them."""
    wanted, cap, capped = scratch.wanted, trips.cap, 0.0
    below = np.zeros(len(wanted))
    for at in range(len(trips.roots)):
        root, waiting = trips.roots[at], _want(trips, at, 1.0, wanted)
        size = grow(arcs, lengths, np.inf, lengths, np.inf, root, waiting, scratch, before)
        is_touched = False
        for place in range(1, size):
            arc = before.parents[before.order[place]]
            is_touched |= attacked[arc] > lengths[arc]
        now, size_now = before, size
        if is_touched:
            now = after
            size_now = grow(arcs, attacked, np.inf, attacked, np.inf, root, waiting, scratch, after)
        _add_loads(arcs, cap, before, size, wanted, below, changes.loads_before)
        _add_loads(arcs, cap, now, size_now, wanted, below, changes.loads_after)
        for trip in range(trips.firsts[at], trips.lasts[at]):
            end, amount = trips.ends[trip], trips.amounts[trip]
            was, length = before.distances[end], now.distances[end]
            if was >= cap:
                capped += amount
            if length == was or (trips.counts and was > cap):
                continue
            added = min(length, cap) - min(was, cap)
            is_slowed = length > cap if trips.counts else added > _NOISE * was
            for node, share in ((changes.sources[at], changes.at_source), (end, 1 - changes.at_source)):
                if length == np.inf:
                    changes.stranded[node] += share * amount
                elif is_slowed:
                    changes.slowed[node] += share * amount
                    changes.added[node] += share * amount * added
        _want(trips, at, 0.0, wanted)
        _clear(before, size)
        _clear(now, size_now)
    return capped


class Attack(NamedTuple):
    """Each arc is lost with its entry of `chances`, which adds at most its entry of `extras` to a route.

    `all_or_nothing` says that each of those is 0 or infinite. Each root gets a ladder of trees: one for each
    of the `metrics`, which lie one after another, up to the `most`.
    """

    chances: FloatArray
    extras: FloatArray
    all_or_nothing: bool
    metrics: FloatArray
    most: float


class Plans(NamedTuple):
    """Each root's value, and where its entries start among the `arcs` that it uses, with their worths."""

    values: FloatArray
    places: IntArray
    arcs: IntArray
    worths: FloatArray


class Routes(NamedTuple):
    """One trip's route on each rung: its length, its chance of being hit, and the delay to be expected.

    A choice among them fills in `rises`, which is what the trip pays if that route is hit.
    """

    lengths: FloatArray
    risks: FloatArray
    delays: FloatArray
    rises: FloatArray
    costs: FloatArray
    fallbacks: IntArray


@inlined
def _climb(routes: Routes, cap: float) -> float:
    """Choose among a trip's routes, from the shortest to the safest, and give the length that it starts with.

    Each route that it keeps falls back on a later one, or on the cap, and rises by the extra length of that.
    `lengths` and `costs` have one more entry, which stands for the cap.
    """
    lengths, risks, delays, rises, costs, fallbacks = routes
    count, first, least = len(rises), -1, cap
    lengths[count], costs[count] = cap, 0.0
    for rung in range(count - 1, -1, -1):
        costs[rung], fallbacks[rung], rises[rung] = np.inf, count, 0.0
        if lengths[rung] == np.inf:
            continue
        for later in range(count, rung, -1):
            cost = costs[later]
            if risks[rung] > 0:
                cost += min(max(lengths[later] - lengths[rung], 0.0) * risks[rung], delays[rung])
            if cost < costs[rung]:
                costs[rung], fallbacks[rung] = cost, later
        if lengths[rung] + costs[rung] <= least * (1 + 1e-12):
            first, least = rung, lengths[rung] + costs[rung]
    if first < 0:
        return cap
    rung = first
    while rung < count:
        rises[rung] = max(lengths[fallbacks[rung]] - lengths[rung], 0.0)
        rung = fallbacks[rung]
    return float(lengths[first])


@inlined
def _safest(routes: Routes, beyond: float) -> float:
    """Choose the route that is likeliest to stay short of `beyond`. Give 1, or 0 if the trip is given up."""
    lengths, risks, delays, rises, _, _ = routes
    best, least = -1, 1.0
    for rung in range(len(rises)):
        rises[rung] = 0.0
        if lengths[rung] < np.inf:
            risk = risks[rung]
            if beyond < np.inf:
                risk = min(risk, delays[rung] / (beyond - lengths[rung]))
            if risk < least:
                best, least = rung, risk
    if best < 0:
        return 0.0
    rises[best] = 1.0
    return 1.0


class Ladder(NamedTuple):
    """The trees of one root, one after another. The other arrays are by node in the same way, but `sizes`.

    A node has the `risks` and `delays` of its route, the node `above` it with that arc's entry of `extras`,
    and the worth that its arc has `carried`.
    """

    trees: Tree
    sizes: IntArray
    risks: FloatArray
    delays: FloatArray
    above: IntArray
    extras: FloatArray
    carried: FloatArray

    @classmethod
    def of(cls, arcs: Arcs, rungs: int) -> Ladder:
        trees = Tree.of(arcs, rungs)
        risks, delays, extras, carried = np.zeros((4, len(trees.order)))
        return cls(
            trees, np.zeros(rungs, np.int64), risks, delays, np.empty_like(trees.order), extras, carried
        )


@light_kernel
def _grow_ladder(
    arcs: Arcs, lengths: FloatArray, attack: Attack, trips: Trips, at: int, scratch: Scratch, ladder: Ladder
) -> None:
    trees, sizes, risks, delays, above, extras, _ = ladder
    count, width = len(scratch.wanted), len(lengths)
    waiting = _want(trips, at, 1.0, scratch.wanted)
    for rung in range(len(sizes)):
        first, last = rung * count, (rung + 1) * count
        tree = Tree(trees.distances[first:last], trees.parents[first:last], trees.order[first:last])
        metric = attack.metrics[rung * width : (rung + 1) * width]
        sizes[rung] = grow(
            arcs, metric, attack.most, lengths, trips.cap, trips.roots[at], waiting, scratch, tree
        )
        for place in range(first + 1, first + sizes[rung]):
            node = first + trees.order[place]
            arc = trees.parents[node]
            above[node], extras[node] = first + arcs.tails[arc], attack.extras[arc]
            risks[node], delays[node] = risks[above[node]], delays[above[node]]
            if attack.chances[arc] > 0 and extras[node] > 0:
                risks[node] += attack.chances[arc]
                delays[node] += attack.chances[arc] * extras[node]
    _want(trips, at, 0.0, scratch.wanted)


@light_kernel
def _choose_routes(trips: Trips, at: int, all_or_nothing: bool, ladder: Ladder, routes: Routes) -> float:
    """Give the value of one root's trips, and note their worths. If `all_or_nothing`, only at their ends."""
    trees, sizes, risks, delays, above, extras, carried = ladder
    count, value = len(carried) // len(sizes), 0.0
    for trip in range(trips.firsts[at], trips.lasts[at]):
        amount = trips.amounts[trip]
        for rung in range(len(sizes)):
            end = rung * count + trips.ends[trip]
            routes.lengths[rung] = trees.distances[end]
            routes.risks[rung], routes.delays[rung] = risks[end], delays[end]
        value += amount * (_safest(routes, trips.beyond) if trips.counts else _climb(routes, trips.cap))
        for rung in range(len(sizes)):
            node, rise = rung * count + trips.ends[trip], routes.rises[rung]
            if all_or_nothing:
                carried[node] += amount * rise
            elif rise > 0:
                # An arc's extra length takes a trip out of reach at this rate.
                rate = 1 / (trips.beyond - routes.lengths[rung]) if trips.counts else 1.0
                root = rung * count + trips.roots[at]
                while node != root:
                    carried[node] += amount * min(rise, extras[node] * rate)
                    node = above[node]
    return value


@light_kernel
def plan_trips(
    arcs: Arcs,
    lengths: FloatArray,
    attack: Attack,
    trips: Trips,
    scratch: Scratch,
    ladder: Ladder,
    routes: Routes,
    plans: Plans,
) -> None:
    """Fill in the plans, which need room for every arc on each rung of each root."""
    trees, sizes, _, _, above, extras, carried = ladder
    count, listed = len(scratch.wanted), 0
    for at in range(len(trips.roots)):
        _grow_ladder(arcs, lengths, attack, trips, at, scratch, ladder)
        plans.values[at] = _choose_routes(trips, at, attack.all_or_nothing, ladder, routes)
        for rung in range(len(sizes)):
            first = rung * count
            for place in range(first + sizes[rung] - 1, first - 1, -1):
                node = first + trees.order[place]
                if carried[node] > 0 and place > first:
                    if attack.all_or_nothing:
                        carried[above[node]] += carried[node]
                    if extras[node] > 0:
                        plans.arcs[listed], plans.worths[listed] = trees.parents[node], carried[node]
                        listed += 1
                trees.distances[node], carried[node] = np.inf, 0.0
        plans.places[at + 1] = listed


@light_kernel
def add_untouched(plans: Plans, hot: BoolArray, touched: BoolArray, sums: FloatArray) -> None:
    """Mark the roots that use a `hot` arc, one that is attacked or at risk, and add up the others' worths."""
    _, places, arcs, worths = plans
    for at in range(len(touched)):
        for entry in range(places[at], places[at + 1]):
            if hot[arcs[entry]]:
                touched[at] = True
                break
        if not touched[at]:
            for entry in range(places[at], places[at + 1]):
                sums[arcs[entry]] += worths[entry]


class Incoming(NamedTuple):
    """The arcs that enter a node, and their tails, lie side by side from its entry of `starts` on."""

    starts: IntArray
    arcs: IntArray
    tails: IntArray

    @classmethod
    def of(cls, arcs: Arcs) -> Incoming:
        order = np.argsort(arcs.heads, kind="stable")
        return cls(arcs.heads[order].searchsorted(np.arange(len(arcs.starts))), order, arcs.tails[order])


class Groups(NamedTuple):
    """Groups list their `arcs` from `starts` on, and arcs their groups. Lost arcs are `attacked` long."""

    starts: IntArray
    arcs: IntArray
    arc_starts: IntArray
    of_arcs: IntArray
    attacked: FloatArray


class Subtrees(NamedTuple):
    """In the order of `walk`, the subtree of a node is a run of its `sizes` from its `places` on.

    It holds the amounts that are `below` the node. The nodes that a loss affects are listed in `affected`.
    """

    walk: IntArray
    places: IntArray
    sizes: IntArray
    below: FloatArray
    affected: IntArray
    is_affected: BoolArray

    @classmethod
    def of(cls, arcs: Arcs) -> Subtrees:
        count = len(arcs.starts) - 1
        walk, places, sizes, affected = np.empty((4, count), dtype=np.int64)
        return cls(walk, places, sizes, np.empty(count), affected, np.zeros(count, dtype=np.bool_))


@inlined
def _measure_subtrees(tails: IntArray, tree: Tree, size: int, wanted: FloatArray, subtrees: Subtrees) -> None:
    _, parents, order = tree
    walk, places, sizes, below, _, _ = subtrees
    for at in range(size):
        sizes[order[at]], below[order[at]] = 1, wanted[order[at]]
    for at in range(size - 1, 0, -1):
        node = order[at]
        above = tails[parents[node]]
        places[node] = sizes[above]
        sizes[above] += sizes[node]
        below[above] += below[node]
    places[order[0]] = 0
    for at in range(1, size):
        node = order[at]
        places[node] += places[tails[parents[node]]]
        walk[places[node]] = node


@light_kernel
def _route_again(
    arcs: Arcs,
    incoming: Incoming,
    lengths: FloatArray,
    distances: FloatArray,
    subtrees: Subtrees,
    count: int,
    top: int,
    scratch: Scratch,
) -> float:
    """Label the first `count` affected nodes with how much further they now are, the least first.

    If they are the subtree below one `top`, no label is above that of the top. It stops there, and returns
    it.
    """
    starts, _, heads = arcs
    _, labels, keys, nodes = scratch
    affected, is_affected = subtrees.affected, subtrees.is_affected
    in_starts, in_arcs, in_tails = incoming
    size = 0
    for place in range(count):
        node = affected[place]
        for at in range(in_starts[node], in_starts[node + 1]):
            if not is_affected[in_tails[at]]:
                added = distances[in_tails[at]] + lengths[in_arcs[at]] - distances[node]
                labels[node] = min(labels[node], added)
        if labels[node] < np.inf:
            size = push(keys, nodes, size, labels[node], node)
    while size > 0:
        label, node = keys[0], nodes[0]
        if node == top:
            return float(label)
        size = pop(keys, nodes, size)
        if label > labels[node]:
            continue
        for arc in range(starts[node], starts[node + 1]):
            head = heads[arc]
            added = label + max(distances[node] + lengths[arc] - distances[head], 0.0)
            if is_affected[head] and added < labels[head]:
                labels[head] = added
                size = push(keys, nodes, size, added, head)
    return np.inf


@light_kernel
def add_losses(
    arcs: Arcs,
    incoming: Incoming,
    lengths: FloatArray,
    trips: Trips,
    groups: Groups,
    scratch: Scratch,
    tree: Tree,
    subtrees: Subtrees,
) -> FloatArray:
    """What each group does to these trips, by routing again only the subtrees below its arcs."""
    wanted, labels, _, _ = scratch
    distances, parents, order = tree
    walk, places, sizes, below, affected, is_affected = subtrees
    losses, done_for = np.zeros(len(groups.starts) - 1), np.zeros(len(groups.starts) - 1)
    now = np.zeros(len(lengths))
    for arc in range(len(lengths)):
        now[arc] = lengths[arc]
    for at in range(len(trips.roots)):
        # A way round may lead through any node, so the tree waits for one more than there are.
        waiting = _want(trips, at, 1.0, wanted) + 1
        size = grow(arcs, now, np.inf, now, trips.cap, trips.roots[at], waiting, scratch, tree)
        _measure_subtrees(arcs.tails, tree, size, wanted, subtrees)
        for place in range(1, size):
            used = order[place]
            for entry in range(groups.arc_starts[parents[used]], groups.arc_starts[parents[used] + 1]):
                group = groups.of_arcs[entry]
                if done_for[group] > at or below[used] == 0:
                    continue
                done_for[group] = at + 1
                count = tops = 0
                for member in range(groups.starts[group], groups.starts[group + 1]):
                    arc = groups.arcs[member]
                    now[arc], top = groups.attacked[arc], arcs.heads[arc]
                    if distances[top] == np.inf or parents[top] != arc:
                        continue
                    tops += 1
                    for step in range(places[top], places[top] + sizes[top]):
                        if not is_affected[walk[step]]:
                            affected[count], is_affected[walk[step]] = walk[step], True
                            count += 1
                only_top = used if tops == 1 else -1
                most = _route_again(arcs, incoming, now, distances, subtrees, count, only_top, scratch)
                for step in range(count):
                    node = affected[step]
                    added = min(labels[node], most)
                    if wanted[node] > 0 and not trips.counts:
                        losses[group] += wanted[node] * min(added, trips.cap - distances[node])
                    elif wanted[node] > 0 and (distances[node] + added > trips.cap or added == np.inf):
                        losses[group] += wanted[node]
                    labels[node], is_affected[node] = np.inf, False
                for member in range(groups.starts[group], groups.starts[group + 1]):
                    now[groups.arcs[member]] = lengths[groups.arcs[member]]
        _want(trips, at, 0.0, wanted)
        _clear(tree, size)
    return losses
