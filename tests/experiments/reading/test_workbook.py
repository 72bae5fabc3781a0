import io
import zipfile

import openpyxl
import pytest
from numpy.testing import assert_allclose

from hte.study.settings import InputError

SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def book(values):
    book = openpyxl.Workbook()
    for row in (["a", "b"], *values.tolist()):
        book.active.append(row)
    return book


def saved(book, part=None, edit=None):
    """The workbook's bytes, perhaps with one of its parts edited."""
    whole = io.BytesIO()
    book.save(whole)
    edited = io.BytesIO()
    with zipfile.ZipFile(whole) as source, zipfile.ZipFile(edited, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, edit(content) if name == part else content)
    return edited.getvalue()


def test_a_hidden_sheet_is_read_only_when_asked_for(read, book, values):
    lookup = book.create_sheet("lookup")
    lookup.sheet_state = "hidden"
    for i in range(100):
        lookup.append([i / 7, i % 9 / 2])
    table = read(saved(book))
    assert_allclose(table.values, values)
    assert "'lookup' (hidden)" in table.notes[0]
    assert len(read(saved(book), sheet="lookup").values) == 100
    with pytest.raises(InputError, match="no sheet 'other', only 'Sheet', 'lookup'"):
        read(saved(book), sheet="other")


def test_formulas_without_saved_values_are_reported(read, book):
    book.active["C1"] = "ratio"
    book.active["D2"].number_format = "0.00"  # stored and empty, but no formula
    for line in range(2, 8):
        book.active[f"C{line}"] = f"=A{line}/B{line}"
    (note,) = read(saved(book)).notes
    assert "formulas in column C, lines 2-7, have no saved values" in note


def test_a_workbook_of_nothing_but_such_formulas_says_so(read):
    book = openpyxl.Workbook()
    for row in (["x"], ["=1+1"], ["=2+2"]):
        book.active.append(row)
    with pytest.raises(InputError, match="no saved values"):
        read(saved(book))


@pytest.mark.parametrize(
    ("part", "edit", "message"),
    [
        (SHEET, lambda xml: xml[: len(xml) * 2 // 3], "save it again"),
        (SHEET, lambda xml: xml.replace(b't="n"><v>1.5', b't="s"><v>99'), "save it again"),
        ("xl/styles.xml", lambda xml: xml.replace(b"<cellStyle ", b'<cellStyle x="1" '), "again"),
        ("xl/styles.xml", lambda xml: xml.replace(b'family val="2"', b'family val="34"'), "again"),
        (
            "xl/workbook.xml",
            lambda xml: xml.replace(
                b"schemas.openxmlformats.org/spreadsheetml/2006",
                b"purl.oclc.org/ooxml/spreadsheetml",
            ),
            "Strict",
        ),
    ],
    ids=["cut", "lost string", "unknown attribute", "font family", "strict"],
)
def test_what_openpyxl_rejects_gives_one_line(read, book, part, edit, message):
    with pytest.raises(InputError, match=rf"\A.*{message}.*\Z"):
        read(saved(book, part, edit))


def test_a_last_column_without_a_name_does_not_shift_the_names(read, book):
    for line in range(2, 8):
        book.active[f"C{line}"] = line**2 / 8
    assert read(saved(book)).names == ["a", "b", "column 3"]
