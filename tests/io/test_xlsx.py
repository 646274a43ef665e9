import io
import math
import random
import re
import sys
import zipfile

import openpyxl
import pytest

from interdiction.errors import InputError, InterdictionWarning
from interdiction.io import read
from interdiction.io._files import limits
from tests.io.samples import EDGES, rows
from tests.io.test_limits import mutated

TABLE = [
    ["Our lines"],
    [],
    ["From", "To", "Length\n(km)", "Remark"],
    [1, 2, 3, 'a, "b"'],
    [2, 3, 4.5],
    [1, 3, 7],
]
SHEET = "xl/worksheets/sheet1.xml"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for row in table:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def changed(book, name, change):
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(file := io.BytesIO(), "w", 8) as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part).decode()) if part == name else old.read(part))
    return io.BytesIO(file.getvalue())


def test_a_sheet_is_read_as_a_table(saved):
    book = workbook(Empty=[], Cover=[["Survey"], [None, "Draft"]], Data=TABLE)
    for source in (saved(book, "a.xlsx"), saved(book, "a.csv"), io.BytesIO(book)):
        assert rows(read(source)) == EDGES
    assert (
        rows(read(changed(workbook(Data=TABLE), SHEET, lambda xml: xml.replace("A1:D6", "A1:B4")))) == EDGES
    )
    with pytest.raises(InputError, match=r"line 7: .*is -1"):
        read(io.BytesIO(workbook(Data=[*TABLE, [3, 4, -1]])))


def test_the_choice_of_sheet(saved):
    path = saved(workbook(Nodes=[["id", "x", "y"], [1, 5, 6], [2, 7, 8], [3, 9, 9]], Links=TABLE), "a.xlsx")
    network = read(path, vertices=path)
    assert (rows(network), network.coordinates.tolist()) == (EDGES, [[5, 6], [7, 8], [9, 9]])
    with pytest.warns(InterdictionWarning, match="sheet 'Old'. To read one of 'New'"):
        read(io.BytesIO(workbook(Old=TABLE, New=TABLE)))


def test_cells_that_cannot_be_trusted():
    with pytest.raises(InputError, match=r"line 7: .*'#N/A'"):
        read(io.BytesIO(workbook(Data=[*TABLE, [3, "#N/A", 1]])))
    for row in (["=A4", "=B5", "=C4+C5"], [3, 4, "=C4"]):
        with pytest.raises(InputError, match=r"line 7: .*recalculate and save"):
            read(io.BytesIO(workbook(Data=[*TABLE, row, [1, 2, 3]])))
    assert read(io.BytesIO(workbook(Data=[*TABLE, [3, 4, 1, "=A4"], [4, 5, 1, "#REF!"]]))).edge_count == 5
    saved = changed(
        workbook(Data=[*TABLE, [3, 4, "=C4"]]),
        SHEET,
        lambda x: re.sub("</f><v.*?</c>", "</f><v>3</v></c>", x),
    )
    assert read(saved).weights[-1] == 3


def test_a_merged_cell_counts_in_each_row():
    table = [["from", "to", "length", "protected"], ["a", "b", 1, "yes"], ["b", "c", 2], ["c", "a", 3, "no"]]

    def merged(cells):
        book = openpyxl.load_workbook(io.BytesIO(workbook(Data=table)))
        book.active.merge_cells(cells)
        book.save(file := io.BytesIO())
        return read(io.BytesIO(file.getvalue()))

    assert merged("D2:D3").costs.tolist() == [math.inf, math.inf, 1]
    with pytest.warns(InterdictionWarning, match="merged number C2:C3"):
        assert merged("C2:C3").weights.tolist() == [1, 1, 3]


def test_formulas_are_looked_for_in_the_chosen_sheet():
    unsaved = [*TABLE, [3, 4, "=C4"]]
    assert rows(read(io.BytesIO(workbook(Draft=unsaved, Links=TABLE)))) == EDGES
    with pytest.raises(InputError, match=r"line 7: .*recalculate and save"):
        read(io.BytesIO(workbook(Draft=TABLE, Links=unsaved)))


def test_without_the_extra(monkeypatch):
    book = workbook(Data=TABLE)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match=r"interdiction\[xlsx\]"):
        read(io.BytesIO(book))


def test_the_limits(monkeypatch):
    book = workbook(Data=TABLE)
    with pytest.raises(InputError, match="entities"):
        read(changed(book, SHEET, lambda xml: '<!DOCTYPE a [<!ENTITY e "x">]>' + xml))
    monkeypatch.setattr(limits, "MAX_BYTES", 100_000)
    with pytest.raises(InputError, match="more than 100,000 bytes"):
        read(changed(book, SHEET, lambda xml: xml + " " * 100_000))


@pytest.mark.filterwarnings("ignore::interdiction.errors.InterdictionWarning")
def test_only_our_own_error_comes_from_a_mangled_workbook():
    rng, book, refusals = random.Random(0), workbook(Data=TABLE), []
    for turn in range(120):
        at = rng.randrange(len(book))
        file = io.BytesIO(book[:at] + bytes([rng.randrange(256)]) + book[at + 1 :])
        if turn % 2:
            file = changed(book, rng.choice([SHEET, "xl/workbook.xml"]), lambda xml: mutated(xml, rng))
        try:
            read(file)
        except InputError as error:
            refusals.append(error)
    assert 0 < len(refusals) < 120
    assert [error for error in refusals if error.__cause__] == []
