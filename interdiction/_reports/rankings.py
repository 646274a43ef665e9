"""A ranking as a table."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from interdiction._reports.leads import lead_of_ranking
from interdiction._reports.numbers import rounded
from interdiction._reports.text import MOST_ROWS, Report, counted, plural, printable, with_unit
from interdiction.numeric import EPSILON

if TYPE_CHECKING:
    from interdiction.findings import RankingColumn
    from interdiction.ranking import Loss, Ranking


def starting_from(ranking: Ranking, baseline: str) -> str:
    """The value before any loss, in the problem's words."""
    name, baseline = printable(ranking.wording.value), with_unit(baseline, ranking.wording.unit)
    return f"from a value of {baseline}" if name == "value" else f"where the {name} is {baseline}"


def describe_ranking(ranking: Ranking, most_rows: int = MOST_ROWS) -> Report:
    """The worst losses, by name if the problem has a network."""
    losses = list(itertools.islice(ranking, most_rows))
    start, noun = rounded(ranking.baseline)[0], ranking.catalogue.select(ranking.edges[:1].tolist()).noun
    lines = [f"Single losses for {ranking.problem}, {starting_from(ranking, start)}:", ""]
    lines += [*_table(ranking, losses), ""]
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
    for each in ranking.findings:
        lines += [printable(each)] if isinstance(each, str) else _notable(ranking, each, most_rows)
    return Report(lines, ranking.wording.assumptions, lead_of_ranking(ranking))


def _notable(ranking: Ranking, column: RankingColumn, most_rows: int) -> list[str]:
    if not column.notable:
        return []
    places = {edge: place for place, edge in enumerate(ranking.edges.tolist())}
    losses = [ranking[places[edge]] for edge in column.notable[:most_rows] if edge in places]
    lines = ["", printable(column.heading), *_table(ranking, losses)]
    if more := len(column.notable) - len(losses):
        lines.append(f"  and {more:,} more" if losses else "  None of them was ranked in the time.")
    return [*lines, ""]


def _table(ranking: Ranking, losses: Sequence[Loss]) -> list[str]:
    if not losses:
        return []
    catalogue, positions = ranking.catalogue, [loss.index for loss in losses]

    def named(index: int | None) -> str:
        if index is None or ranking.items:
            return ""
        replacement = catalogue.select([index])
        # Its ends alone would not tell it from a parallel edge.
        return "".join(
            replacement.in_words() if edge.name else f"{edge.id or edge.index} ({edge.tail} - {edge.head})"
            for edge in replacement.edges
        )

    damages = rounded(*(loss.damage for loss in losses), noise=8 * EPSILON * abs(ranking.baseline))
    cut = "cuts" if ranking.items else "bridge"
    columns = {"damage": [cut if text == "infinite" else text for text in damages]}
    columns["replacement"] = [named(loss.replacement) for loss in losses]
    for each in ranking.findings:
        if not isinstance(each, str):
            columns[printable(each.name).replace("_", " ")] = _cells([each.values[at] for at in positions])
    return catalogue.select(positions).table(ranking.wording, columns)


def _cells(values: Sequence[float | str | None]) -> list[str]:
    numbers = iter(rounded(*(value for value in values if isinstance(value, int | float))))
    return [next(numbers) if isinstance(value, int | float) else value or "" for value in values]
