import numpy as np
import pytest

from theory_checks.bias_variance import upper_bound

SUPPORTED = {"supported"}
REFUTED = {"refuted"}


def test_the_upper_bound_fails_at_the_edge_and_from_13_dimensions(verdicts, plant):
    claim, found = "ensemble-approximation-bound", verdicts(upper_bound)
    assert found(claim, density="wave") == found(claim, d=8) == SUPPORTED
    assert found(claim, density="edge") == found(claim, d=13) == REFUTED
    assert "refuted" not in found(claim, "repaired")
    plant.scaled_bound("ensemble_approximation", 0.9)
    assert verdicts(upper_bound)(claim, "repaired", density="dome") == REFUTED


def test_the_dome_s_bias_has_its_closed_form():
    case = upper_bound.Case("dome", 13, 1.0, 0.2, 1.0, 10**9)
    rng = np.random.default_rng(0)
    mse = np.mean([upper_bound.CLAIM.measure(case, rng)[0]["mse"] for _ in range(10)])
    assert np.sqrt(mse) == pytest.approx(13 * 0.2**2 / 12, rel=0.01)
