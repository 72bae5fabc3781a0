from theory_checks.bias_variance import lower_bound

SUPPORTED = {"supported"}
REFUTED = {"refuted"}


def test_the_lower_bound_fails_in_high_dimension_until_repaired(verdicts, plant):
    claim, found = "single-approximation-floor", verdicts(lower_bound)
    assert found(claim, d=3) == found(claim, "repaired") == SUPPORTED
    assert found(claim, d=50) == REFUTED
    plant.scaled_bound("single_approximation", 1.2)
    assert verdicts(lower_bound)(claim, "repaired") == REFUTED
