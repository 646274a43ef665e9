"""Checks of the fields that several problems have."""

from interdiction import InputError, Network
from interdiction.numeric import amount


def as_penalty(value: float | None) -> float | None:
    return None if value is None else amount(value, "The penalty")


def check_ends(network: Network, source: str, sink: str) -> None:
    """Refuse a source and a sink that no path joins."""
    start, end = network.vertex(source), network.vertex(sink)
    if start == end:
        raise InputError(f"The source and the sink are both {source!r}. Choose two vertices.")
    if end not in network.graph.subcomponent(start, mode="out"):
        remedy = (
            "There is one if arcs run both ways: pass --undirected (directed=False to read)."
            if end in network.graph.subcomponent(start, mode="all")
            else "They lie in different pieces of the network. Choose two vertices of one piece."
        )
        raise InputError(f"No path leads from {source!r} to {sink!r}. {remedy}")
