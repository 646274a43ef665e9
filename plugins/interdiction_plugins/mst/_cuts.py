"""Affordable cuts, by contraction. igraph's `mincut` needs many seconds for 50,000 edges."""

from collections.abc import Callable

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction_plugins.mst._sweeps import contractions, least_vertices


class UndecidedError(Exception):
    """The search stopped before it was known whether there is an affordable cut."""


def affordable_cut(
    vertex_count: int,
    tails: IntArray,
    heads: IntArray,
    costs: FloatArray,
    budget: float,
    *,
    cheapest: bool,
    stop: Callable[[], bool],
) -> IntArray | None:
    """A cut within the budget, as positions in these arrays, or None. Costs are whole numbers.

    A graph that is in pieces has the empty cut. Each round tries every vertex as one side of the cut, and
    then merges the vertices that no cheaper cut can separate.
    """
    if least_vertices(vertex_count, tails, heads).any():
        return tails[:0]
    side: BoolArray | None = None
    to_beat = budget + 1
    groups = np.arange(vertex_count)
    count, ones, others, prices = vertex_count, tails, heads, costs
    while count > 1 and to_beat > 0:
        ones, others, prices = _simplified(count, ones, others, prices, to_beat)
        degrees = np.bincount(ones, prices, count)
        if degrees.min() < to_beat:
            side, to_beat = groups == degrees.argmin(), float(degrees.min())
        if side is not None and (not cheapest or stop()):
            break
        if stop():
            raise UndecidedError
        merged = _merged(ones, others, prices, degrees, to_beat)
        numbers = (np.cumsum(merged == np.arange(count)) - 1)[merged]
        count, groups = int(numbers.max()) + 1, numbers[groups]
        ones, others, prices = (column[ones < others] for column in (numbers[ones], numbers[others], prices))
    return None if side is None else np.flatnonzero(side[tails] != side[heads])


def _simplified(
    count: int, ones: IntArray, others: IntArray, costs: FloatArray, cap: float
) -> tuple[IntArray, IntArray, FloatArray]:
    """Both directions of each pair of neighbours, sorted, with the cost of all edges between the two."""
    apart = ones != others
    ones, others, costs = ones[apart], others[apart], np.minimum(costs[apart], cap)
    pairs, which = np.unique(np.append(ones * count + others, others * count + ones), return_inverse=True)
    return pairs // count, pairs % count, np.minimum(np.bincount(which, np.append(costs, costs)), cap)


def _merged(
    ones: IntArray, others: IntArray, costs: FloatArray, degrees: FloatArray, to_beat: float
) -> IntArray:
    count = len(degrees)
    merged = contractions(np.searchsorted(ones, np.arange(count + 1)), others, costs, to_beat)
    # The scan gains little on rings. But a vertex with half its cost on one edge may as well follow that
    # neighbour (Padberg and Rinaldi, 1990), provided that the scan merged it with no other, and the
    # neighbour itself follows none.
    alone = np.bincount(merged, minlength=count)[merged] == 1
    follows = np.random.default_rng(count).random(count) < 0.5
    heavy = (2 * costs >= degrees[ones]) & alone[ones] & follows[ones] & ~follows[others]
    merged[ones[heavy]] = merged[others[heavy]]
    least = np.full(count, count)
    np.minimum.at(least, merged, np.arange(count))
    return least[merged]
