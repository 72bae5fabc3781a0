import importlib
import json

import pytest

from hte import HTE
from hte.study import preflight


@pytest.fixture
def wrong_volume(monkeypatch):
    honest = HTE._log_density
    monkeypatch.setattr(HTE, "_log_density", lambda model, X: honest(model, X) + 0.01)


def test_a_faulty_estimator_s_results_are_written_flagged_and_not_cached(
    wrong_volume, tmp_path, capsys
):
    toy = importlib.import_module("experiments.toy")
    assert toy.main(["--preset", "quick", "--jobs", "1", "--out", str(tmp_path)]) == 1
    assert "not in the paper" in capsys.readouterr().err
    summary = json.loads((tmp_path / "toy" / "summary.json").read_text())
    assert summary["provenance"]["estimator_faults"] == ["equals-reference", "has-mass-1"]
    assert summary["rows"]
    assert not (tmp_path / "cache").exists()


@pytest.mark.parametrize(
    "command",
    [
        "experiments.parameters",
        "experiments.synthetic",
        "experiments.real.__main__",
        "experiments.speed.__main__",
        "figures.__main__",
        "figures.lesson.__main__",
    ],
)
def test_every_command_examines_the_estimator_before_its_work(command, tmp_path, monkeypatch):
    def stop(*_):
        raise SystemExit("examined")

    monkeypatch.setattr(preflight, "preflight", stop)
    with pytest.raises(SystemExit, match="examined"):
        importlib.import_module(command).main(["--out", str(tmp_path)])
