import pytest

from theory_checks.bias_variance import exponents

REFUTED = {"refuted"}
EXPONENTS = ("squared-bias-exponent", "variance-exponent", "ensemble-variance-exponent")


def test_the_exponents_are_those_of_the_paper(settings):
    checks = exponents.CLAIM.run(settings).checks
    measured = [c.measured for c in checks if c.case["alpha"] == 0.5]
    assert measured == pytest.approx([3, 2, -1, 1], abs=0.05)
    assert "refuted" not in {c.verdict for c in checks}


def test_cells_that_ignore_h_and_each_other_fail_every_exponent(verdicts, plant):
    plant.cells_of_a_fixed_width(0.05)
    plant.one_transform_repeated(up_to=32)  # the ensembles, not the draws that give a variance
    found = verdicts(exponents)
    assert all(found(claim) == REFUTED for claim in (*EXPONENTS, "variance-constant"))
