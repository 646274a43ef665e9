"""From a file or a frame to its raw table: which format it is, and the call of its parser."""

import os
import warnings
from collections.abc import Collection
from typing import TextIO, cast

from interdiction.errors import InputError, InterdictionWarning, PluginError
from interdiction.io._files.messages import option
from interdiction.io._files.source import FileSource, open_text, source_name
from interdiction.io._formats import installed
from interdiction.io._formats.frames import Frame, frame_table
from interdiction.io._formats.table import Table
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
) -> EdgeTable:
    """The table, whose notes are added to `notes`. The `asked` columns help to find a header."""
    if not _is_frame(source):
        with open_text(cast("FileSource", source), encoding, notes) as file:
            table = _parse(_choose_format(format, name_of(source), file), file, asked)
    elif encoding is None and format is None:
        table = frame_table(source)
    else:
        raise InputError(f"It is not a file. Leave out {option('encoding')} and {option('format')}.")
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


def _parse(format: Format, file: TextIO, asked: Collection[str]) -> EdgeTable:
    if type(format) is Table:
        format = Table(asked)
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
