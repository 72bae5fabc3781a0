import json

import numpy as np
import pandas as pd

from hte.study.files import write_csv, write_summary


def test_summaries_are_strict_json(settings):
    write_summary(
        settings.out, settings, rows=[{"a": np.nan, "b": (np.float64("inf"), np.int64(2))}]
    )
    summary = json.loads((settings.out / "summary.json").read_text())
    assert summary["format"] == 1
    assert set(summary["provenance"]) >= {"command", "seed", "preset", "versions"}
    assert summary["rows"] == [{"a": None, "b": [None, 2]}]


def test_text_never_becomes_a_formula(tmp_path):
    write_csv(tmp_path / "t.csv", pd.DataFrame({"=name": ["=1+1", "plain"], "x": [-1.5, 2]}))
    assert (tmp_path / "t.csv").read_text() == "'=name,x\n'=1+1,-1.5\nplain,2.0\n"
