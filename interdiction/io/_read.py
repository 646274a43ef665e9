"""The one way in for every file and frame."""

import contextlib
import os
import warnings
from collections.abc import Iterator
from typing import Literal

import attrs

from interdiction._data.names import KINDS
from interdiction.errors import InputError, InterdictionWarning
from interdiction.io._columns.build import build_network
from interdiction.io._columns.geometry import LENGTHS
from interdiction.io._columns.places import attach_facilities, attach_places
from interdiction.io._columns.roles import Options
from interdiction.io._columns.vertices import HEADER_WORDS, VertexTable, vertex_table
from interdiction.io._files.messages import Doubt, in_file, option, quoted
from interdiction.io._files.source import FileSource
from interdiction.io._formats.frames import Frame
from interdiction.io._formats.loading import is_file, load_table, name_of
from interdiction.io.format import Request
from interdiction.network import Network
from interdiction.numeric import amount

_ROLES = {
    "from_column": "from",
    "to_column": "to",
    "weight": "weight",
    "reverse_weight": "reverse-weight",
    "cost": "cost",
    "protected": "protected",
    "edge_id": "id",
}


@attrs.frozen(kw_only=True)
class Beside:
    """The files that go with a network, as `read` takes them."""

    vertices: FileSource | Frame | None
    places: FileSource | Frame | None
    demand: str | None
    facilities: FileSource | Frame | None
    radius: float | None

    def __attrs_post_init__(self) -> None:
        for name, needed in (("demand", "places"), ("radius", "facilities")):
            if getattr(self, name) is not None and getattr(self, needed) is None:
                raise InputError(f"{option(name)} is about {option(needed)}. Give those too.")


def read(
    source: FileSource | Frame | object,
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
    reverse_weight: str | int | None = None,
    places: FileSource | Frame | None = None,
    demand: str | None = None,
    facilities: FileSource | Frame | None = None,
    radius: float | None = None,
    snapshot: object = None,
) -> Network:
    """Read a network. Its `origin.notes` say which columns were used and what was assumed.

    Columns with usual names need no option. Without a header, give a column's number, from 1.

    Args:
        source: A path, "-" for standard input, an open file, or a pandas or polars frame. It may be gzipped.
            Or a pandapower net, a PyPSA network or a WNTR model.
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
        reverse_weight: The column of the weights from the second vertex to the first. A cell that is negative
            or empty means no way back.
        places: Points or areas, whose amounts go to their nearest vertices.
        demand: The column of the places that becomes the vertices' `demand`.
        facilities: Points or areas, each of which makes its nearest vertex a `facility`.
        radius: So are all vertices within this many metres of one.
        snapshot: The moment of a PyPSA network. By default it is that of most load.

    With `reverse_weight`, `places` or `facilities`, one-way rows are heeded unless `directed` is False.

    Raises:
        InputError: The file or an option cannot be used. The message gives the place and the remedy.

    >>> import io
    >>> read(io.StringIO("from;to;length\\na;b;2,5")).edge(0)
    Edge(index=0, tail='a', head='b', weight=2.5, cost=1.0, id=None)
    """
    options = options_of(
        weight=weight,
        reverse_weight=reverse_weight,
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
    options = attrs.evolve(
        options, takes_arcs=any(each is not None for each in (reverse_weight, places, facilities))
    )
    beside = Beside(vertices=vertices, places=places, demand=demand, facilities=facilities, radius=radius)
    network = read_network(source, options, beside, encoding=encoding, format=format, snapshot=snapshot)
    for doubt in network.origin.warnings:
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
    return Options(
        columns={role: str(columns[word]) for word, role in _ROLES.items() if columns[word] is not None},
        directed=directed,
        lengths=lengths,
        weighted=weighted,
        weight_kind=weight_kind,
        merge_opposite=merge_opposite,
    )


def read_network(
    source: object,
    options: Options,
    beside: Beside,
    *,
    encoding: str | None,
    format: str | None,
    snapshot: object,
) -> Network:
    """The network, whose origin has the notes and warnings."""
    notes: list[str] = []
    radius = amount(beside.radius or 0, "The radius")
    # The small files come first, so that a mistake in them shows at once.
    vertices = _read_points(beside.vertices, "vertices", encoding, notes)
    places = _read_points(beside.places, "places", encoding, notes)
    facilities = _read_points(beside.facilities, "facilities", encoding, notes)
    request = Request(snapshot=None if snapshot is None else str(snapshot))
    with _about(source):
        table = load_table(
            source, notes, request, format=format, encoding=encoding, asked=options.columns.values()
        )
        network = build_network(table, options, notes, vertices)
    if places is not None:
        with _about(beside.places):
            network = attach_places(network, places, beside.demand, notes)
    if facilities is not None:
        with _about(beside.facilities):
            network = attach_facilities(network, facilities, radius, notes)
    origin = attrs.evolve(
        network.origin,
        name=os.path.basename(name_of(source).rstrip(os.sep)),
        notes=tuple(map(str, notes)),
        warnings=tuple(str(note) for note in notes if isinstance(note, Doubt)),
    )
    return attrs.evolve(network, origin=origin)


@contextlib.contextmanager
def _about(source: object) -> Iterator[None]:
    """Errors within the block name this source."""
    try:
        yield
    except InputError as error:
        raise InputError(in_file(name_of(source), error)) from error.__cause__


def _read_points(
    source: object, noun: Literal["vertices", "places", "facilities"], encoding: str | None, notes: list[str]
) -> VertexTable | None:
    if source is None:
        return None
    short = os.path.basename(name_of(source)) if is_file(source) else f"The frame of {noun}"
    own: list[str] = []
    with _about(source):
        request = Request(of=noun)
        table = load_table(
            source, own, request, encoding=encoding if is_file(source) else None, asked=HEADER_WORDS
        )
        rows = vertex_table(short, table, own)
    notes += [type(note)(f"{short}: {note}") for note in own]
    return attrs.evolve(rows, index=getattr(source, "index", ())) if hasattr(source, "iloc") else rows
