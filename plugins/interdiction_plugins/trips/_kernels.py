"""The compiled steps of routing trips. Importing this module loads numba.

The arcs that leave a node lie side by side from its entry of `starts` on. The trips from `roots[k]` go to
`ends[firsts[k]:lasts[k]]`. No route is longer than `cap`. With `counts`, a trip is worth 1 if it has a route.
Otherwise it pays its length, or the cap.
"""

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.compiled import inlined, kernel


@inlined
def _push(keys: FloatArray, nodes: IntArray, size: int, key: float, node: int) -> int:
    at = size
    while at and keys[(at - 1) >> 1] > key:
        keys[at], nodes[at] = keys[(at - 1) >> 1], nodes[(at - 1) >> 1]
        at = (at - 1) >> 1
    keys[at], nodes[at] = key, node
    return size + 1


@inlined
def _pop(keys: FloatArray, nodes: IntArray, size: int) -> int:
    """Drop the heap's first entry. Both arrays are made once for many searches, which heapq's list is not."""
    size, at = size - 1, 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and keys[child + 1] < keys[child]
        if keys[child] >= keys[size]:
            break
        keys[at], nodes[at], at = keys[child], nodes[child], child
    keys[at], nodes[at] = keys[size], nodes[size]
    return size


@kernel
def _grow(
    starts: IntArray,
    heads: IntArray,
    metric: FloatArray,
    most: float,
    lengths: FloatArray,
    cap: float,
    root: int,
    wanted: FloatArray,
    waiting: int,
    labels: FloatArray,
    distances: FloatArray,
    parents: IntArray,
    order: IntArray,
    keys: FloatArray,
    nodes: IntArray,
) -> int:
    """Grow a shortest-path tree by the metric, up to `most`, until `waiting` wanted nodes are in it.

    Returns its size. `labels` must be all infinite, and is left so. The same holds for `distances` outside
    the tree.
    """
    labels[root], distances[root], parents[root] = 0, 0, -1
    size, count = _push(keys, nodes, 0, 0.0, root), 0
    while size and waiting and keys[0] <= most:
        label, node = keys[0], nodes[0]
        size = _pop(keys, nodes, size)
        if label > labels[node]:
            continue
        order[count], labels[node] = node, -1
        count, waiting = count + 1, waiting - (wanted[node] > 0)
        for arc in range(starts[node], starts[node + 1]):
            head, further = heads[arc], label + metric[arc]
            if further < labels[head] and distances[node] + lengths[arc] <= cap:
                labels[head], distances[head], parents[head] = further, distances[node] + lengths[arc], arc
                size = _push(keys, nodes, size, further, head)
    for node in nodes[:size]:
        if labels[node] >= 0:
            labels[node] = distances[node] = np.inf
    for node in order[:count]:
        labels[node] = np.inf
    return count


@kernel
def trip_lengths(
    starts: IntArray,
    heads: IntArray,
    lengths: FloatArray,
    cap: float,
    roots: IntArray,
    firsts: IntArray,
    lasts: IntArray,
    ends: IntArray,
) -> FloatArray:
    """The length of each trip in turn, which is infinite beyond the cap."""
    count, found, done = len(starts) - 1, np.empty((lasts - firsts).sum()), 0
    wanted, labels, distances = np.zeros(count), np.full(count, np.inf), np.full(count, np.inf)
    parents, order = np.empty(count, dtype=np.int64), np.empty(count, dtype=np.int64)
    keys, nodes = np.empty(len(heads) + 1), np.empty(len(heads) + 1, dtype=np.int64)
    for at, root in enumerate(roots):
        own = ends[firsts[at] : lasts[at]]
        for end in own:
            wanted[end] = 1
        size = _grow(
            starts, heads, lengths, np.inf, lengths, cap, root, wanted, len(own),
            labels, distances, parents, order, keys, nodes,
        )  # fmt: skip
        for end in own:
            found[done], wanted[end] = distances[end], 0
            done += 1
        for node in order[:size]:
            distances[node] = np.inf
    return found


@inlined
def _climb(
    end: int,
    lengths: FloatArray,
    risks: FloatArray,
    delays: FloatArray,
    cap: float,
    rises: FloatArray,
    costs: FloatArray,
) -> float:
    """Choose among a trip's routes, from the shortest to the safest, and give the length that it starts with.

    Each route that it keeps gets a worth, which is paid if that route is hit: the extra length of the next
    route, or of the cap.
    """
    count, first, least = len(lengths), -1, cap
    for rung in range(count - 1, -1, -1):
        costs[rung], rises[rung] = np.inf, count
        for above in range(count, rung if lengths[rung, end] < np.inf else count, -1):
            if above == count or lengths[above, end] < np.inf:
                rise = max((cap if above == count else lengths[above, end]) - lengths[rung, end], 0)
                cost = min(rise * risks[rung, end], delays[rung, end]) if risks[rung, end] else 0.0
                cost += 0 if above == count else costs[above]
                if cost < costs[rung]:
                    costs[rung], rises[rung] = cost, above
        if lengths[rung, end] < np.inf and lengths[rung, end] + costs[rung] <= least * (1 + 1e-12):
            first, least = rung, lengths[rung, end] + costs[rung]
    kept = first
    for rung in range(count):
        above, rises[rung] = int(rises[rung]), 0
        if rung == kept:
            rises[rung], kept = (
                max((cap if above == count else lengths[above, end]) - lengths[rung, end], 0),
                above,
            )
    return cap if first < 0 else lengths[first, end]


@inlined
def _safest(
    end: int, lengths: FloatArray, risks: FloatArray, delays: FloatArray, beyond: float, rises: FloatArray
) -> float:
    """Choose the route that is likeliest to stay short of `beyond`. Give 1, or 0 if the trip is given up."""
    best, least = -1, 1.0
    for rung in range(len(lengths)):
        rises[rung] = 0
        if lengths[rung, end] < np.inf:
            risk = min(
                risks[rung, end],
                delays[rung, end] / (beyond - lengths[rung, end]) if beyond < np.inf else np.inf,
            )
            if risk < least:
                best, least = rung, risk
    if best >= 0:
        rises[best] = 1
    return 1.0 if best >= 0 else 0.0


@kernel
def plan_trips(
    starts: IntArray,
    heads: IntArray,
    tails: IntArray,
    lengths: FloatArray,
    metrics: FloatArray,
    most: float,
    chances: FloatArray,
    extras: FloatArray,
    all_or_nothing: bool,
    cap: float,
    beyond: float,
    counts: bool,
    roots: IntArray,
    firsts: IntArray,
    lasts: IntArray,
    ends: IntArray,
    amounts: FloatArray,
) -> tuple[FloatArray, IntArray, IntArray, FloatArray]:
    """Each root's value, and where its entries start among the arcs with their worths.

    Each root has a tree for each of the `metrics`, which lie one after another, up to the `most`. Losing
    an arc adds at most its entry of `extras` to a route.
    `all_or_nothing` says that each of those is 0 or infinite.
    """
    count, width = len(starts) - 1, len(heads)
    rungs = len(metrics) // width
    wanted, labels, distances = np.zeros(count), np.full(count, np.inf), np.full((rungs, count), np.inf)
    parents, orders = np.empty((rungs, count), dtype=np.int64), np.empty((rungs, count), dtype=np.int64)
    risks, delays, carried = np.zeros((rungs, count)), np.zeros((rungs, count)), np.zeros((rungs, count))
    keys, nodes, sizes = (
        np.empty(width + 1),
        np.empty(width + 1, dtype=np.int64),
        np.zeros(rungs, dtype=np.int64),
    )
    above, extra_above = np.empty_like(parents), np.empty_like(risks)
    rises, costs = np.empty(rungs), np.empty(rungs)
    values, places = np.zeros(len(roots)), np.zeros(len(roots) + 1, dtype=np.int64)
    listed, worths = [], []
    for at, root in enumerate(roots):
        for trip in range(firsts[at], lasts[at]):
            wanted[ends[trip]] = 1
        for rung in range(rungs):
            sizes[rung] = _grow(
                starts, heads, metrics[rung * width : (rung + 1) * width], most, lengths, cap,
                root, wanted, lasts[at] - firsts[at],
                labels, distances[rung], parents[rung], orders[rung], keys, nodes,
            )  # fmt: skip
            for node in orders[rung, 1 : sizes[rung]]:
                arc = parents[rung, node]
                above[rung, node], extra_above[rung, node] = tails[arc], extras[arc]
                chance = chances[arc] if extras[arc] > 0 else 0.0
                risks[rung, node] = risks[rung, tails[arc]] + chance
                delays[rung, node] = delays[rung, tails[arc]] + (chance * extras[arc] if chance else 0.0)
        for trip in range(firsts[at], lasts[at]):
            end, amount = ends[trip], amounts[trip]
            wanted[end] = 0
            if counts:
                values[at] += amount * _safest(end, distances, risks, delays, beyond, rises)
            else:
                values[at] += amount * _climb(end, distances, risks, delays, cap, rises, costs)
            for rung in range(rungs):
                node, rise, rate = end, rises[rung], 1 / (beyond - distances[rung, end]) if counts else 1.0
                if all_or_nothing:
                    carried[rung, node] += amount * rise
                while not all_or_nothing and rise and node != root:
                    carried[rung, node] += amount * min(rise, extra_above[rung, node] * rate)
                    node = above[rung, node]
        for rung in range(rungs):
            for node in orders[rung, : sizes[rung]][::-1]:
                arc, worth = parents[rung, node], carried[rung, node]
                if worth and arc >= 0:
                    carried[rung, tails[arc]] += worth if all_or_nothing else 0.0
                    if extras[arc] > 0:
                        listed.append(arc)
                        worths.append(worth)
                distances[rung, node], carried[rung, node] = np.inf, 0
        places[at + 1] = len(listed)
    return values, places, np.array(listed), np.array(worths)


@kernel
def add_untouched(
    places: IntArray, arcs: IntArray, worths: FloatArray, hot: BoolArray, sums: FloatArray
) -> BoolArray:
    """Say which roots use a `hot` arc, one that is attacked or at risk, and add up the others' worths."""
    touched = np.zeros(len(places) - 1, dtype=np.bool_)
    for at in range(len(touched)):
        for entry in range(places[at], places[at + 1]):
            touched[at] |= hot[arcs[entry]]
        for entry in range(places[at], places[at] if touched[at] else places[at + 1]):
            sums[arcs[entry]] += worths[entry]
    return touched


@kernel
def _route_again(
    starts: IntArray,
    heads: IntArray,
    in_starts: IntArray,
    in_arcs: IntArray,
    in_tails: IntArray,
    lengths: FloatArray,
    distances: FloatArray,
    affected: IntArray,
    is_affected: BoolArray,
    top: int,
    labels: FloatArray,
    keys: FloatArray,
    nodes: IntArray,
) -> float:
    """Label the affected nodes with how much further they now are, the least first.

    If they are the subtree below one `top`, no label is above that of the top. It stops there, and returns
    it.
    """
    size = 0
    for node in affected:
        for at in range(in_starts[node], in_starts[node + 1]):
            if not is_affected[in_tails[at]]:
                added = distances[in_tails[at]] + lengths[in_arcs[at]] - distances[node]
                labels[node] = min(labels[node], added)
        if labels[node] < np.inf:
            size = _push(keys, nodes, size, labels[node], node)
    while size:
        label, node = keys[0], nodes[0]
        if node == top:
            return float(label)
        size = _pop(keys, nodes, size)
        for arc in range(starts[node], starts[node + 1] if label == labels[node] else 0):
            head = heads[arc]
            added = label + max(distances[node] + lengths[arc] - distances[head], 0)
            if is_affected[head] and added < labels[head]:
                labels[head] = added
                size = _push(keys, nodes, size, added, head)
    return np.inf


@kernel
def add_losses(
    starts: IntArray,
    heads: IntArray,
    tails: IntArray,
    in_starts: IntArray,
    in_arcs: IntArray,
    lengths: FloatArray,
    attacked: FloatArray,
    cap: float,
    counts: bool,
    roots: IntArray,
    firsts: IntArray,
    lasts: IntArray,
    ends: IntArray,
    amounts: FloatArray,
    group_starts: IntArray,
    group_arcs: IntArray,
    arc_starts: IntArray,
    arc_groups: IntArray,
    losses: FloatArray,
) -> None:
    """Add what each group does to these roots' trips, by routing again only the subtrees below its arcs.

    An arc that is lost has its `attacked` length. Groups list their arcs, and arcs their groups.
    """
    count, now, in_tails = len(starts) - 1, lengths.copy(), tails[in_arcs]
    wanted, labels, distances = np.zeros(count), np.full(count, np.inf), np.full(count, np.inf)
    parents, order = np.empty(count, dtype=np.int64), np.empty(count, dtype=np.int64)
    keys, nodes = np.empty(len(heads) + count), np.empty(len(heads) + count, dtype=np.int64)
    # In the order of `walk`, each subtree is a run from its top's place on.
    walk, places, sizes = np.empty_like(order), np.empty_like(order), np.empty_like(order)
    below, affected = np.empty(count), np.empty_like(order)
    is_affected, done_for = np.zeros(count, dtype=np.bool_), np.full(len(losses), -1)
    for at, root in enumerate(roots):
        for trip in range(firsts[at], lasts[at]):
            wanted[ends[trip]] = amounts[trip]
        size = _grow(
            starts, heads, now, np.inf, now, cap, root, wanted, -1,
            labels, distances, parents, order, keys, nodes,
        )  # fmt: skip
        tree = order[:size]
        for node in tree:
            sizes[node], below[node] = 1, wanted[node]
        for node in tree[:0:-1]:
            above = tails[parents[node]]
            places[node] = sizes[above]
            sizes[above], below[above] = sizes[above] + sizes[node], below[above] + below[node]
        places[root] = 0
        for node in tree[1:]:
            places[node] += places[tails[parents[node]]]
            walk[places[node]] = node
        for used in tree[1:]:
            for group in arc_groups[arc_starts[parents[used]] : arc_starts[parents[used] + 1]]:
                if done_for[group] == at or not below[used]:
                    continue
                done_for[group], own = at, group_arcs[group_starts[group] : group_starts[group + 1]]
                cut_off = tops = 0
                for arc in own:
                    now[arc], top = attacked[arc], heads[arc]
                    if distances[top] < np.inf and parents[top] == arc:
                        tops += 1
                        for node in walk[places[top] : places[top] + sizes[top]]:
                            affected[cut_off] = node
                            cut_off, is_affected[node] = cut_off + (not is_affected[node]), True
                most = _route_again(
                    starts, heads, in_starts, in_arcs, in_tails, now, distances, affected[:cut_off],
                    is_affected, used if tops == 1 else -1, labels, keys, nodes,
                )  # fmt: skip
                for node in affected[:cut_off]:
                    added = min(labels[node], most)
                    if wanted[node] and not counts:
                        losses[group] += wanted[node] * min(added, cap - distances[node])
                    elif wanted[node] and (distances[node] + added > cap or added == np.inf):
                        losses[group] += wanted[node]
                    labels[node], is_affected[node] = np.inf, False
                for arc in own:
                    now[arc] = lengths[arc]
        for node in tree:
            distances[node] = np.inf
        for trip in range(firsts[at], lasts[at]):
            wanted[ends[trip]] = 0
