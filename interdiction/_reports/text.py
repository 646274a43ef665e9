"""Plain text for people."""

import html
import itertools
import re
from collections.abc import Collection, Iterable, Sequence
from typing import Literal, TypeAlias

import attrs

MOST_ROWS = 50
# What a row is about: an edge or another item by its position, or a vertex by its name.
Place: TypeAlias = tuple[Literal["edge", "item"], int] | tuple[Literal["vertex"], str]


def printable(text: str) -> str:
    """The text with its control codes written out, so that a name cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else char.encode("unicode_escape").decode() for char in text)


def counted(count: int, noun: str) -> str:
    """Such as "1 edge" or "1,200 edges"."""
    return f"{count:,} {noun if count == 1 else plural(noun)}"


def plural(noun: str) -> str:
    """By the regular rules, and for a vertex."""
    for ending, instead in (("vertex$", "vertices"), ("([^aeiou])y$", r"\1ies"), ("(s|x|z|ch|sh)$", r"\1es")):
        if re.search(ending, noun):
            return re.sub(ending, instead, noun)
    return noun + "s"


def upper_first(text: str) -> str:
    """The text as it starts a sentence. Its other capitals stay."""
    return text[:1].upper() + text[1:]


def flag_of(field: str) -> str:
    """The command's option for a problem's field."""
    return "--" + field.replace("_", "-")


def percent(share: float) -> str:
    """A share with three digits."""
    return f"{100 * share:,.0f}%" if share >= 1 else f"{100 * share:.3g}%"


def table(
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    *,
    text_columns: Iterable[str] = (),
    minor: Collection[str] = (),
    places: Sequence[Place] = (),
) -> list[str]:
    """Lines of aligned columns: the named ones to the left, and the others, numbers, at their points.

    A narrow page leaves the `minor` columns out, and takes its map to the rows' `places`.
    """
    body = [[printable(cell) for cell in row] for row in rows]
    for at in (at for at, name in enumerate(header) if name not in text_columns):
        decimals = [len("".join(row[at].rstrip("%").partition(".")[1:])) for row in body]
        most = max(decimals, default=0)
        for row, own in zip(body, decimals, strict=True):
            row[at] += "" if row[at].isalpha() else " " * (most - own)
    cells = [header, *body]
    widths = [max(len(row[at]) for row in cells) for at in range(len(header))]
    are_text = [name in text_columns for name in header]

    def padded(row: Sequence[str]) -> list[str]:
        return [
            row[at].ljust(width) if are_text[at] else row[at].rjust(width) for at, width in enumerate(widths)
        ]

    are_minor = [name in minor for name in header]
    own_places = itertools.chain([None], places, itertools.repeat(None))
    return [
        _Row.of(padded(row), are_text, are_minor, place)
        for row, place in zip(cells, own_places, strict=False)
    ]


class _Row(str):
    """A line of a table, which remembers its place, and its cells with whether each is text, and minor."""

    cells: list[tuple[str, bool, bool]]
    place: Place | None

    @staticmethod
    def of(
        cells: Sequence[str], are_text: Sequence[bool], are_minor: Sequence[bool], place: Place | None
    ) -> "_Row":
        row = _Row("  " + "  ".join(cells).rstrip())
        row.cells, row.place = list(zip(cells, are_text, are_minor, strict=True)), place
        return row

    def html(self, tag: str, places: list[Place] | None) -> str:
        cells = (
            f'<{tag} style="text-align:{"left" if is_text else "right"}">{html.escape(cell.strip())}</{tag}>'
            for cell, is_text, is_minor in self.cells
            if places is None or not is_minor
        )
        if places is None or self.place is None:
            return f"<tr>{''.join(cells)}</tr>"
        places.append(self.place)
        return f'<tr data-place="{len(places) - 1}" tabindex="0">{"".join(cells)}</tr>'


@attrs.frozen
class Report:
    """Lines for a terminal, or the same as paragraphs and tables for a notebook or a page.

    It ends with the model's `assumptions`. A notebook or a page opens with the `lead`.
    """

    body: Sequence[str]
    assumptions: Sequence[str] = ()
    lead: Sequence[str] = ()

    @property
    def lines(self) -> Sequence[str]:
        if not self.assumptions:
            return self.body
        gap = [""] if self.body and self.body[-1] else []
        return [*self.body, *gap, *map(printable, self.assumptions)]

    def __str__(self) -> str:
        return "\n".join(self.lines).rstrip()

    def html(self, places: list[Place] | None = None) -> str:
        """For a page, the rows' places are added to `places`, and each row has the position of its own."""
        blocks = (
            [f"<p><b>{html.escape(self.lead[0])}</b> {html.escape(self.lead[1])}</p>"] if self.lead else []
        )
        for kind, run in itertools.groupby(self.lines, lambda line: type(line) if line else None):
            lines = list(run)
            if rows := [line for line in lines if isinstance(line, _Row)]:
                body = "".join(row.html("td", places) for row in rows[1:])
                blocks.append(
                    f"<table><thead>{rows[0].html('th', places)}</thead><tbody>{body}</tbody></table>"
                )
            elif kind is not None:
                blocks.append(f"<p>{'<br>'.join(map(html.escape, lines))}</p>")
        # Without these classes, a notebook would typeset what lies between two dollar signs in names.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(blocks)}</div>'
