import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from experiments.reading import formats, read_table
from hte.study.settings import InputError

VALUES = np.array(
    [[1.5, -20.25], [0.75, 3.5], [12.25, 1400.5], [-3.5, 0.25], [8.75, 6.5], [2.25, 9.75]]
)
BODY = "".join(f"{a},{b}\n" for a, b in VALUES)


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, **options)

    return read


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    delimiter=st.sampled_from([",", ";", "\t", " ", "   ", ", ", "|"]),
    decimal=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    title=st.sampled_from(["", "Measurements", "Survey of 2024, second run"]),
    header=st.booleans(),
    trailing=st.booleans(),
)
def test_every_way_of_saving_gives_the_same_table(
    read, delimiter, decimal, encoding, newline, title, header, trailing
):
    quote = '"' if decimal in delimiter else ""
    rows = [[quote + str(x).replace(".", decimal) + quote for x in row] for row in VALUES]
    lines = [delimiter.join(row + [""] * trailing) for row in [["Höhe", "Größe"]] * header + rows]
    table = read(newline.join([title] * header + lines).encode(encoding))
    assert_allclose(table.values, VALUES)
    assert table.names == (["Höhe", "Größe"] if header else ["column 1", "column 2"])


@pytest.mark.parametrize(
    "top",
    [
        "sep=,\na,b\n",
        "# a,b\n",
        "Title,\n,\na,b\n",
        "Year,2024\na,b\n",
        "a,b\n(m),[kg]\n",
        '"a","b"\n',
    ],
)
def test_what_stands_above_the_data(read, top):
    table = read(top + BODY)
    assert table.names == ["a", "b"]
    assert_allclose(table.values, VALUES)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1\u00a0234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("−2,5", -2.5),
        ("(2.5)", -2.5),
        ("$7.50", 7.5),
        ("12.5 %", 0.125),
        ("1.5D+2", 150),
    ],
)
def test_spellings_of_a_number(read, cell, value):
    assert read(f"a;b\n{cell};1\n7;9\n").values[0, 0] == pytest.approx(value)


def test_what_is_left_out_is_reported(read):
    rows = [f"{i},n{i},{a},5,{b}" for i, (a, b) in enumerate(VALUES)]
    extra = ["6,x,n/a,5,1.0", "7,y,1.0,5,2.0,3.0", ",Total,22,30,1400"]
    table = read("\n".join(["A title", "id,name,a,flat,b", *rows, *extra]))
    assert table.names == ["a", "b"]
    assert_allclose(table.values, VALUES)
    notes = " ".join(table.notes)
    for phrase in (
        "line 1: above",
        "'id': it only counts",
        "'name': it does not hold",
        "'flat': it is constant",
        "line 9: a value is missing",
        "line 10: more cells",
        "line 11: a total",
    ):
        assert phrase in notes


@pytest.mark.parametrize("cell", ["inf", "#DIV/0!", "about 0.5", "n/a"])
def test_a_damaged_first_value_is_not_taken_for_the_header(read, cell):
    table = read(f"x\n{cell}\n1.5\n2.25\n7.5\n")
    assert (table.names, len(table.values)) == (["x"], 3)


def test_columns_by_name_or_position(read):
    assert_allclose(read("a,B\n" + BODY, columns=["b", "1"]).values, VALUES[:, ::-1])


def test_one_column_with_decimal_commas(read):
    assert read("height\n1,75\n1,8\n").values.tolist() == [[1.75], [1.8]]
    assert read("a,b\n1,75\n2,8\n").values.tolist() == [[1, 75], [2, 8]]


@pytest.mark.parametrize(
    ("content", "option", "first"),
    [
        ("1,75\n3,8\n", {"decimal": ","}, [1.75]),
        ("1,75\n3,8\n", {"delimiter": ","}, [1, 75]),
        ("a;b\n1,234;5\n2,345;9\n", {"decimal": "."}, [1234, 5]),
    ],
)
def test_an_ambiguous_file_names_the_line_and_the_way_out(read, content, option, first):
    with pytest.raises(InputError, match=r"line \d: '1,\d+' is .* --decimal"):
        read(content)
    assert read(content, **option).values[0].tolist() == first


def test_another_code_page(read):
    content = ("рост,вес\n" + BODY).encode("cp1251")
    assert "--encoding" in read(content).notes[0]
    assert read(content, encoding="cp1251").names == ["рост", "вес"]


def test_workbooks_and_arrays(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("data")
    for row in (["A title"], [], [None, "a", "b"], *([None, *row] for row in VALUES.tolist())):
        sheet.append(row)
    book.save(tmp_path / "t.xlsx")
    np.save(tmp_path / "t.npy", VALUES)
    assert read_table(tmp_path / "t.xlsx").names == ["a", "b"]
    for name in ("t.xlsx", "t.npy"):
        assert_allclose(read_table(tmp_path / name).values, VALUES)
    np.save(tmp_path / "t.npy", np.array([{}], dtype=object))
    with pytest.raises(InputError, match="allow_pickle"):
        read_table(tmp_path / "t.npy")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "no numbers"),
        (b"a,b\n", "no numbers"),
        (b"PK\x03\x04junk", "xlsx"),
        (b"\xd0\xcf\x11\xe0", "old"),
        (bytes(range(256)), "neither text"),
        (b"1" * 2000, "larger than the limit"),
    ],
)
def test_what_cannot_be_read_is_named(read, content, message, monkeypatch):
    monkeypatch.setattr(formats, "LARGEST_FILE", 1000)
    with pytest.raises(InputError, match=message):
        read(content)
