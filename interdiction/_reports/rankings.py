"""A ranking as a table."""

from __future__ import annotations

import itertools
import math
from typing import TYPE_CHECKING

from interdiction._reports.numbers import rounded
from interdiction._reports.text import MOST_ROWS, Report, counted, plural, printable
from interdiction.numeric import EPSILON

if TYPE_CHECKING:
    from interdiction.ranking import Ranking


def starting_from(ranking: Ranking, baseline: str) -> str:
    """The value before any loss, in the problem's words."""
    name = printable(ranking.wording.value)
    return f"from a value of {baseline}" if name == "value" else f"where the {name} is {baseline}"


def describe_ranking(ranking: Ranking, most_rows: int = MOST_ROWS) -> Report:
    """The worst losses, by name if the problem has a network."""
    catalogue = ranking.catalogue
    losses = list(itertools.islice(ranking, most_rows))

    def named(index: int | None) -> str:
        if index is None or ranking.items:
            return ""
        edges = catalogue.select([index]).edges
        return "".join(f"{edge.id or edge.index} ({edge.tail} - {edge.head})" for edge in edges)

    damages = rounded(*(loss.damage for loss in losses), noise=8 * EPSILON * abs(ranking.baseline))
    cut = "cuts" if ranking.items else "bridge"
    damages = [cut if text == "infinite" else text for text in damages]
    worst = catalogue.select([loss.index for loss in losses])
    start = rounded(ranking.baseline)[0]
    noun = worst.noun
    lines = [f"Single losses for {ranking.problem}, {starting_from(ranking, start)}:", ""]
    replacements = [named(loss.replacement) for loss in losses]
    lines += worst.table(ranking.wording.weight, damage=damages, replacement=replacements)
    lines.append("")
    if len(losses) < len(ranking):
        lines.append(
            f"These are the first {len(losses):,} of {len(ranking):,}. "
            "--top lists more, and --output (write_result) saves all."
        )
    if bridges := int((ranking.damages == math.inf).sum()):
        count = counted(bridges, "bridge" if noun == "edge" else noun)
        lines.append(f"The network has {count}, whose loss alone cuts it.")
    if helpful := int((ranking.damages < 0).sum()):
        lines.append(f"Losses that help the operator come last, with a negative damage: {helpful:,}.")
    if not ranking.complete:
        lines.append(f"Some {plural(noun)} were not tried, and are missing. Give a longer --time-limit.")
    if not ranking.exact:
        lines.append("The operator was not solved exactly, so the damages are estimates.")
    lines.append(
        f"{plural(noun).capitalize()} lost together can do far more damage than these suggest. "
        "To find them, use solve."
    )
    return Report(lines)
