from numpy.testing import assert_allclose


def test_columns_by_name_or_position(read, values, body):
    assert_allclose(read("a,B\n" + body, columns=["b", "1"]).values, values[:, ::-1])
