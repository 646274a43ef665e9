"""What to subclass to add a file format, and what the subclass returns."""

from abc import abstractmethod
from collections.abc import Collection, Mapping, Sequence
from typing import ClassVar, TextIO

import attrs

from interdiction._plugins.named import Named
from interdiction.arrays import BoolArray, FloatArray, IntArray

__all__ = ["EdgeTable", "Format"]


@attrs.frozen(eq=False, repr=False)
class EdgeTable:
    """The edges of a file, before `read` chooses the columns and checks their cells.

    Attributes:
        columns: By name, one cell for each edge: text, a number, or None where it is missing.
        ends: Each edge's tail and head as positions in `vertices`, for a format that fixes them.
            Without it, two of the columns hold the vertices' names.
        vertices: The vertices that the file lists, isolated ones included.
        directed: Whether the file declares arcs or links. None leaves it to the user.
        coordinates: A row (x, y) for each of `vertices`, NaN where unknown.
        geographic: Whether these are longitude and latitude. None judges by their range.
        crs: The name of the coordinates' system, unless it is WGS 84 or unknown.
        lines: Each edge's line in the file, for error messages.
        budget: The file's own budget.
        target: The file's own target.
        notes: Sentences for the user on what was assumed or left out.
        two_way: In a file of arcs, the edges that run both ways. If `directed` is None, the other edges
            are arcs only for a problem that takes arcs.
        zones: Those of `vertices` that no route may pass through.
        vertex_columns: By name, one cell for each of `vertices`.
        source: The file's own source.
        sink: The file's own sink.
        meanings: The column that the format gives to a "length", a "capacity", the "cost" or the "id".
            A column with any other meaning is never guessed to be one of these.
    """

    columns: Mapping[str, Collection[object]]
    ends: tuple[IntArray, IntArray] | None = attrs.field(default=None, kw_only=True)
    vertices: Sequence[str] = attrs.field(default=(), kw_only=True)
    directed: bool | None = attrs.field(default=None, kw_only=True)
    coordinates: FloatArray | None = attrs.field(default=None, kw_only=True)
    geographic: bool | None = attrs.field(default=None, kw_only=True)
    crs: str | None = attrs.field(default=None, kw_only=True)
    lines: Sequence[int] | None = attrs.field(default=None, kw_only=True)
    budget: float | None = attrs.field(default=None, kw_only=True)
    target: float | None = attrs.field(default=None, kw_only=True)
    notes: Sequence[str] = attrs.field(default=(), kw_only=True)
    two_way: BoolArray | None = attrs.field(default=None, kw_only=True)
    zones: BoolArray | None = attrs.field(default=None, kw_only=True)
    vertex_columns: Mapping[str, Collection[object]] = attrs.field(factory=dict, kw_only=True)
    source: str | None = attrs.field(default=None, kw_only=True)
    sink: str | None = attrs.field(default=None, kw_only=True)
    meanings: Mapping[str, str] = attrs.field(factory=dict, kw_only=True)


class Format(Named):
    """A file format. Define `parse`; `read` adds gzip, encodings, standard input and the column options.

    `suffixes` are the endings of its file names, such as ".csv".
    """

    suffixes: ClassVar[tuple[str, ...]] = ()

    @abstractmethod
    def parse(self, file: TextIO) -> EdgeTable:
        """The edges in this text, which is seekable. For a bad file, raise `InputError("line 3: ...")`."""

    def recognises(self, start: str) -> bool:
        """Whether a file that starts with this text is in this format. Asked if the suffix does not tell."""
        return False
