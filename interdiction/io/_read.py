"""The one way in for every file and frame."""

import os
import warnings
from typing import TextIO, cast

import attrs

from interdiction.errors import InputError, InterdictionWarning, PluginError
from interdiction.io._columns.build import build_network
from interdiction.io._columns.geometry import LENGTHS
from interdiction.io._columns.roles import Options
from interdiction.io._files.messages import Doubt, in_file, option, quoted
from interdiction.io._files.source import FileSource, open_text, source_name
from interdiction.io._formats import installed
from interdiction.io._formats.frames import Frame, frame_table
from interdiction.io._formats.table import Table
from interdiction.io.format import EdgeTable, Format
from interdiction.network import Network, Origin

_START = 2**16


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
    is_frame = _is_frame(source)
    name = "the frame" if is_frame else source_name(cast("FileSource", source))
    notes: list[str] = []
    try:
        if not is_frame:
            with open_text(cast("FileSource", source), encoding, notes) as file:
                table = _parse(_choose_format(format, name, file), file, options)
        elif encoding is None and format is None:
            table = frame_table(source)
        else:
            raise InputError(f"It is not a file. Leave out {option('encoding')} and {option('format')}.")
        notes += table.notes
        network = build_network(table, options, notes)
    except InputError as error:
        raise InputError(in_file(name, error)) from error.__cause__
    for note in notes:
        if isinstance(note, Doubt):
            warnings.warn(f"{name}: {note}", InterdictionWarning, stacklevel=2)
    origin = Origin(os.path.basename(name), tuple(map(str, notes)), table.budget, table.target)
    return attrs.evolve(network, origin=origin)


def _is_frame(source: object) -> bool:
    # Look at the class: a frame answers to the names of its columns too.
    kind = type(source)
    if isinstance(source, str | os.PathLike):
        return False
    if hasattr(kind, "columns") and hasattr(kind, "shape") and hasattr(kind, "to_numpy"):
        return True
    if hasattr(source, "read"):
        return False
    raise InputError(
        f"Cannot read a {kind.__name__}. Give a path, an open file or a DataFrame (collect a lazy one "
        "first). For a list or a graph, use Network.from_edges, from_networkx or from_igraph."
    )


def _choose_format(asked: str | None, name: str, file: TextIO) -> Format:
    start = file.read(_START)
    file.seek(0)
    if len(start) < _START and not start.strip():
        raise InputError("It is empty. Check that the export finished.")
    if asked is not None:
        return installed.get(asked)()
    known = installed.load_all()
    stem = name.lower().removesuffix(".gz")
    by_suffix = [n for n, kind in known.items() if stem.endswith(_suffixes(kind))]
    if len(by_suffix) == 1:
        return known[by_suffix[0]]()
    claims = [n for n in by_suffix or known if _recognises(n, known[n], start)] or by_suffix
    if len(claims) > 1:
        raise InputError(f"It could be {' or '.join(claims)}. Choose with {option('format')}.")
    return known[claims[0]]() if claims else Table()


def _suffixes(kind: type[Format]) -> tuple[str, ...]:
    # Without its comma, (".x") is a string, whose letters would claim other formats' files.
    given: object = kind.suffixes
    return tuple(str(suffix).lower() for suffix in (given if isinstance(given, tuple | list) else [given]))


def _recognises(name: str, kind: type[Format], start: str) -> bool:
    try:
        return kind().recognises(start)
    except Exception as error:
        message = f"The format {name!r} is broken: {error!r}. Repair or uninstall its package."
        warnings.warn(message, InterdictionWarning, stacklevel=2)
        return False


def _parse(format: Format, file: TextIO, options: Options) -> EdgeTable:
    if type(format) is Table:
        format = Table(options.columns.values())
    try:
        table: object = format.parse(file)
    except InputError:
        raise
    except (ValueError, LookupError) as error:
        # These are what a short third-party parser raises at a bad file.
        raise InputError(
            f"It is not valid {format.name} ({error!r}). Repair it, or choose another {option('format')}."
        ) from error
    if not isinstance(table, EdgeTable):
        raise PluginError(f"The format {format.name!r} gave a {type(table).__name__}. Return an EdgeTable.")
    return table
