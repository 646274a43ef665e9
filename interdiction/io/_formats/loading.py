"""From a file or a frame to its raw table: which format it is, and the call of its parser."""

import contextlib
import os
import warnings
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import TextIO, cast

from interdiction.errors import InputError, InterdictionWarning, PluginError
from interdiction.io._files.messages import Doubt, missing_extra, option
from interdiction.io._files.source import FileSource, check_bytes, open_text, source_name
from interdiction.io._formats import installed
from interdiction.io._formats.foreign import refuse_foreign
from interdiction.io._formats.frames import frame_table
from interdiction.io._formats.geojson import GeoJSON
from interdiction.io._formats.node_link import NodeLink
from interdiction.io._formats.table import Table
from interdiction.io._formats.tntp import Tntp, TntpTrips
from interdiction.io._formats.xlsx import Xlsx
from interdiction.io.format import EdgeTable, Format, Request

_START = 2**16
_EDGES, _OF_POINTS = Request(), ("vertices", "places", "facilities")


def name_of(source: object) -> str:
    """What messages call the source."""
    if is_file(source):
        return source_name(cast("FileSource", source))
    return "the frame" if _is_frame(source) else f"the {type(source).__name__}"


def load_table(
    source: object,
    notes: list[str],
    request: Request = _EDGES,
    *,
    format: str | None = None,
    encoding: str | None = None,
    asked: Collection[str] = (),
) -> EdgeTable:
    """The table, whose notes are added to `notes`. The `asked` columns help to find a header."""
    if _is_frame(source):
        if encoding is not None or format is not None:
            raise InputError(f"It is not a file. Leave out {option('encoding')} and {option('format')}.")
        chosen, table = None, frame_table(source, asked, request.of)
    elif (loaded := _load(source, request, format, asked)) is not None:
        chosen, table = loaded
    elif is_file(source):
        workbooks = format in (None, Xlsx.name)
        with open_text(cast("FileSource", source), encoding, notes, workbooks=workbooks) as file:
            chosen = _choose_format(format, name_of(source), file, asked, notes, request.of)
            table = _parse(_informed(chosen, asked, request.of), file)
    else:
        raise InputError(
            f"Cannot read a {type(source).__name__}. Give a path, an open file or a DataFrame (collect a "
            "lazy one first). For a list or a graph, use Network.from_edges, from_networkx or from_igraph."
        )
    if request.snapshot is not None and not (chosen and chosen.has_snapshots):
        raise InputError(f"It has no snapshots. Leave out {option('snapshot')}.")
    if len(table.vertices) and table.ends is None and not table.columns and request.of not in _OF_POINTS:
        raise InputError(
            f"It holds vertices, and no edges. Give it to {option('vertices')}, beside a file of edges."
        )
    notes += [*table.notes, *map(Doubt, table.warnings)]
    return table


def is_file(source: object) -> bool:
    """Whether it is a path or an open file."""
    return isinstance(source, str | os.PathLike) or (not _is_frame(source) and hasattr(source, "read"))


def _is_frame(source: object) -> bool:
    # Look at the class: a frame answers to the names of its columns too.
    return all(hasattr(type(source), name) for name in ("columns", "shape", "to_numpy"))


def _load(
    source: object, request: Request, named: str | None, asked: Collection[str]
) -> tuple[Format, EdgeTable] | None:
    """The format that takes a binary file, a folder or an object, and its table."""
    if isinstance(source, str | os.PathLike) and source != "-":
        source = Path(os.fsdecode(source)).absolute()
        if os.path.isfile(source):
            check_bytes(source.stat().st_size)
    elif is_file(source):
        return None
    kinds = installed.load_all().values() if named is None else [installed.get(named)]
    for format in (kind() for kind in kinds if kind.load is not Format.load):
        with _blaming_the_file(format):
            found = format.load(source, request)
        if found is not None:
            return format, found if isinstance(found, EdgeTable) else frame_table(found, asked, request.of)
    return None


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
    suffix_fits = chosen.name in by_suffix or (stem.endswith(".json") and start.lstrip().startswith("{"))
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
    elif NodeLink.name in claims:
        by_content = (name for name, kind in known.items() if not _is_ours(kind) and not kind.suffixes)
        claims = [name for name in by_content if _recognises(name, known[name], start)] or claims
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
    for kind in (Table, GeoJSON, Xlsx):
        if type(format) is kind:
            return kind(asked, of)
    return format


def _parse(format: Format, file: TextIO) -> EdgeTable:
    with _blaming_the_file(format):
        table: object = format.parse(file)
    if not isinstance(table, EdgeTable):
        raise PluginError(f"The format {format.name!r} gave a {type(table).__name__}. Return an EdgeTable.")
    return table


@contextlib.contextmanager
def _blaming_the_file(format: Format) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        if format.extra is not None and isinstance(error, ImportError):
            raise missing_extra(f"It is in the format {format.name}, which", error, format.extra) from None
        # The first two are what a short third-party parser raises at a bad file.
        if not isinstance(error, ValueError | LookupError) and format.extra is None:
            raise
        raise InputError(
            f"It is not valid {format.name} ({error!r}). Repair it, or choose another {option('format')}."
        ) from error
