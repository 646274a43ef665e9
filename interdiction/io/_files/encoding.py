"""Which encoding a file is in."""

import codecs
import re
from collections.abc import Iterator
from typing import BinaryIO

from interdiction.errors import InputError
from interdiction.io._files.messages import Doubt, option, quoted

BLOCK = 2**20

# The mark of UTF-32 starts with that of UTF-16, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_XML_DECLARATION = re.compile(rb"""<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""")
_REMEDY = f"Save it as UTF-8, or give {option('encoding')}, such as cp1250, cp1251 or cp932."


def choose_encoding(file: BinaryIO, asked: str | None, notes: list[str]) -> str:
    """The encoding that was asked for, marked or declared; else UTF-8; else Windows-1252, with a note.

    The whole file is known to decode, and to hold no NUL. It is left at its start.
    """
    stated = _stated(file.read(1024), asked)
    encoding = stated or "utf-8"
    line_number = _bad_line_number(file, encoding)
    if line_number and not stated and _is_binary(file):
        raise InputError("It is a binary file, in no format that can be read. Export it as CSV or GeoJSON.")
    if line_number and not stated and not _mostly_utf8(file) and not _bad_line_number(file, "cp1252"):
        notes.append(
            Doubt(
                f"The file is not UTF-8, so it was read as Windows-1252, which gives {_example(file)}. "
                f"If that is garbled, give {option('encoding')}."
            )
        )
        encoding = "cp1252"
    elif line_number:
        raise InputError(f"line {line_number}: It is not valid {encoding.removesuffix('-sig')}. {_REMEDY}")
    file.seek(0)
    return encoding


def _stated(start: bytes, asked: str | None) -> str | None:
    marked = next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)
    if asked is not None:
        name = _codec(asked)
        if marked and not name.startswith(marked.removesuffix("-sig")):
            raise InputError(
                f"Its byte-order mark says {marked.removesuffix('-sig')}, not {asked}. "
                f"Leave out {option('encoding')}."
            )
        return marked or name
    if marked:
        return marked
    for name, high, low in (("utf-16-le", start[1::2], start[::2]), ("utf-16-be", start[::2], start[1::2])):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return name
    declared = _XML_DECLARATION.match(start)
    if not declared:
        return None
    name = _codec(declared[1].decode())
    # A declaration that reads as ASCII is not in UTF-16, whatever it says.
    return None if name.startswith(("utf-16", "utf-32")) else name


def _codec(name: str) -> str:
    try:
        "a".encode(name)
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        raise InputError(f"There is no text encoding {quoted(name)}. {_REMEDY}") from None


def _decoded(file: BinaryIO, encoding: str, errors: str = "strict") -> Iterator[str]:
    file.seek(0)
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    while block := file.read(BLOCK):
        yield decoder.decode(block)
    yield decoder.decode(b"", final=True)


def _bad_line_number(file: BinaryIO, encoding: str) -> int | None:
    line_number = 1
    try:
        for text in _decoded(file, encoding):
            if "\0" in text:
                line_number += text.count("\n", 0, text.index("\0"))
                raise InputError(
                    f"line {line_number}: It holds a NUL character, so the file is damaged or is not text. "
                    "Export it again as UTF-8 text."
                )
            line_number += text.count("\n")
    except UnicodeDecodeError as error:
        return line_number + error.object.count(b"\n", 0, error.start)
    except UnicodeError:
        return line_number
    return None


def _is_binary(file: BinaryIO) -> bool:
    file.seek(0)
    start = file.read(4096)
    return 50 * len(re.findall(rb"[\0-\x08\x0e-\x19]", start)) > len(start)


def _mostly_utf8(file: BinaryIO) -> bool:
    """Whether bad bytes are strays, so that a code page would garble the rest."""
    foreign = bad = 0
    for text in _decoded(file, "utf-8", "replace"):
        foreign += len(text) - len(text.encode("ascii", "ignore"))
        bad += text.count("\ufffd")
    return foreign >= 2 * bad


def _example(file: BinaryIO) -> str:
    text = next(text for text in _decoded(file, "cp1252") if not text.isascii())
    word = re.search(r"[A-Za-z]{0,20}[^\0-\x7f][^\0-@]{0,20}", text)
    return quoted(word[0] if word else "")
