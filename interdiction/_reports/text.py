"""Plain text for people."""

import re
from collections.abc import Iterable, Sequence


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
    header: Sequence[str], rows: Iterable[Sequence[str]], *, text_columns: Iterable[str] = ()
) -> list[str]:
    """Lines of aligned columns: the named ones to the left, and the others, numbers, at their points."""
    body = [[printable(cell) for cell in row] for row in rows]
    for at in (at for at, name in enumerate(header) if name not in text_columns):
        decimals = [len("".join(row[at].rstrip("%").partition(".")[1:])) for row in body]
        most = max(decimals, default=0)
        for row, own in zip(body, decimals, strict=True):
            row[at] += "" if row[at].isalpha() else " " * (most - own)
    cells = [header, *body]
    widths = [max(len(row[at]) for row in cells) for at in range(len(header))]
    aligners = [str.ljust if name in text_columns else str.rjust for name in header]
    padded = ([align(row[at], widths[at]) for at, align in enumerate(aligners)] for row in cells)
    return ["  " + "  ".join(row).rstrip() for row in padded]
