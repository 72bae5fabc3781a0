import json

import pandas as pd
import pytest

from theory_checks.rates.__main__ import main

OWN_CASE = [
    "--preset",
    "quick",
    "--dim",
    "1",
    "--alpha",
    "0.3",
    "--smoothness",
    "1",
    "--norm",
    "l2",
]


def test_a_case_of_one_s_own_gives_the_same_files_for_one_job_and_two(tmp_path, capsys):
    for jobs in "12":
        assert main([*OWN_CASE, "--jobs", jobs, "--out", str(tmp_path / jobs)]) == 0
    one, two = tmp_path / "1" / "rates", tmp_path / "2" / "rates"
    assert (one / "measurements.csv").read_bytes() == (two / "measurements.csv").read_bytes()
    checks = json.loads((one / "summary.json").read_text())["checks"]
    assert checks == json.loads((two / "summary.json").read_text())["checks"]

    slopes = [c for c in checks if c["claim"] == "c1-rate-ensemble-l2"]
    assert {c["method"] for c in slopes} == {"simulation", "exact"}
    assert all(c["measured"] == pytest.approx(-1.3 / 3.6, abs=0.03) for c in slopes)
    assert all((one / f"{c['plot']}.{kind}").exists() for c in checks for kind in ("png", "pdf"))
    assert set(pd.read_csv(one / "measurements.csv").query("control.isna()")["alpha"]) == {0.3}
    assert max(map(len, capsys.readouterr().out.splitlines()[:-1][:20])) <= 80


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--alpha", "0"], "(0, 1]"),
        (["--alpha", "nan"], "(0, 1]"),
        (["--dim", "0"], "--dim"),
        (["--norm", "l7"], "--norm"),
        (["--dim", "3", "--alpha", "0.01"], "past the limit"),
    ],
)
def test_bad_input_exits_2_with_one_line(flags, message, tmp_path, capsys):
    with pytest.raises(SystemExit, match="2"):
        main([*flags, "--out", str(tmp_path)])
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
