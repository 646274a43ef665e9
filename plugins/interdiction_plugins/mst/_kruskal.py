"""Kruskal's method, in batches so that a dense network is left early and a large one is never copied."""

from collections.abc import Iterator

import numpy as np

from interdiction import Network
from interdiction.arrays import FloatArray, IntArray
from interdiction_plugins.mst._sweeps import joins

LEAST_BATCH, _LARGEST_BATCH = 4096, 2**21


def by_weight(weights: FloatArray) -> IntArray:
    """A stable order of weights that are not negative."""
    if len(weights) < LEAST_BATCH:
        return weights.argsort(kind="stable")
    # numpy sorts integers many times faster than it orders doubles, so the position rides in the last bits.
    last_bits = (1 << len(weights).bit_length()) - 1
    order = (weights + 0.0).view(np.int64)
    order &= ~last_bits
    order |= np.arange(len(weights))
    order.sort()
    order &= last_bits
    nearly = weights[order]
    return order if (nearly[:-1] <= nearly[1:]).all() else order[nearly.argsort(kind="stable")]


def successive_forests(network: Network, order: IntArray, count: int, size: int) -> list[IntArray]:
    """The forest that `order` builds, that of the remaining edges, and so on. A spanning one has `size`."""
    parents = [np.arange(network.vertex_count) for _ in range(count)]
    forests, missing = [[order[:0]] for _ in range(count)], size
    for batch in _batches(order, 2 * count * size):
        edges, tails, heads = batch, network.tails[batch], network.heads[batch]
        # Ends that the last forest joins are joined in all the forests.
        left = parents[-1][tails] != parents[-1][heads] if count > 1 else slice(None)
        for forest, joined in zip(forests, parents, strict=True):
            edges, tails, heads = edges[left], tails[left], heads[left]
            taken = joins(joined, tails, heads)
            forest.append(edges[taken])
            left = ~taken
        missing -= len(forests[-1][-1])
        if not missing:
            break
    return [np.concatenate(forest) for forest in forests]


def _batches(order: IntArray, first: int) -> Iterator[IntArray]:
    start = 0
    while start < len(order):
        end = start + min(max(first, start, LEAST_BATCH), _LARGEST_BATCH)
        yield order[start:end]
        start = end
