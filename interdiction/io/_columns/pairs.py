"""Which arcs are each other's opposites."""

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.network import Network

# A street's two directions are summed in opposite orders, so their last digits differ.
ROUNDING = 1e-9


def opposed(network: Network, among: BoolArray | None = None) -> BoolArray:
    """Those of the arcs `among` that have another of them in the opposite direction."""
    routes = _routes(network)
    forward, backward = network.tails < network.heads, network.tails > network.heads
    if among is not None:
        forward, backward = forward & among, backward & among
    there, back = np.sort(routes[forward]), np.sort(routes[backward])
    if not len(there) or not len(back):
        return np.zeros(len(routes), dtype=np.bool_)
    shared = back[there[np.searchsorted(there, back).clip(max=len(there) - 1)] == back]
    if not len(shared):
        return np.zeros(len(routes), dtype=np.bool_)
    found = shared[np.searchsorted(shared, routes).clip(max=len(shared) - 1)] == routes
    return np.asarray(found & (forward | backward))


def opposite_pairs(
    network: Network, among: BoolArray | None = None, tolerance: float = ROUNDING
) -> tuple[IntArray, IntArray]:
    """The earlier and later arc of each pair. Among equal arcs, the k-th in each direction pair up."""
    arcs = np.flatnonzero(opposed(network, among))
    backward = network.tails[arcs] > network.heads[arcs]
    likeness = _routes(network)[arcs]
    for values in (network.weights, network.costs):
        likeness = _split(likeness, values[arcs], tolerance)
    order = np.lexsort((backward, likeness))
    group = likeness[order]
    forward_count = np.bincount(group[~backward[order]], minlength=len(order))[group]
    rank = np.arange(len(order)) - np.searchsorted(group, group)
    paired = np.flatnonzero(backward[order] & (rank < 2 * forward_count))
    one, other = arcs[order[paired]], arcs[order[paired - forward_count[paired]]]
    return np.minimum(one, other), np.maximum(one, other)


def _routes(network: Network) -> IntArray:
    tails, heads = network.tails, network.heads
    return np.asarray(np.minimum(tails, heads) * network.vertex_count + np.maximum(tails, heads))


def _split(groups: IntArray, values: FloatArray, tolerance: float) -> IntArray:
    """The groups, parted wherever their values differ, and numbered from 0."""
    order = np.lexsort((values, groups))
    low, high = values[order[:-1]], values[order[1:]]
    # Whole numbers carry no rounding, however large they are.
    whole = (low == np.rint(low)) & (high == np.rint(high)) & (tolerance <= ROUNDING)
    apart = np.where(whole, high > low, high > low * (1 + tolerance))
    parts = np.zeros(len(order), dtype=np.int64)
    parts[order[1:]] = np.cumsum(apart | (groups[order[1:]] != groups[order[:-1]]))
    return parts
