"""Plain text for people."""

import html
import itertools
import re
from collections.abc import Collection, Iterable, Sequence
from typing import Literal, NamedTuple, TypeAlias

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


def with_unit(number: str, unit: str) -> str:
    """Such as "5 MW", or the number alone if there is no unit."""
    return f"{number} {printable(unit)}".rstrip()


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
    """A share with three digits, or more where it would pass for the whole."""
    if share >= 1:
        return f"{100 * share:,.0f}%"
    texts = (f"{100 * share:.{digits}g}%" for digits in range(3, 8))
    return next((text for text in texts if text != "100%"), "100%")


def table(
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    *,
    text_columns: Iterable[str] = (),
    minor: Collection[str] = (),
    beneath: Collection[str] = (),
    places: Sequence[Place] = (),
) -> list[str]:
    """Lines of aligned columns: the named ones to the left, and the others, numbers, at their points.

    A page has little room, so it leaves the `minor` columns out, and puts those `beneath` under the first.
    It takes its map to the rows' `places`.
    """
    body = [[printable(cell) for cell in row] for row in rows]
    for at in (at for at, name in enumerate(header) if name not in text_columns):
        decimals = [len("".join(row[at].rstrip("%").partition(".")[1:])) for row in body]
        most = max(decimals, default=0)
        for row, own in zip(body, decimals, strict=True):
            row[at] += "" if row[at].isalpha() else " " * (most - own)
    cells = [header, *body]
    widths = [max(len(row[at]) for row in cells) for at in range(len(header))]
    columns = [_Column(name in text_columns, name in minor, name in beneath) for name in header]

    def line(row: Sequence[str], place: Place | None) -> _Row:
        padded = (
            cell.ljust(width) if column.is_text else cell.rjust(width)
            for cell, width, column in zip(row, widths, columns, strict=True)
        )
        made = _Row("  " + "  ".join(padded).rstrip())
        made.cells, made.place = list(zip(map(str.strip, row), columns, strict=True)), place
        return made

    return [line(header, None), *itertools.starmap(line, itertools.zip_longest(body, places))]


class _Column(NamedTuple):
    is_text: bool
    is_minor: bool
    is_beneath: bool


class _Row(str):
    """A line of a table, which remembers its place and its cells."""

    cells: list[tuple[str, _Column]]
    place: Place | None

    def html(self, tag: str, places: list[Place] | None) -> str:
        cells = [(html.escape(cell), column) for cell, column in self.cells]
        opening = "<tr>"
        if places is not None:
            beneath = " to ".join(dict.fromkeys(cell for cell, column in cells if column.is_beneath and cell))
            cells = [(cell, column) for cell, column in cells if not (column.is_minor or column.is_beneath)]
            if beneath and tag == "td":
                cells[0] = f"{cells[0][0]} <small>{beneath}</small>", cells[0][1]
            if self.place is not None:
                opening = f'<tr data-place="{len(places)}" tabindex="0">'
                places.append(self.place)
        tagged = (
            f'<{tag} style="text-align:{"left" if column.is_text else "right"}">{cell}</{tag}>'
            for cell, column in cells
        )
        return f"{opening}{''.join(tagged)}</tr>"


@attrs.frozen
class Report:
    """Lines for a terminal, or the same as paragraphs and tables for a notebook or a page.

    It starts with a line on the `run`, and ends with the model's `assumptions`. A notebook or a page opens
    with the `lead`.
    """

    body: Sequence[str]
    assumptions: Sequence[str] = ()
    lead: Sequence[str] = ()
    run: str = ""

    @property
    def lines(self) -> Sequence[str]:
        lines = [self.run, "", *self.body] if self.run else [*self.body]
        if self.assumptions and lines and lines[-1]:
            lines.append("")
        return [*lines, *map(printable, self.assumptions)]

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
