import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from experiments.reading.notation import column_values, marks_shown, plain_values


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


@given(st.lists(st.sampled_from(["7", "-2.5", "1.234", "0.125", "1e-3", "1e999", "", ".", 4.5])))
def test_the_quick_way_gives_what_the_general_way_does(cells):
    quick = plain_values(cells)
    if quick is not None:
        notes = []
        general = column_values(cells, list(range(len(cells))), marks_shown(cells), notes)
        np.testing.assert_array_equal(quick, general)
        assert not notes
