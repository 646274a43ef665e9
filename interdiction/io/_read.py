"""The one way in for every file and frame."""

import os
import warnings
from collections.abc import Collection
from typing import Literal

import attrs

from interdiction._data.names import KINDS
from interdiction.errors import InputError, InterdictionWarning
from interdiction.io._columns.build import build_network
from interdiction.io._columns.geometry import LENGTHS
from interdiction.io._columns.roles import Options
from interdiction.io._columns.vertices import HEADER_WORDS, VertexTable, vertex_table
from interdiction.io._files.messages import Doubt, in_file, option, quoted
from interdiction.io._files.source import FileSource
from interdiction.io._formats.frames import Frame
from interdiction.io._formats.loading import load_table, name_of
from interdiction.network import Network

_ROLES = {
    "from_column": "from",
    "to_column": "to",
    "weight": "weight",
    "cost": "cost",
    "protected": "protected",
    "edge_id": "id",
}


def read(
    source: FileSource | Frame,
    *,
    weight: str | int | None = None,
    cost: str | int | None = None,
    from_column: str | int | None = None,
    to_column: str | int | None = None,
    protected: str | int | None = None,
    edge_id: str | int | None = None,
    directed: bool | None = None,
    lengths: str | None = None,
    encoding: str | None = None,
    format: str | None = None,
    weighted: bool | None = None,
    weight_kind: Literal["length", "capacity"] | None = None,
    vertices: FileSource | Frame | None = None,
    merge_opposite: bool = False,
) -> Network:
    """Read a network. Its `origin.notes` say which columns were used and what was assumed.

    Columns with usual names need no option. Without a header, give a column's number, from 1.

    Args:
        source: A path, "-" for standard input, an open file, or a pandas or polars frame. It may be gzipped.
        weight: The column or edge attribute of lengths or capacities, or a product: "capacity*lanes".
        cost: That of the costs of removal. Without one, each edge costs 1.
        from_column: The column of each edge's first vertex.
        to_column: The column of its second.
        protected: A column of yes and no, where yes means that the edge cannot be removed.
        edge_id: The column of your own names for the edges.
        directed: None follows the file, and takes a table's rows as links. True takes them as arcs,
            but for those that the table says run both ways.
            False also turns a file's arcs into links, one for each opposite pair of equal weight and cost.
            It does the same with a table in which every row has such a twin.
        lengths: "great-circle" (km) or "planar", to weigh edges by the coordinates of their nodes,
            or "along", to follow their lines.
        encoding: The text encoding, if the file does not mark it and is not UTF-8.
        format: The format's name. By default the suffix decides, or else the content.
        weighted: What to do if no weight is recognised but some column could be it: True raises and
            None warns. False does not look for weights.
        weight_kind: Which kind of column to take as the weight, as a problem's `weight_kind` says.
        vertices: A file or frame with a row for each vertex: its name or id, coordinates and other columns.
        merge_opposite: Make one link of each opposite pair of equal weight and cost, whatever the file says.

    Raises:
        InputError: The file or an option cannot be used. The message gives the place and the remedy.

    >>> import io
    >>> read(io.StringIO("from;to;length\\na;b;2,5")).edge(0)
    Edge(index=0, tail='a', head='b', weight=2.5, cost=1.0, id=None)
    """
    options = options_of(
        weight=weight,
        cost=cost,
        from_column=from_column,
        to_column=to_column,
        protected=protected,
        edge_id=edge_id,
        directed=directed,
        lengths=lengths,
        weighted=weighted,
        weight_kind=weight_kind,
        merge_opposite=merge_opposite,
    )
    network, doubts = read_network(source, options, vertices=vertices, encoding=encoding, format=format)
    for doubt in doubts:
        warnings.warn(f"{name_of(source)}: {doubt}", InterdictionWarning, stacklevel=2)
    return network


def options_of(
    *,
    directed: bool | None,
    lengths: str | None,
    weighted: bool | None,
    weight_kind: str | None,
    merge_opposite: bool,
    **columns: str | int | None,
) -> Options:
    """The keywords of `read` that choose and interpret columns, checked."""
    if lengths is not None and lengths not in LENGTHS:
        raise InputError(
            f"{option('lengths')} is {quoted(lengths)}. Choose great-circle or planar, or along."
        )
    if lengths is not None and columns["weight"] is not None:
        raise InputError(f"{option('lengths')} and {option('weight')} both set the weights. Give only one.")
    if weight_kind not in (None, *KINDS):
        raise InputError(f"weight_kind is {quoted(weight_kind)}. Choose {' or '.join(KINDS)}.")
    if merge_opposite and directed:
        raise InputError("merge_opposite makes links, and directed=True asks for arcs. Give only one.")
    return Options(
        columns={role: str(columns[word]) for word, role in _ROLES.items() if columns[word] is not None},
        directed=directed,
        lengths=lengths,
        weighted=weighted,
        weight_kind=weight_kind,
        merge_opposite=merge_opposite,
    )


def read_network(
    source: FileSource | Frame,
    options: Options,
    *,
    vertices: FileSource | Frame | None,
    encoding: str | None,
    format: str | None,
) -> tuple[Network, Collection[str]]:
    """The network, and those of its notes that are doubts."""
    name = name_of(source)
    notes: list[str] = []
    vertex_rows = None if vertices is None else _read_vertices(vertices, encoding, notes)
    try:
        table = load_table(source, notes, format=format, encoding=encoding, asked=options.columns.values())
        network = build_network(table, options, notes, vertex_rows)
    except InputError as error:
        raise InputError(in_file(name, error)) from error.__cause__
    origin = attrs.evolve(network.origin, name=os.path.basename(name), notes=tuple(map(str, notes)))
    return attrs.evolve(network, origin=origin), [str(note) for note in notes if isinstance(note, Doubt)]


def _read_vertices(source: FileSource | Frame, encoding: str | None, notes: list[str]) -> VertexTable:
    name = name_of(source)
    is_file = isinstance(source, str | os.PathLike) or hasattr(type(source), "read")
    short = os.path.basename(name) if is_file else "The frame of vertices"
    own: list[str] = []
    try:
        encoding = encoding if is_file else None
        table = load_table(source, own, encoding=encoding, asked=HEADER_WORDS, of="vertices")
        rows = vertex_table(short, table, own)
    except InputError as error:
        raise InputError(in_file(name, error)) from error.__cause__
    notes += [type(note)(f"{short}: {note}") for note in own]
    return attrs.evolve(rows, index=getattr(source, "index", ())) if hasattr(source, "iloc") else rows
