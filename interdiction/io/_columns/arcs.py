"""Arcs as links."""

from collections.abc import Sequence

import attrs
import numpy as np

from interdiction._data.columns import Columns, cells_of
from interdiction._reports.text import counted
from interdiction.arrays import BoolArray, IntArray
from interdiction.io._columns.pairs import opposed, opposite_pairs
from interdiction.io._files.messages import Doubt, option, quoted
from interdiction.network import Network

# Opposite arcs this close may be one link that was measured twice.
_NEAR = 1e-3


def as_links(
    network: Network,
    line_numbers: Sequence[int] | None,
    notes: list[str],
    *,
    among: BoolArray | None = None,
    streets: bool = False,
) -> Network:
    """Merge each equal pair of opposite arcs `among` these into a link. Every other arc is its own link.

    With `streets`, the file says that such pairs are one, so a small difference does not part them.
    """
    left = np.ones(network.edge_count, dtype=np.bool_) if among is None else among.copy()
    earlier, later = opposite_pairs(network, left)
    left[earlier] = left[later] = False
    near = opposite_pairs(network, left, _NEAR)
    doubtful = near[0]
    if streets:
        earlier, later = np.append(earlier, near[0]), np.append(later, near[1])
        left[earlier] = left[later] = False
        doubtful = np.flatnonzero(opposed(network, left))
    merged = _merged(network, earlier, later, line_numbers, notes)
    if len(doubtful):
        edge = network.edge(doubtful[0])
        notes.append(
            Doubt(
                f"Some opposite arcs, as between {quoted(edge.tail)} and {quoted(edge.head)}, differ in "
                "weight or cost, and so are parallel links. If they are one, give both the same."
            )
        )
    return merged


def _merged(
    network: Network, earlier: IntArray, later: IntArray, line_numbers: Sequence[int] | None, notes: list[str]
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
    elif line_numbers is not None and (np.diff(line_numbers) > 0).all():
        prefix, labels = "line ", line_numbers
        note += " A link's id gives its lines in the file."
    else:
        prefix, labels = "arc ", range(1, network.edge_count + 1)
        note += " A link's id gives its arcs in the file, counted from 1."
    notes.append(note)
    partners = np.full(network.edge_count, -1)
    partners[earlier] = later
    kept = np.delete(np.arange(network.edge_count), later)
    twins = partners[kept]
    return attrs.evolve(
        network,
        tails=network.tails[kept],
        heads=network.heads[kept],
        weights=network.weights[kept],
        costs=network.costs[kept],
        directed=False,
        edge_data=Columns(
            {
                name: attrs.evolve(cells, rows=kept, twins=twins)
                for name, cells in cells_of(network.edge_data).items()
            }
        ),
        edge_ids=tuple(
            f"{prefix}{labels[arc]}" + (f"+{labels[partner]}" if partner >= 0 else "")
            for arc, partner in zip(kept.tolist(), twins.tolist(), strict=True)
        ),
    )


def from_rows(
    network: Network, line_numbers: Sequence[int] | None, notes: list[str], *, merge: bool
) -> Network:
    """Rows that do not say what they are stay one link each, unless all of them come in opposite pairs."""
    forward, backward = (network.tails < network.heads).sum(), (network.tails > network.heads).sum()
    earlier, later = opposite_pairs(network)
    pairs = len(earlier)
    if pairs > 1 and pairs == forward == backward:
        if merge:
            return _merged(network, earlier, later, line_numbers, notes)
        remedy = f"To make one link of each pair, give {option('undirected')}."
        notes.append(Doubt(f"Every row has an opposite twin, and they count as parallel links. {remedy}"))
    elif pairs:
        note = (
            f"Each row is a link, and so are both rows of {counted(pairs, 'opposite pair')}. "
            f"If the rows are arcs, give {option('directed')}. "
            "If a pair is one link, give --merge-opposite (merge_opposite=True)."
        )
        # A few such pairs are usual among parallel lines. Many suggest a table of arcs.
        are_many = pairs > 1 and 10 * pairs >= network.edge_count
        notes.append(Doubt(note) if are_many else note)
    return network


def turned(network: Network, backward: BoolArray | None) -> Network:
    """With the rows that run backward, if any, turned round."""
    if backward is None:
        return network
    tails, heads = np.where(backward, (network.heads, network.tails), (network.tails, network.heads))
    return attrs.evolve(network, tails=tails, heads=heads)
