import errno
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hte.study.files import write_atomically, write_csv, write_summary
from hte.study.settings import InputError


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


def test_a_file_that_is_held_open_is_named_and_left_whole(tmp_path, monkeypatch):
    def refuse_as_windows_does(draft, target):
        raise PermissionError(errno.EACCES, "Access is denied", str(draft))

    path = tmp_path / "table.csv"
    path.write_text("old")
    monkeypatch.setattr(Path, "replace", refuse_as_windows_does)
    with pytest.raises(InputError, match=r"cannot replace \S+table.csv \(.*Excel.*close it"):
        write_atomically(path, "new")
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "old"
