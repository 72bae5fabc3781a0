import pytest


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
