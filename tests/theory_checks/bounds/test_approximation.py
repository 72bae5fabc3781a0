from theory_checks.bounds import approximation

SUPPORTED = {"supported"}
REFUTED = {"refuted"}


def test_the_approximation_bounds(verdicts, plant):
    found = verdicts(approximation)
    assert found("l1-approximation-vanishes", density="heavy-tailed") == REFUTED
    assert found("l1-approximation-vanishes", "repaired") == SUPPORTED
    assert found("sup-approximation-bound") == found("l1-from-sup") == {"supported", "vacuous"}
    plant.scaled_bound("sup_approximation", 0.1)
    plant.scaled_bound("l1_from_sup", 0.4)
    found = verdicts(approximation)
    assert found("sup-approximation-bound") == found("l1-from-sup", r=1) == REFUTED
