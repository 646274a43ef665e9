"""A ranking as a table."""

from __future__ import annotations

import itertools
import math
from typing import TYPE_CHECKING

import attrs

from interdiction._reports.numbers import rounded
from interdiction._reports.results import MOST_ROWS, edge_table, item_table
from interdiction._reports.text import counted, plural, printable, table
from interdiction.numeric import EPSILON

if TYPE_CHECKING:
    from interdiction.network import Edge
    from interdiction.ranking import Ranking


def ranked_edge(ranking: Ranking, index: int) -> Edge:
    """The edge, with the weight that the operator sees."""
    assert ranking.network is not None
    edge, capacities = ranking.network.edge(index), ranking.capacities
    return edge if capacities is None else attrs.evolve(edge, weight=float(capacities[index]))


def describe_ranking(ranking: Ranking, most_rows: int = MOST_ROWS) -> str:
    """The worst losses, by name if the problem has a network."""
    network, losses = ranking.network, list(itertools.islice(ranking, most_rows))

    def named(index: int | None) -> str:
        edge = None if index is None or network is None else network.edge(index)
        return "" if edge is None else f"{edge.id or edge.index} ({edge.tail} - {edge.head})"

    damages = rounded(*(loss.damage for loss in losses), noise=8 * EPSILON * abs(ranking.baseline))
    cut = "cuts" if ranking.items else "bridge"
    damages = [cut if text == "infinite" else text for text in damages]
    lines = [f"Single losses for {ranking.problem}, from a value of {rounded(ranking.baseline)[0]}:", ""]
    noun = ranking.item_noun or ("item" if network is None else "edge")
    if ranking.items:
        lines += item_table([ranking.items[loss.index] for loss in losses], noun, damage=damages)
    elif network is None:
        lines += table((noun, "damage"), zip((str(loss.index) for loss in losses), damages, strict=True))
    else:
        edges = [ranked_edge(ranking, loss.index) for loss in losses]
        weight = printable(ranking.wording.weight)
        lines += edge_table(
            edges, weight, damage=damages, replacement=[named(loss.replacement) for loss in losses]
        )
    lines.append("")
    if len(losses) < len(ranking):
        lines.append(
            f"These are the first {len(losses):,} of {len(ranking):,}. "
            "--top lists more, and --output (write_result) saves all."
        )
    if bridges := int((ranking.damages == math.inf).sum()):
        count = counted(bridges, "bridge" if noun == "edge" else noun)
        lines.append(f"The network has {count}, whose loss alone cuts it.")
    if not ranking.complete:
        lines.append(f"Some {plural(noun)} were not tried, and are missing. Give a longer --time-limit.")
    if not ranking.exact:
        lines.append("The operator was not solved exactly, so the damages are estimates.")
    lines.append(
        f"{plural(noun).capitalize()} lost together can do far more damage than these suggest. "
        "To find them, use solve."
    )
    return "\n".join(lines)
