"""How large a file may be. Each check runs before the memory is spent."""

from collections.abc import Mapping
from typing import TextIO

from interdiction.errors import InputError

MAX_EDGES = 10_000_000
MAX_VERTICES = 5_000_000
MAX_BYTES = 2**30
# JSON and GML are held whole, at several times their size.
MAX_WHOLE_TEXT = 2**28
MAX_LINE = 2**22
MAX_COLUMNS = 20_000
MAX_DEPTH = 100
# Room for a header, comments and a list of vertices.
_SPARE_LINES = 100_000


def check_size(count: int, limit: int, what: str) -> None:
    """Refuse a count above its limit."""
    if count > limit:
        raise InputError(f"It has more than {limit:,} {what}, which is the limit. Use a part of the network.")


def check_counts(*, edges: int = 0, vertices: int = 0) -> None:
    """Refuse too many edges or vertices, whether declared or found."""
    check_size(edges, MAX_EDGES, "edges")
    check_size(vertices, MAX_VERTICES, "vertices")


def check_lines(file: TextIO) -> None:
    """For formats with an edge on each line: refuse too many lines or an endless one, then rewind."""
    lines = 0
    while block := file.read(MAX_LINE):
        breaks = block.count("\n")
        if not breaks and len(block) == MAX_LINE:
            raise InputError(
                f"line {lines + 1}: It is longer than {MAX_LINE:,} characters, which is the limit. "
                "Put each edge on a line of its own."
            )
        lines += breaks
        check_size(lines - _SPARE_LINES, MAX_EDGES, "lines")
    file.seek(0)


def check_marks(file: TextIO, marks: Mapping[str, tuple[int, str]], *, whole: bool = False) -> None:
    """Count the marks that start an edge or the like, each with its limit and its name, then rewind.

    This is far quicker than parsing. `whole` says that the text will be held whole.
    """
    counts = dict.fromkeys(marks, 0)
    size = 0
    while block := file.read(MAX_LINE):
        size += len(block)
        if whole:
            check_size(size, MAX_WHOLE_TEXT, "characters of JSON or GML")
        for mark, (limit, what) in marks.items():
            counts[mark] += block.count(mark)
            check_size(counts[mark], limit, what)
    file.seek(0)
