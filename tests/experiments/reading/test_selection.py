import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose


def test_columns_by_name_or_position(read, values, body):
    assert_allclose(read("a,B\n" + body, columns=["b", "1"]).values, values[:, ::-1])


@pytest.mark.parametrize("label", [None, "Unnamed: 0"])
@pytest.mark.parametrize("rows", [100, 60], ids=["shuffled", "sampled"])
def test_a_saved_index_is_left_out(read, label, rows):
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(100, 2)), columns=["a", "b"])
    frame = frame.sample(rows, random_state=0)
    table = read(frame.to_csv(index_label=label))
    assert_allclose(table.values, frame)
    assert "it is the index" in table.notes[0]


def test_a_short_row_that_is_used_is_reported(read, body):
    table = read("a,b\n" + body + "4.5\n", columns=["a"])
    assert table.notes == ["Filled line 8 from the left: too few cells."]
