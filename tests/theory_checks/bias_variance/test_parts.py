import numpy as np
import pytest

from theory_checks.bias_variance import decomposition, exponents, lower_bound, upper_bound

SUPPORTED, REFUTED = {"supported"}, {"refuted"}
EXPONENTS = ("squared-bias-exponent", "variance-exponent", "ensemble-variance-exponent")


def test_the_exponents_are_those_of_the_paper(settings):
    checks = exponents.run(settings).checks
    measured = [c.measured for c in checks if c.case["alpha"] == 0.5]
    assert measured == pytest.approx([3, 2, -1, 1], abs=0.05)
    assert "refuted" not in {c.verdict for c in checks}


def test_cells_that_ignore_h_and_each_other_fail_every_exponent(verdicts, plant):
    plant.cells_of_a_fixed_width(0.05)
    plant.one_transform_repeated(up_to=32)  # the ensembles, not the draws that give a variance
    found = verdicts(exponents)
    assert all(found(claim) == REFUTED for claim in (*EXPONENTS, "variance-constant"))


def test_the_decomposition_sees_a_wrong_cell_volume(verdicts, plant):
    assert "refuted" not in verdicts(decomposition)("error-decomposition")
    plant.wrong_cell_volume(0.9)
    # For T = 1 the cross term vanishes by orthogonality, whatever the volume.
    assert verdicts(decomposition)("error-decomposition", T=10) == REFUTED


def test_the_upper_bound_fails_at_the_edge_and_from_13_dimensions(verdicts, plant):
    claim, found = "ensemble-approximation-bound", verdicts(upper_bound)
    assert found(claim, density="wave") == found(claim, d=8) == SUPPORTED
    assert found(claim, density="edge") == found(claim, d=13) == REFUTED
    assert "refuted" not in found(claim, "repaired")
    plant.scaled_bound("ensemble_approximation", 0.9)
    assert verdicts(upper_bound)(claim, "repaired", density="dome") == REFUTED


def test_the_dome_s_bias_has_its_closed_form():
    case, rng = upper_bound.Case("dome", 13, 1.0, 0.2, 1.0, 10**9), np.random.default_rng(0)
    mse = np.mean([upper_bound.measure(case, rng)[0]["mse"] for _ in range(10)])
    assert np.sqrt(mse) == pytest.approx(13 * 0.2**2 / 12, rel=0.01)


def test_the_lower_bound_fails_in_high_dimension_until_repaired(verdicts, plant):
    claim, found = "single-approximation-floor", verdicts(lower_bound)
    assert found(claim, d=3) == found(claim, "repaired") == SUPPORTED
    assert found(claim, d=50) == REFUTED
    plant.scaled_bound("single_approximation", 1.2)
    assert verdicts(lower_bound)(claim, "repaired") == REFUTED
