"""From a path, standard input or an open file to seekable text."""

import contextlib
import gzip
import io
import os
import sys
import tempfile
import zlib
from collections.abc import Iterator
from typing import IO, BinaryIO, TextIO, TypeAlias, cast

from interdiction.errors import InputError, did_you_mean
from interdiction.io._files import limits
from interdiction.io._files.encoding import BLOCK, choose_encoding
from interdiction.io._files.messages import option

FileSource: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes] | io.IOBase

ZIP = b"PK\x03\x04"
_BY_PATH = "Give its path, unpacked"
_OTHER_FILES = {
    ZIP: "a zip archive or a spreadsheet. Unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook. Save the sheet as CSV or plain xlsx",
    b"\0\0\x27\x0a\0\0\0\0": f"a Shapefile. {_BY_PATH} and with its other files beside it",
    b"SQLite format 3\0": f"a SQLite database. If it is a GeoPackage: {_BY_PATH}. Otherwise export a table",
    b"\x89HDF\r\n": (
        f"an HDF5 file, such as netCDF or OMX. If it is PyPSA's netCDF: {_BY_PATH}. Save an OMX matrix as a "
        "square table of CSV"
    ),
    b"CDF\x01": f"a netCDF file. If it is PyPSA's: {_BY_PATH}",
    b"MATLAB 5.0 MAT": "a MAT-file. If it is a MATPOWER case, write a .m file with savecase",
    b"MATLAB 7.3 MAT": "a MAT-file. If it is a MATPOWER case, write a .m file with savecase",
    b"PAR1\x15": "a Parquet file. Load it with pandas or polars, and read the frame",
    b"\xfd7zXZ": "compressed with xz. Unpack it, or use gzip",
    b"BZh91AY": "compressed with bzip2. Unpack it, or use gzip",
    b"\x28\xb5\x2f\xfd": "compressed with zstd. Unpack it, or use gzip",
}


def source_name(source: FileSource) -> str:
    """What messages call the source."""
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) and name else "the open file"


@contextlib.contextmanager
def open_text(
    source: FileSource, encoding: str | None, notes: list[str], *, workbooks: bool = False
) -> Iterator[TextIO]:
    """The source unpacked and decoded, with Unix line ends. A file that the caller opened stays open.

    With `workbooks`, an xlsx file is let through, to be read from the text's `buffer`.
    """
    try:
        with contextlib.ExitStack() as stack:
            file, encoding = _seekable(source, encoding, stack)
            if _start(file).startswith(b"\x1f\x8b"):
                file = cast("BinaryIO", stack.enter_context(gzip.GzipFile(fileobj=file, mode="rb")))
                _measure_unpacked(file)
            parts = _zipped_names(file)
            if workbooks and "xl/workbook.xml" in parts:
                if encoding is not None:
                    notes.append(f"A workbook is not text, so {option('encoding')} does not apply to it.")
                yield stack.enter_context(io.TextIOWrapper(file, "latin-1"))
                return
            if any(part.endswith(".shp") for part in parts):
                raise InputError("It is a zipped Shapefile. Unpack it, and give the .shp file.")
            if b"OSMHeader" in _start(file):
                raise InputError(f"It is an OpenStreetMap PBF file. {_BY_PATH}.")
            for magic, what in _OTHER_FILES.items():
                if _start(file).startswith(magic):
                    raise InputError(f"It is {what}.")
            yield stack.enter_context(io.TextIOWrapper(file, choose_encoding(file, encoding, notes)))
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"Its gzip data is damaged or cut short ({error}). Get a new copy.") from None
    except FileNotFoundError:
        raise InputError(f"There is no such file.{_neighbour(source_name(source))} Check the path.") from None
    except OSError as error:
        raise InputError(f"It cannot be read: {error.strerror or error}. Give a readable file.") from None


def _seekable(
    source: FileSource, encoding: str | None, stack: contextlib.ExitStack
) -> tuple[BinaryIO, str | None]:
    if source == "-":
        if sys.stdin is None:
            raise InputError("It is closed. Pipe a file in, or give a path.")
        source = getattr(sys.stdin, "buffer", sys.stdin)
    if isinstance(source, str | os.PathLike):
        if "\0" in os.fsdecode(source):
            raise FileNotFoundError
        source = file = stack.enter_context(open(source, "rb"))  # noqa: SIM115
        if os.path.isfile(file.name):
            check_bytes(os.fstat(file.fileno()).st_size)
            return file, encoding
    copy = stack.enter_context(tempfile.SpooledTemporaryFile(16 * BLOCK))  # noqa: SIM115
    decoded = False
    try:
        while block := cast("IO[str] | IO[bytes]", source).read(BLOCK):
            decoded = isinstance(block, str)
            copy.write(block.encode() if isinstance(block, str) else block)
            check_bytes(copy.tell())
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"It cannot be read: {error}. Give its path, or open it with mode 'rb'.") from None
    if decoded and encoding is not None:
        raise InputError(f"It is open as text, so {option('encoding')} cannot apply. Open it with mode 'rb'.")
    copy.seek(0)
    return cast("BinaryIO", copy), "utf-8" if decoded else encoding


def _start(file: BinaryIO) -> bytes:
    start = file.read(16)
    file.seek(0)
    return start


def _zipped_names(file: BinaryIO) -> list[str]:
    if not _start(file).startswith(ZIP):
        return []
    import zipfile

    try:
        with zipfile.ZipFile(file) as archive:
            return [name.lower() for name in archive.namelist()]
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return []
    finally:
        file.seek(0)


def _measure_unpacked(file: BinaryIO) -> None:
    while file.read(BLOCK):
        check_bytes(file.tell())
    file.seek(0)


def check_bytes(size: int) -> None:
    """Refuse a file that is too large."""
    limits.check_size(size, limits.MAX_BYTES, "bytes")


def _neighbour(path: str) -> str:
    folder, name = os.path.split(path)
    try:
        return did_you_mean(name, os.listdir(folder or ".")[:2000])
    except (OSError, ValueError):
        return ""
