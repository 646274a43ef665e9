"""What a removal cuts off from the rest of a network."""

import numpy as np

from interdiction.arrays import BoolArray, IntArray
from interdiction.network import Network
from interdiction.problem import NetworkProblem


def cut_off(problem: NetworkProblem, removed: IntArray) -> list[IntArray]:
    """The vertices outside the largest part that is left of their piece, by parts, largest first.

    Among arcs, so are those that can no longer go there and back, or else those that the source has lost.
    """
    if not len(removed) or problem.edges_stay:
        return []
    network = problem.network
    tails, heads = np.delete(network.tails, removed), np.delete(network.heads, removed)
    part = _joined(np.arange(network.vertex_count), tails, heads)
    lost = _outside_largest(_joined(part, network.tails[removed], network.heads[removed]), part)
    if network.directed:
        lost = _lost_one_way(network, removed, lost, getattr(problem, "source", None))
        inside = lost[tails] & lost[heads]
        part = _joined(np.arange(network.vertex_count), tails[inside], heads[inside])
    vertices = np.flatnonzero(lost)
    vertices = vertices[np.argsort(part[vertices], kind="stable")]
    parts = np.split(vertices, np.flatnonzero(np.diff(part[vertices])) + 1)
    return sorted(parts, key=len, reverse=True) if len(vertices) else []


def _joined(labels: IntArray, tails: IntArray, heads: IntArray) -> IntArray:
    """Each vertex's least companion once these edges join the parts. By numpy, so that nothing is loaded."""
    labels = labels.copy()
    while (apart := labels[tails] != labels[heads]).any():
        tails, heads = labels[tails[apart]], labels[heads[apart]]
        np.minimum.at(labels, np.maximum(tails, heads), np.minimum(tails, heads))
        while not np.array_equal(above := labels[labels], labels):
            labels = above
    return labels


def _outside_largest(piece: IntArray, part: IntArray) -> BoolArray:
    if np.array_equal(piece, part):
        return np.zeros(len(part), dtype=np.bool_)
    by_size = np.argsort(-np.bincount(part)[part], kind="stable")
    pieces, firsts = np.unique(piece[by_size], return_index=True)
    return np.asarray(part != part[by_size[firsts]][np.searchsorted(pieces, piece)])


def _lost_one_way(network: Network, removed: IntArray, lost: BoolArray, source: object) -> BoolArray:
    tails, heads, edges = network.arcs()
    before, count = network.graph, network.edge_count
    if len(edges) > count:
        before = before.copy()
        before.add_edges(zip(tails[count:].tolist(), heads[count:].tolist(), strict=True))
    after = before.copy()
    after.delete_edges(np.flatnonzero(np.isin(edges, removed)).tolist())
    lost = lost | _outside_largest(
        *(np.array(graph.connected_components().membership) for graph in (before, after))
    )
    if not lost.any() and isinstance(source, str) and source in network.vertices:
        lost[before.subcomponent(network.vertex(source), mode="out")] = True
        lost[after.subcomponent(network.vertex(source), mode="out")] = False
    return lost
