import pytest
from numpy.testing import assert_allclose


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
def test_what_stands_above_the_data(read, values, body, top):
    table = read(top + body)
    assert table.names == ["a", "b"]
    assert_allclose(table.values, values)


@pytest.mark.parametrize("cell", ["inf", "#DIV/0!", "about 0.5", "n/a"])
def test_a_damaged_first_value_is_not_taken_for_the_header(read, cell):
    table = read(f"x\n{cell}\n1.5\n2.25\n7.5\n")
    assert (table.names, len(table.values)) == (["x"], 3)
