import pytest

from hte.study.settings import InputError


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
