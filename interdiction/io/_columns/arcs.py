"""Arcs as links."""

from collections.abc import Sequence

import attrs
import numpy as np

from interdiction._reports.text import counted
from interdiction.arrays import IntArray
from interdiction.io._files.messages import Doubt, option
from interdiction.network import Network


def as_links(network: Network, lines: Sequence[int] | None, notes: list[str]) -> Network:
    """Make one link of each opposite pair with equal weight and cost, and one of every other arc."""
    return _merged(network, *_opposite_pairs(network), lines, notes)


def _merged(
    network: Network, earlier: IntArray, later: IntArray, lines: Sequence[int] | None, notes: list[str]
) -> Network:
    note = f"Arcs were read as links: {counted(len(earlier), 'opposite pair')} became one link each"
    note += f", and {counted(network.edge_count - 2 * len(earlier), 'other arc')} stayed apart."
    if not len(earlier):
        notes.append(note)
        return attrs.evolve(network, directed=False)

    prefix = ""
    labels: Sequence[object]
    if network.edge_ids is not None:
        labels = network.edge_ids
    elif lines is not None and (np.diff(lines) > 0).all():
        prefix, labels = "line ", lines
        note += " A link's id gives its lines in the file."
    else:
        prefix, labels = "arc ", range(1, network.edge_count + 1)
        note += " A link's id gives its arcs in the file, counted from 1."
    notes.append(note)
    partners = np.full(network.edge_count, -1)
    partners[earlier] = later
    kept = np.delete(np.arange(network.edge_count), later)
    return attrs.evolve(
        network,
        tails=network.tails[kept],
        heads=network.heads[kept],
        weights=network.weights[kept],
        costs=network.costs[kept],
        directed=False,
        edge_ids=tuple(
            f"{prefix}{labels[arc]}" + (f"+{labels[partner]}" if partner >= 0 else "")
            for arc, partner in zip(kept.tolist(), partners[kept].tolist(), strict=True)
        ),
    )


def from_rows(network: Network, lines: Sequence[int] | None, notes: list[str], *, merge: bool) -> Network:
    """Rows that do not say what they are stay one link each, unless all of them come in opposite pairs."""
    forward, backward = (network.tails < network.heads).sum(), (network.tails > network.heads).sum()
    if not merge and forward != backward:
        return network
    earlier, later = _opposite_pairs(network)
    pairs = len(earlier)
    if pairs > 1 and pairs == forward == backward:
        if merge:
            return _merged(network, earlier, later, lines, notes)
        remedy = f"To make one link of each pair, give {option('undirected')}."
        notes.append(Doubt(f"Every row has an opposite twin, and they count as parallel links. {remedy}"))
    elif pairs and merge:
        notes.append(
            f"Each row is a link, and so are both rows of {counted(pairs, 'opposite pair')}. "
            "If a pair is one link, delete one of its rows."
        )
    return network


def _opposite_pairs(network: Network) -> tuple[IntArray, IntArray]:
    """Among arcs that are alike, the k-th in one direction pairs with the k-th in the other."""
    tails, heads = network.tails, network.heads
    backward = tails > heads
    likeness = (network.costs, network.weights, np.maximum(tails, heads), np.minimum(tails, heads))
    order = np.lexsort((backward, *likeness))
    starts = np.arange(len(order)) == 0
    for values in likeness:
        starts[1:] |= values[order[1:]] != values[order[:-1]]
    group = np.cumsum(starts) - 1
    forward_count = np.bincount(group[~backward[order]], minlength=len(order))[group]
    rank = np.arange(len(order)) - np.flatnonzero(starts)[group]
    paired = np.flatnonzero(backward[order] & (rank < 2 * forward_count))
    one, other = order[paired], order[paired - forward_count[paired]]
    return np.minimum(one, other), np.maximum(one, other)
