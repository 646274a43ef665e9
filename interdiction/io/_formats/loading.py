"""From a file or a frame to its raw table: which format it is, and the call of its parser."""

import os
import warnings
from collections.abc import Collection, Mapping
from typing import Literal, TextIO, cast

from interdiction.errors import InputError, InterdictionWarning, PluginError
from interdiction.io._files.messages import option
from interdiction.io._files.source import FileSource, open_text, source_name
from interdiction.io._formats import installed
from interdiction.io._formats.foreign import refuse_foreign
from interdiction.io._formats.frames import Frame, frame_table
from interdiction.io._formats.geojson import GeoJSON
from interdiction.io._formats.node_link import NodeLink
from interdiction.io._formats.table import Table
from interdiction.io._formats.tntp import Tntp, TntpTrips
from interdiction.io._formats.xlsx import Xlsx
from interdiction.io.format import EdgeTable, Format

_START = 2**16


def name_of(source: FileSource | Frame) -> str:
    """What messages call the source."""
    return "the frame" if _is_frame(source) else source_name(cast("FileSource", source))


def load_table(
    source: FileSource | Frame,
    notes: list[str],
    *,
    format: str | None = None,
    encoding: str | None = None,
    asked: Collection[str] = (),
    of: Literal["edges", "vertices", "trips"] = "edges",
) -> EdgeTable:
    """The table, whose notes are added to `notes`. The `asked` columns help to find a header.

    `of` is what its rows should be.
    """
    of_vertices = of == "vertices"
    if not _is_frame(source):
        workbooks = format in (None, Xlsx.name)
        with open_text(cast("FileSource", source), encoding, notes, workbooks=workbooks) as file:
            chosen = _choose_format(format, name_of(source), file, asked, notes, of)
            table = _parse(_informed(chosen, asked, of), file)
    elif encoding is None and format is None:
        table = frame_table(source, asked, of_vertices=of_vertices)
    else:
        raise InputError(f"It is not a file. Leave out {option('encoding')} and {option('format')}.")
    if len(table.vertices) and table.ends is None and not table.columns and not of_vertices:
        raise InputError(
            f"It holds vertices, and no edges. Give it to {option('vertices')}, beside a file of edges."
        )
    notes += table.notes
    return table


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


def _choose_format(
    named: str | None, name: str, file: TextIO, asked: Collection[str], notes: list[str], of: str
) -> Format:
    start = file.read(_START)
    file.seek(0)
    if len(start) < _START and not start.strip():
        raise InputError("It is empty. Check that the export finished.")
    if named is not None:
        return installed.get(named)()
    if of == "trips" and TntpTrips().recognises(start):
        return TntpTrips()
    known = installed.load_all()
    stem = name.lower().removesuffix(".gz")
    by_suffix = [n for n, kind in known.items() if stem.endswith(_suffixes(kind))]
    claims = _claims(known, by_suffix, start)
    if len(claims) > 1:
        raise InputError(f"It could be {' or '.join(claims)}. Choose with {option('format')}.")
    chosen = known[claims[0]] if claims else Table
    if _is_ours(chosen) and (chosen in (Table, Tntp, NodeLink) or not chosen().recognises(start)):
        refuse_foreign(stem, start, asked)
    suffix_fits = chosen.name in by_suffix or (chosen is GeoJSON and stem.endswith(".json"))
    if by_suffix and not suffix_fits:
        notes.append(f"It was read as {chosen.name}, which its content is, in spite of its suffix.")
    return chosen()


def _claims(known: Mapping[str, type[Format]], by_suffix: list[str], start: str) -> list[str]:
    """The formats that the file could be in. A plugin's claim to a suffix comes before ours."""
    theirs = [name for name in by_suffix if not _is_ours(known[name])]
    if theirs:
        recognised = [name for name in by_suffix if _recognises(name, known[name], start)]
        return [name for name in recognised if name in theirs] or recognised or theirs
    rivals = list(known)
    if by_suffix:
        # Only a plain sign overrules a suffix, and the lines of a NetworkX list could be a table's.
        rivals = [name for name in known if _is_ours(known[name]) and name != "networkx-list"]
    claims = [name for name in rivals if _recognises(name, known[name], start)]
    # The node-link format claims all JSON.
    if GeoJSON.name in claims or (GeoJSON.name in by_suffix and '"nodes"' not in start):
        claims = [name for name in claims if name != NodeLink.name]
    return claims if len(claims) == 1 or not by_suffix else by_suffix


def _is_ours(kind: type[Format]) -> bool:
    return kind.__module__.startswith("interdiction.io.")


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


def _informed(format: Format, asked: Collection[str], of: str) -> Format:
    """The format, which is told the `asked` columns and the kind of rows if it can use them."""
    if type(format) is Table:
        return Table(asked)
    if type(format) is GeoJSON:
        return GeoJSON(asked, of_vertices=of == "vertices")
    return Xlsx(asked, of) if type(format) is Xlsx else format


def _parse(format: Format, file: TextIO) -> EdgeTable:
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
