"""The one way in for every file and frame."""

import os
import warnings

import attrs

from interdiction.errors import InputError, InterdictionWarning
from interdiction.io._columns.build import build_network
from interdiction.io._columns.geometry import LENGTHS
from interdiction.io._columns.roles import Options
from interdiction.io._files.messages import Doubt, in_file, option, quoted
from interdiction.io._files.source import FileSource
from interdiction.io._formats.frames import Frame
from interdiction.io._formats.loading import load_table, name_of
from interdiction.network import Network, Origin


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
) -> Network:
    """Read a network. Its `origin.notes` say which columns were used and what was assumed.

    Columns with usual names need no option. Without a header, give a column's number, from 1.

    Args:
        source: A path, "-" for standard input, an open file, or a pandas or polars frame. It may be gzipped.
        weight: The column or edge attribute of lengths or capacities.
        cost: That of the prices of removal. Without one, each edge costs 1.
        from_column: The column of each edge's first vertex.
        to_column: The column of its second.
        protected: A column of yes and no, where yes means that the edge cannot be removed.
        edge_id: The column of your own names for the edges.
        directed: None follows the file, and takes a table's rows as links. True takes them as arcs.
            False also turns a file's arcs into links, one for each opposite pair of equal weight and cost.
            It does the same with a table in which every row has such a twin.
        lengths: "great-circle" (km) or "planar", to weigh edges by the coordinates of their nodes.
        encoding: The text encoding, if the file does not mark it and is not UTF-8.
        format: The format's name. By default the suffix decides, or else the content.
        weighted: What to do if no weight is recognised but some column could be it: True raises and
            None warns. False does not look for weights.

    Raises:
        InputError: The file or an option cannot be used. The message gives the place and the remedy.

    >>> import io
    >>> read(io.StringIO("from;to;length\\na;b;2,5")).edge(0)
    Edge(index=0, tail='a', head='b', weight=2.5, cost=1.0, id=None)
    """
    if lengths is not None and lengths not in LENGTHS:
        raise InputError(f"{option('lengths')} is {quoted(lengths)}. Choose {' or '.join(LENGTHS)}.")
    if lengths is not None and weight is not None:
        raise InputError(f"{option('lengths')} and {option('weight')} both set the weights. Give only one.")
    asked = {
        "from": from_column,
        "to": to_column,
        "weight": weight,
        "cost": cost,
        "protected": protected,
        "id": edge_id,
    }
    columns = {role: str(column) for role, column in asked.items() if column is not None}
    options = Options(columns=columns, directed=directed, lengths=lengths, weighted=weighted)
    name = name_of(source)
    notes: list[str] = []
    try:
        table = load_table(source, notes, format=format, encoding=encoding, asked=columns.values())
        network = build_network(table, options, notes)
    except InputError as error:
        raise InputError(in_file(name, error)) from error.__cause__
    for note in notes:
        if isinstance(note, Doubt):
            warnings.warn(f"{name}: {note}", InterdictionWarning, stacklevel=2)
    origin = Origin(os.path.basename(name), tuple(map(str, notes)), table.budget, table.target)
    return attrs.evolve(network, origin=origin)
