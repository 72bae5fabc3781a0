import json

import numpy as np
import pytest

from experiments.real.__main__ import main
from experiments.real.measure import Case, standardised
from experiments.real.own_data import unround

X = np.random.default_rng(0).normal(size=(300, 2))


def test_a_table_is_compared_in_its_own_units_and_its_text_stays_text(tmp_path, capsys):
    path = tmp_path / "=mine.csv"
    lines = (f"row {i};{1000 * a:.2f};{b:.4f}".replace(".", ",") for i, (a, b) in enumerate(X))
    path.write_text("who;$\\bad{ $;b\n" + "\n".join(lines))
    assert (
        main(["--file", str(path), "--preset", "quick", "--jobs", "1", "--out", str(tmp_path)]) == 0
    )
    assert "Left out column 'who'" in capsys.readouterr().out
    rows = json.loads((tmp_path / "real" / "summary.json").read_text())["rows"]
    entropy = np.log(2 * np.pi * np.e) + np.log(1000)
    assert [row["mean"] for row in rows] == pytest.approx([entropy] * 4, abs=0.5)
    assert (tmp_path / "real" / "density.png").exists()
    assert "\n'=mine.csv," in (tmp_path / "real" / "measurements.csv").read_text()


def test_rounding_does_not_flatter_any_method():
    rng, notes = np.random.default_rng(0), []
    values = unround(np.round(3 * X, 1), ["a", "b"], rng, notes)
    assert "width of 0.1" in notes[1]
    rows = standardised(Case.of("own", 2, values), rng)
    assert min(row["ANLL"] for row in rows) > np.log(2 * np.pi * np.e * 9) - 0.4


def test_copies_of_a_row_do_not_flatter_any_method():
    rows = standardised(Case.of("own", 2, np.repeat(X, 3, axis=0)), np.random.default_rng(0))
    assert min(row["ANLL"] for row in rows) > np.log(2 * np.pi * np.e) - 0.4


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("a,b\n1.5,2\n3,7.5\n", [], "at least 10"),
        ("a,b\n1.5,2\n3,7.5\n", ["--columns", "c"], "no column 'c'"),
    ],
)
def test_an_unusable_table_exits_2(content, flags, message, tmp_path, capsys):
    (tmp_path / "t.csv").write_text(content)
    with pytest.raises(SystemExit, match="2"):
        main(["--file", str(tmp_path / "t.csv"), "--out", str(tmp_path), *flags])
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
