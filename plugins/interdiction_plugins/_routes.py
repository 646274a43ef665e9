"""The ways that can be taken from a source, which paths and flows share."""

from __future__ import annotations

from typing import TYPE_CHECKING

import attrs

from interdiction import InputError, Network, Terminals
from interdiction.arrays import FloatArray, IntArray

if TYPE_CHECKING:
    import igraph


@attrs.frozen(eq=False)
class Arcs:
    """A link is two arcs with one of the `edges`. None leaves a zone other than the source."""

    vertex_count: int
    tails: IntArray
    heads: IntArray
    edges: IntArray
    weights: FloatArray

    @classmethod
    def of(cls, network: Network, source: int) -> Arcs:
        tails, heads, edges = network.arcs()
        usable = tails != heads
        if network.zones is not None:
            usable &= ~network.zones[tails] | (tails == source)
        return cls(
            network.vertex_count, tails[usable], heads[usable], edges[usable], network.arc_weights()[usable]
        )

    def graph(self) -> igraph.Graph:
        import igraph

        graph = igraph.Graph(n=self.vertex_count, directed=True)
        graph.add_edges(zip(self.tails.tolist(), self.heads.tolist(), strict=True))
        return graph


def source_and_sink(source: int, sink: int) -> list[Terminals]:
    """Neither is ever taken."""
    return [
        Terminals("source", [source], protected=True, anchor="start"),
        Terminals("sink", [sink], protected=True),
    ]


def check_ends(network: Network, source: str, sink: str) -> None:
    """Refuse a source and a sink that no path joins."""
    start, end = network.vertex(source), network.vertex(sink)
    if start == end:
        raise InputError(f"The source and the sink are both {source!r}. Choose two vertices.")
    is_plain = network.zones is None and network.two_way is None
    if end in (network.graph if is_plain else Arcs.of(network, start).graph()).subcomponent(
        start, mode="out"
    ):
        return
    if end not in network.graph.subcomponent(start, mode="all"):
        remedy = "They lie in different pieces of the network. Choose two vertices of one piece."
    elif end in Arcs.of(attrs.evolve(network, zones=None), start).graph().subcomponent(start, mode="out"):
        remedy = "Every route passes through a zone, which the file forbids. Choose other vertices."
    else:
        remedy = "There is one if arcs run both ways: pass --undirected (directed=False to read)."
    raise InputError(f"No path leads from {source!r} to {sink!r}. {remedy}")
