import json

import numpy as np
import pytest
from scipy import stats

from experiments.benchmark import __main__ as command
from experiments.benchmark import measure, report
from experiments.methods import Scored
from hte.densities import MarronWandDensity
from hte.study.runner import run_replicates


def test_the_best_kernel_itself_scores_one(settings, monkeypatch):
    h = MarronWandDensity(10).best_kernel_bandwidth(50)

    def best_kernel(train, test, rng):
        kde = stats.gaussian_kde(train.T, h / train.std(ddof=1))
        return Scored(kde.logpdf(test.T), chosen={})

    monkeypatch.setattr(measure, "ESTIMATORS", {"best": best_kernel})
    table = run_replicates(measure.squared_errors, [measure.Case(10, 50)], 150, settings, study="")
    row = report.ratios(table).iloc[0]
    assert abs(row["ratio"] - 1) < 4 * row["se"] < 0.1


def test_the_command_reports_every_estimator(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(MarronWandDensity, "all", lambda: list(map(MarronWandDensity, (1, 10))))
    assert command.main(["--preset", "quick", "--jobs", "1", "--out", str(tmp_path)]) == 0
    assert "10 claw" in capsys.readouterr().out
    summary = json.loads((tmp_path / "benchmark" / "summary.json").read_text())
    assert [mean["method"] for mean in summary["geometric_means"]] == list(measure.ESTIMATORS)
    for mean in summary["geometric_means"]:
        ratios = [row["ratio"] for row in summary["rows"] if row["method"] == mean["method"]]
        assert mean["ratio"] == pytest.approx(np.sqrt(np.prod(ratios)))
