"""The compiled search for a shortest path. igraph's takes longer to be given the lengths than this to run."""

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import kernel


@kernel
def a_star(
    starts: IntArray,
    heads: IntArray,
    edges: IntArray,
    lengths: FloatArray,
    ahead: FloatArray,
    source: int,
    sink: int,
    most: float,
) -> tuple[FloatArray, IntArray]:
    """The distances from the source, and the edges of a shortest path to the sink if it is within `most`.

    The arcs of vertex v lie from `starts[v]` on. No path from v to the sink is shorter than `ahead[v]`.
    """
    distances = np.empty(len(ahead))
    for vertex in range(len(ahead)):
        distances[vertex] = np.inf
    came_by, came_from = np.empty(len(ahead), dtype=np.int64), np.empty(len(ahead), dtype=np.int64)
    # A heap of vertices. Each is settled once, so each arc adds at most one entry.
    keys, queued = np.empty(len(heads) + 2), np.empty(len(heads) + 2, dtype=np.int64)
    settled = np.zeros(len(ahead), dtype=np.int64)
    distances[source], keys[1], queued[1], size = 0.0, 0.0, source, 1
    while size and queued[1] != sink:
        vertex, place = queued[1], 1
        size -= 1
        while 2 * place <= size:
            child = 2 * place + (2 * place < size and keys[2 * place + 1] < keys[2 * place])
            if keys[child] >= keys[size + 1]:
                break
            keys[place], queued[place], place = keys[child], queued[child], child
        keys[place], queued[place] = keys[size + 1], queued[size + 1]
        if settled[vertex]:
            continue
        settled[vertex] = 1
        for arc in range(starts[vertex], starts[vertex + 1]):
            head, distance = heads[arc], distances[vertex] + lengths[edges[arc]]
            key = distance + ahead[head]
            if distance < distances[head] and not settled[head] and key <= most and key < np.inf:
                distances[head], came_by[head], came_from[head] = distance, edges[arc], vertex
                size += 1
                place = size
                while place > 1 and keys[place >> 1] > key:
                    keys[place], queued[place], place = keys[place >> 1], queued[place >> 1], place >> 1
                keys[place], queued[place] = key, head
    first, vertex = len(queued), sink if size else source
    while vertex != source:
        first -= 1
        queued[first], vertex = came_by[vertex], came_from[vertex]
    return distances, queued[first:].copy()
