from theory_checks.bounds import variance_floor

SUPPORTED = {"supported"}
REFUTED = {"refuted"}


def test_the_variance_floor(verdicts, plant):
    assert verdicts(variance_floor)("single-estimation-floor") == SUPPORTED
    plant.scaled_bound("single_estimation", 3.5)
    assert verdicts(variance_floor)("single-estimation-floor") == REFUTED
