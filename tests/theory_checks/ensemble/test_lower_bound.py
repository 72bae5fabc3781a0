from theory_checks.ensemble import lower_bound

REFUTED = {"refuted"}


def test_the_lower_bound_holds_and_a_larger_one_does_not(verdicts, plant):
    assert "refuted" not in verdicts(lower_bound)("single-error-floor")
    plant.scaled_bound("single_error", 4)
    assert verdicts(lower_bound)("single-error-floor") == REFUTED
