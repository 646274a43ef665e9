"""The compiled step of splitting a minor into independent parts.

Two free edges interact only if, at some level, they share a circuit once the edges that stay are contracted.
The circuits that Kruskal's method closes link all such pairs.
"""

import numpy as np

from interdiction.arrays import IntArray
from interdiction.compiled import kernel


@kernel
def linked_edges(
    vertex_count: int, tails: IntArray, heads: IntArray, order: IntArray, free_count: int
) -> IntArray:
    """A label for each of the first edges, which are the free ones."""
    above, upward = np.empty(vertex_count, dtype=np.int64), np.empty(vertex_count, dtype=np.int64)
    labels = np.empty(free_count, dtype=np.int64)
    for vertex in range(vertex_count):
        above[vertex] = upward[vertex] = -1
    for edge in range(free_count):
        labels[edge] = edge
    for edge in order:
        # Make the tail the root of its tree. The way up from the head is then the circuit, if there is one.
        vertex, parent, by = tails[edge], -1, -1
        while vertex >= 0:
            above[vertex], upward[vertex], parent, by, vertex = (
                parent,
                by,
                vertex,
                upward[vertex],
                above[vertex],
            )
        vertex = heads[edge]
        while above[vertex] >= 0:
            vertex = above[vertex]
        if vertex != tails[edge]:
            above[tails[edge]], upward[tails[edge]] = heads[edge], edge
            continue
        vertex, member, label = heads[edge], edge, -1
        while member >= 0:
            if member < free_count:
                while labels[member] != member:
                    labels[member] = labels[labels[member]]
                    member = labels[member]
                label = member if label < 0 else label
                labels[member] = label
            member, vertex = (upward[vertex], above[vertex]) if above[vertex] >= 0 else (-1, -1)
    for edge in range(free_count):
        while labels[labels[edge]] != labels[edge]:
            labels[edge] = labels[labels[edge]]
    return labels
