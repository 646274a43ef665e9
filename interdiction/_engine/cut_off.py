"""What a removal cuts off from the rest of a network."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from interdiction.arrays import BoolArray, IntArray
from interdiction.findings import Terminals
from interdiction.network import Network
from interdiction.problem import NetworkProblem

if TYPE_CHECKING:
    import igraph


def cut_off(problem: NetworkProblem, removed: IntArray) -> list[IntArray]:
    """The vertices that the removal cuts off, grouped into connected parts, largest first.

    The main part of each piece is its largest, or the largest with an anchored terminal. The others are cut
    off. Among arcs, so is a vertex that can no longer go to the main part and back. If neither rule finds any
    vertex, those that have lost their route from or to the anchored terminals are cut off.
    """
    if not len(removed) or problem.edges_stay:
        return []
    network = problem.network
    tails, heads = np.delete(network.tails, removed), np.delete(network.heads, removed)
    part = _joined(np.arange(network.vertex_count), tails, heads)
    roles = [role for role in problem.terminal_roles() if role.anchor is not None]
    lost = _outside_largest(_joined(part, network.tails[removed], network.heads[removed]), part, roles)
    if network.directed:
        lost = _lost_one_way(network, removed, lost, roles)
        inside = lost[tails] & lost[heads]
        part = _joined(np.arange(network.vertex_count), tails[inside], heads[inside])
    vertices = np.flatnonzero(lost)
    vertices = vertices[np.argsort(part[vertices], kind="stable")]
    parts = np.split(vertices, np.flatnonzero(np.diff(part[vertices])) + 1)
    return sorted(parts, key=len, reverse=True) if len(vertices) else []


def _joined(labels: IntArray, tails: IntArray, heads: IntArray) -> IntArray:
    """For each vertex, the least label in its part once these edges are added. It avoids loading igraph."""
    labels = labels.copy()
    while (apart := labels[tails] != labels[heads]).any():
        tails, heads = labels[tails[apart]], labels[heads[apart]]
        np.minimum.at(labels, np.maximum(tails, heads), np.minimum(tails, heads))
        while not np.array_equal(above := labels[labels], labels):
            labels = above
    return labels


def _outside_largest(piece: IntArray, part: IntArray, roles: Sequence[Terminals]) -> BoolArray:
    if np.array_equal(piece, part):
        return np.zeros(len(part), dtype=np.bool_)
    is_anchored = np.isin(part, np.concatenate([part[:0], *(part[role.vertices] for role in roles)]))
    by_size = np.lexsort((-np.bincount(part)[part], ~is_anchored))
    pieces, firsts = np.unique(piece[by_size], return_index=True)
    return np.asarray(part != part[by_size[firsts]][np.searchsorted(pieces, piece)])


def _lost_one_way(
    network: Network, removed: IntArray, lost: BoolArray, roles: Sequence[Terminals]
) -> BoolArray:
    tails, heads, edges = network.arcs()
    before, count = network.graph, network.edge_count
    if len(edges) > count:
        before = before.copy()
        before.add_edges(zip(tails[count:].tolist(), heads[count:].tolist(), strict=True))
    after = before.copy()
    after.delete_edges(np.flatnonzero(np.isin(edges, removed)).tolist())
    piece, part = (np.array(graph.connected_components().membership) for graph in (before, after))
    lost = lost | _outside_largest(piece, part, roles)
    if not lost.any():
        for role in roles:
            lost |= _linked(before, role) & ~_linked(after, role)
    return lost


def _linked(graph: igraph.Graph, role: Terminals) -> BoolArray:
    linked = np.zeros(graph.vcount(), dtype=np.bool_)
    for vertex in role.vertices.tolist():
        if not linked[vertex]:
            linked[graph.subcomponent(vertex, mode="out" if role.anchor == "start" else "in")] = True
    return linked
