import json

import numpy as np
import pytest
from scipy import stats

from experiments.speed import __main__ as speed
from experiments.speed.contenders import CONTENDERS, grid_ensemble, is_installed
from experiments.speed.measure import Job
from experiments.speed.plan import Ratio

X, QUERIES = np.split(np.random.default_rng(0).normal(size=(4300, 2)), [4000])


def fitted(name, X=X):
    if not is_installed(name):
        pytest.skip("needs the bench extra")
    return CONTENDERS[name][0](X, 5, 1)


@pytest.mark.parametrize("name", ["fast-histogram ensemble", "NumPy sort and search"])
def test_the_copies_compute_the_same_ensemble(name):
    np.testing.assert_allclose(fitted(name)(2 * QUERIES), grid_ensemble(X, 5, 1)(2 * QUERIES))


@pytest.mark.parametrize("name", CONTENDERS)
def test_every_contender_estimates_the_density(name):
    ratio = fitted(name)(QUERIES) / stats.norm.pdf(QUERIES).prod(axis=1)
    assert 2 / 3 < np.median(ratio) < 3 / 2  # an unpruned tree overfits, so no closer


def test_a_missed_goal_is_called_missed():
    slow, fast = Job("a", 1), Job("b", 1)
    assert [Ratio("", slow, fast, goal).row({slow: 3, fast: 1})["met"] for goal in (2, 4)] == [
        True,
        False,
    ]


def test_the_command_reports_a_missing_peer_and_goes_on(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(
        speed, "is_installed", lambda name: is_installed(name) and name != "mlpack tree"
    )
    assert speed.main(["--preset", "quick", "--out", str(tmp_path)]) == 0
    assert "mlpack tree" in capsys.readouterr().out.partition("Not installed:")[2]
    summary = json.loads((tmp_path / "speed" / "summary.json").read_text())
    goals = {goal["name"]: goal["met"] for goal in summary["goals"]}
    assert goals["mlpack tree / one AdaptiveHTE tree"] is None
    assert goals["NumPy sort and search / HTE, d=8"] is not None
    assert len(summary["compile_seconds"]) == 3
