import numpy as np
import pandas as pd
import pytest

from experiments.summaries import summarise
from experiments.tables import Table


@pytest.mark.parametrize(("mean", "mark"), [(-0.31, "="), (-0.5, "<"), (0.0, ">")])
def test_a_table_says_whether_it_agrees_with_the_paper(mean, mark):
    runs = pd.DataFrame(
        {"dataset": "I", "d": 2, "method": "KDE", "ANLL": mean + np.array([-1, 0, 1]) / 1000}
    )
    table = Table("Title", summarise(runs, compare=True))
    assert table.rows[0]["sd"] == pytest.approx(0.001)
    assert f"| paper | -0.311 (0.008) {mark} |" in table.markdown()
    assert rf"$-0.311\ (0.008)\ {mark}$" in table.latex()


@pytest.mark.parametrize("count", [1, 5, 20])
def test_every_method_has_a_column_in_every_form(count):
    methods = ["KDE", *(f"new_{i}" for i in range(1, count))]
    runs = pd.DataFrame(
        {"dataset": "I", "d": 2, "method": method, "ANLL": place + noise}
        for place, method in enumerate(methods, start=1)
        for noise in (-0.1, 0.1)
    )
    table = Table("Title", summarise(runs, compare=True))
    assert table.header == ["data", "d", "", *methods]
    assert [len(line.cells) for line in table.lines()] == [3 + count, 3 + count]
    assert f"{count}.000 (0.141)" in table.text()
    assert f"| {count}.000 (0.141) |" in table.markdown()
    assert "{lrl" + "l" * count + "}" in table.latex()
    assert table.latex().count("_") == table.latex().count(r"\_") == count - 1


def test_a_method_that_one_data_set_lacks_leaves_a_gap_in_its_own_column():
    runs = pd.DataFrame(
        {"dataset": dataset, "d": 2, "method": method, "ANLL": anll}
        for dataset, method in (("I", "first"), ("I", "second"), ("II", "second"))
        for anll in (1.0, 3.0)
    )
    assert Table("Title", summarise(runs)).lines()[1].numbers == ["", "2.000 (1.414)"]
