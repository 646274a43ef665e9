"""What to subclass to add a file format, and what the subclass returns."""

from abc import abstractmethod
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar, Literal, TextIO

import attrs

from interdiction._plugins.named import Named
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.io._files import limits

if TYPE_CHECKING:
    from interdiction.io._formats.frames import Frame

__all__ = ["EdgeTable", "Format", "Request", "check_size"]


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
        warnings: Sentences on what could not be represented, or may be wrong.
        units: The unit of each column of the edges or the vertices that has one, such as "MW".
    """

    columns: Mapping[str, Collection[object]]
    ends: tuple[IntArray, IntArray] | None = attrs.field(default=None, kw_only=True)
    vertices: Sequence[str] | Sequence[int] = attrs.field(default=(), kw_only=True)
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
    warnings: Sequence[str] = attrs.field(default=(), kw_only=True)
    units: Mapping[str, str] = attrs.field(factory=dict, kw_only=True)


@attrs.frozen(kw_only=True)
class Request:
    """What a file is read for.

    Attributes:
        of: What its rows should be. Places and groups may be shapes of any kind.
        snapshot: The moment that the user chose, in a format that `has_snapshots`.
    """

    of: Literal["edges", "vertices", "trips", "places", "facilities", "groups"] = "edges"
    snapshot: str | None = None


def check_size(*, edges: int = 0, vertices: int = 0, characters: int = 0) -> None:
    """Refuse a network, or a text that is held whole, beyond the limits. Call it before the work is done."""
    limits.check_counts(edges=edges, vertices=vertices)
    limits.check_size(characters, limits.MAX_WHOLE_TEXT, "characters")


class Format(Named):
    """A file format. Define `parse`; `read` adds gzip, encodings, standard input and the column options.

    Attributes:
        suffixes: The endings of its file names, such as ".csv".
        extra: The extra that installs its library. An `ImportError` then gives the way to install it, and
            any other error of that library is put down to the file.
        has_snapshots: Whether `load` heeds the request's snapshot.
    """

    suffixes: ClassVar[tuple[str, ...]] = ()
    extra: ClassVar[str | None] = None
    has_snapshots: ClassVar[bool] = False

    @abstractmethod
    def parse(self, file: TextIO) -> EdgeTable:
        """The edges in this text, which is seekable. For a bad file, raise `InputError("line 3: ...")`."""

    def recognises(self, start: str) -> bool:
        """Whether a file that starts with this text is in this format. Asked if the suffix does not tell."""
        return False

    def load(self, source: object, request: Request) -> "EdgeTable | Frame | None":
        """For what is not text: a `pathlib.Path` to a file or a folder, or a library's own object.

        Each format is asked first of all, and gives None at once for a source that is not its own.
        """
        return None
