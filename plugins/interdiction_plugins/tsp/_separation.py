"""Inequalities that every closed walk obeys and a fractional one may not.

Each says that the borders of some vertex sets are crossed at least this many times in all.
"""

from collections.abc import Iterator

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.compiled import kernel
from interdiction_plugins.tsp._graph import Graph, pieces_of

NOISE = 1e-6
_COMB_MARGINS = (NOISE, 0.15, 0.3, 0.45)


def subtours(count: int, tails: IntArray, heads: IntArray, flow: FloatArray) -> BoolArray:
    """A row for each of some vertex sets whose border is crossed less than twice, if there is any."""
    piece, _ = pieces_of(count, tails, heads)
    if piece.any():
        return np.equal.outer(np.unique(piece), piece)
    # Shrinking the heavy edges gives fewer and better cuts, but may hide them all.
    for heavy in (flow >= 1 - NOISE, flow >= 2 - NOISE):
        labels, group = np.unique(pieces_of(count, tails[heavy], heads[heavy])[0], return_inverse=True)
        size = len(labels)
        between, sides = np.zeros((size, size)), np.zeros((size, size), dtype=np.bool_)
        np.add.at(between, (group[tails], group[heads]), flow)
        if found := _light_cuts((between + between.T).ravel(), size, sides.ravel()):
            break
    return sides[:found, group]


def clusters(graph: Graph) -> Iterator[BoolArray]:
    """Sets that the first solutions would leave too seldom: near pairs, and the pieces that Kruskal forms."""
    near, forest = graph.keeping(graph.near(2)), graph.keeping(graph.spanning[1])
    piece = np.arange(graph.count)
    for tail, head in zip(near.tails, near.heads, strict=True):
        yield (piece == tail) | (piece == head)
    for tail, head in zip(forest.tails[:-1], forest.heads[:-1], strict=True):
        piece[piece == piece[tail]] = piece[head]
        yield piece == piece[head]


def combs(count: int, tails: IntArray, heads: IntArray, flow: FloatArray) -> Iterator[tuple[BoolArray, int]]:
    """A handle with an odd number k of disjoint teeth, each half inside it, is crossed 3k + 1 times.

    The handles tried are the pieces of the fractional edges, and the teeth the heavy edges that leave them.
    """
    for margin in _COMB_MARGINS:
        heavy = flow >= 1 - margin
        fractional = (flow > margin) & ~heavy
        piece, _ = pieces_of(count, tails[fractional], heads[fractional])
        for label in np.flatnonzero(np.bincount(piece) >= 3):
            handle = piece == label
            teeth = heavy & (handle[tails] != handle[heads])
            handle |= np.bincount(np.append(tails[teeth], heads[teeth]), minlength=count) > 1
            teeth = heavy & (handle[tails] != handle[heads])
            ends, size = np.append(tails[teeth], heads[teeth]), int(teeth.sum())
            if size >= 3 and size % 2 and np.bincount(ends).max() == 1:
                sets = np.zeros((size + 1, count), dtype=np.bool_)
                sets[np.tile(np.arange(size), 2), ends] = True
                sets[size] = handle
                yield sets, 3 * size + 1


@kernel
def _light_cuts(between: FloatArray, count: int, sides: BoolArray) -> int:
    """Stoer and Wagner's phases. The minimum cut is among theirs, and all the light ones are kept."""
    group, pull = np.empty(count, dtype=np.int64), np.empty(count)
    for vertex in range(count):
        group[vertex] = vertex
    left, found = group.copy(), 0
    for size in range(count, 1, -1):
        for at in range(size):
            pull[left[at]] = 0
        for done in range(1, size):
            row, best = left[done - 1] * count, done
            for at in range(done, size):
                pull[left[at]] += between[row + left[at]]
                if pull[left[at]] > pull[left[best]]:
                    best = at
            left[done], left[best] = left[best], left[done]
        kept, last = left[size - 2], left[size - 1]
        for vertex in range(count):
            sides[found * count + vertex] = group[vertex] == last
            if group[vertex] == last:
                group[vertex] = kept
            between[kept * count + vertex] += between[last * count + vertex]
            between[vertex * count + kept] = between[kept * count + vertex]
        found += pull[last] < 2 - 1000 * NOISE
    return found
