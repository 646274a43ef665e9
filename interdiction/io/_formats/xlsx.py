"""Excel workbooks. A sheet goes by way of CSV, so that its title and header are found as in any table."""

import contextlib
import io
import re
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from typing import IO, TYPE_CHECKING, Any, BinaryIO, TextIO, cast

import attrs

from interdiction.errors import InputError
from interdiction.io._columns import names as usual
from interdiction.io._columns.cells import UNSAVED
from interdiction.io._files import limits
from interdiction.io._files.messages import Doubt, listed, quoted
from interdiction.io._files.source import ZIP
from interdiction.io._formats.table import Table
from interdiction.io.format import EdgeTable, Format

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.reader.excel import ExcelReader

_SHEETS = {
    "edges": re.compile("(?:edge|link|line|arc|branch|pipe|road)(?:s|es|list)?"),
    "vertices": re.compile("nodes?|nodelist|vertex|vertices|bus|buses|junctions?"),
    "places": re.compile("places?|points?"),
    "facilities": re.compile("facilit(?:y|ies)"),
    "groups": re.compile("groups?|areas?|(?:edge|link|line|arc|branch|pipe|road)(?:s|es|list)?"),
    "trips": re.compile("trips?|demands?|od(?:pairs|matrix)?|flows"),
}
_MAX_ROWS = 2**20


class Xlsx(Format):
    """An Excel workbook, with an edge in each row of a sheet. Needs the extra xlsx."""

    name = "xlsx"
    suffixes = (".xlsx", ".xlsm")

    def __init__(self, asked: Iterable[str] = (), of: str = "edges") -> None:
        self._table = Table(asked, of)
        self._usual_sheet = _SHEETS[of]

    def recognises(self, start: str) -> bool:
        return start.startswith(ZIP.decode())

    def parse(self, file: TextIO) -> EdgeTable:
        packed = self.recognises(file.read(len(ZIP)))
        file.seek(0)
        if not packed:
            # Some programs export CSV under this suffix.
            return self._table.parse(file)
        with _temporary() as ragged, _temporary() as sheet:
            with _workbook(file.buffer) as reader:
                title, note = self._choose_sheet(reader.wb)
                notes = [note]
                with _sheet_xml(reader, title) as xml:
                    width = _copy(_completed(reader.wb[title], xml, notes), ragged)
            ragged.seek(0)
            size = 0
            for line in ragged:
                count, _, cells = line.rstrip("\n").partition(" ")
                size += sheet.write(cells + "," * (width - max(int(count), 1)) + "\n")
                limits.check_size(size, limits.MAX_BYTES, "bytes")
            sheet.seek(0)
            try:
                table = self._table.parse(cast("TextIO", sheet))
            except InputError as error:
                raise InputError(f"{error} {note}") from None
        return attrs.evolve(table, notes=[*notes, *table.notes])

    def _choose_sheet(self, book: "Workbook") -> tuple[str, str]:
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        titles = [sheet.title for sheet in visible if not _is_cover(sheet)]
        if not titles:
            raise InputError("No visible sheet has a row of two cells. Give each value a cell of its own.")
        candidates = usual.matching(self._usual_sheet, titles) or titles
        title = candidates[0]
        note = f"Read the sheet {quoted(title)}."
        if len(candidates) > 1:
            others = listed([other for other in titles if other != title], 5)
            note = Doubt(f"{note} To read one of {others}, save it as a file of its own.")
        return title, note


def _temporary() -> IO[str]:
    return tempfile.SpooledTemporaryFile(2**24, "w+", encoding="utf-8", newline="\n")


@contextlib.contextmanager
def _workbook(file: BinaryIO) -> Iterator["ExcelReader"]:
    """What `load_workbook` reads with. Beside the workbook `wb`, it knows where each sheet's XML is."""
    try:
        import openpyxl.reader.excel
    except ImportError:
        raise InputError(
            "It is an Excel workbook, which needs openpyxl. Run pip install 'interdiction[xlsx]', "
            "or save the sheet as CSV."
        ) from None
    try:
        _check_parts(file)
        # It warns of styles and extensions, and prints some errors, none of which concern the cells.
        with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
            reader = openpyxl.reader.excel.ExcelReader(file, read_only=True, data_only=True)
            with reader.archive:
                reader.read()
                yield reader
    except InputError:
        raise
    except Exception as error:
        # openpyxl has no error of its own for a bad file.
        raise InputError(f"The workbook is damaged ({quoted(error)}). Save it again, or as CSV.") from None


def _sheet_xml(reader: "ExcelReader", title: str) -> IO[bytes]:
    """The part of the archive from which openpyxl takes this sheet's cells."""
    for sheet, relation in reader.parser.find_sheets():
        is_worksheet = relation.target in reader.valid_files and "chartsheet" not in relation.Type
        if is_worksheet and sheet.name == title:
            return reader.archive.open(relation.target)
    raise KeyError(title)


def _check_parts(file: BinaryIO) -> None:
    import zipfile
    from xml.parsers import expat

    def refuse(*_: object) -> None:
        raise InputError("Its XML declares entities, which are beyond the limits. Save it again, or as CSV.")

    with zipfile.ZipFile(file) as archive:
        limits.check_size(sum(part.file_size for part in archive.infolist()), limits.MAX_BYTES, "bytes")
        for part in archive.infolist():
            parser = expat.ParserCreate()
            elements: list[str] = []
            parser.EntityDeclHandler = refuse
            parser.StartElementHandler = lambda name, _, seen=elements: seen.append(name)
            # Declarations come before the first element. Pictures and the like are not XML.
            with archive.open(part) as content, contextlib.suppress(expat.ExpatError):
                while not elements and (block := content.read(2**16)):
                    limits.check_size(content.tell(), limits.MAX_LINE, "characters above its XML")
                    parser.Parse(block)


def _is_cover(sheet: Any) -> bool:
    """A cover sheet has a few lines of text, and no row of two cells."""
    return all(len(row) - row.count(None) < 2 for row in _rows(sheet))


def _rows(sheet: Any) -> Iterator[list[object]]:
    """Each row up to its last value."""
    # Some programs declare too small a size, which would drop rows.
    sheet.reset_dimensions()
    for count, row in enumerate(sheet.iter_rows(values_only=True), 1):
        limits.check_size(count, _MAX_ROWS, "rows")
        cells = list(row)
        while cells and cells[-1] in (None, ""):
            cells.pop()
        yield cells


def _completed(sheet: Any, xml: IO[bytes], notes: list[str]) -> Iterator[list[object]]:
    """The rows, with a mark for each formula without a value, and merged cells repeated downwards."""
    # A sheet that openpyxl reads as a stream tells neither.
    unsaved, merges = _unsaved_and_merged(xml)
    # By column: the value of the merged cell, its last row and its name.
    running: dict[int, tuple[object, int, str]] = {}
    told = False
    for number, row in enumerate(_rows(sheet), 1):
        cells = dict(enumerate(row, 1)) | dict.fromkeys(unsaved.get(number, ()), UNSAVED)
        running = {column: merge for column, merge in running.items() if merge[1] >= number}
        # A blank row stays blank.
        repeated = running if cells else {}
        for column, (value, _, name) in repeated.items():
            cells[column] = value
            if isinstance(value, int | float) and not told:
                told = True
                notes.append(
                    Doubt(f"The merged number {name} counts in each row. If it is a total, split it.")
                )
        running |= {column: (cells.get(column), last, name) for column, last, name in merges.get(number, ())}
        yield [cells.get(column) for column in range(1, max(cells, default=0) + 1)]


def _unsaved_and_merged(xml: IO[bytes]) -> tuple[dict[int, list[int]], dict[int, list[tuple[int, int, str]]]]:
    """By row: the columns of formulas without a value; and each merge's column, last row and name."""
    from xml.etree.ElementTree import iterparse

    from openpyxl.utils.cell import coordinate_to_tuple

    unsaved: dict[int, list[int]] = {}
    merges: dict[int, list[tuple[int, int, str]]] = {}
    row = 0
    for _, element in iterparse(xml):
        if element.tag.endswith("}row"):
            row = int(float(element.get("r", row + 1)))
            column = 0
            for cell in element:
                column = coordinate_to_tuple(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
                # A formula may give empty text.
                has_value = cell.findtext("{*}v") or cell.get("t") in ("str", "inlineStr")
                if not has_value and cell.find("{*}f") is not None:
                    unsaved.setdefault(row, []).append(column)
            element.clear()
        elif element.tag.endswith("}mergeCell"):
            name = element.get("ref", "")
            if ":" in name:
                (top, left), (bottom, _) = map(coordinate_to_tuple, name.split(":"))
                merges.setdefault(top, []).append((left, bottom, name))
    return unsaved, merges


def _copy(rows: Iterable[list[object]], file: IO[str]) -> int:
    """Write each row on one line, after its number of cells, and give the largest such number."""
    width = size = 0
    for row in rows:
        width = max(width, len(row))
        file.write(f"{len(row)} ")
        for at, cell in enumerate(row):
            plain = "" if cell is None else re.sub(r"[\r\n\0]+", " ", str(cell)).replace('"', '""')
            size += file.write(f'{"," if at else ""}"{plain}"')
            limits.check_size(size, limits.MAX_BYTES, "bytes")
        file.write("\n")
    return width
