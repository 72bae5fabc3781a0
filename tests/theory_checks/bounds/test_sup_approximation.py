from theory_checks.bounds import sup_approximation


def test_the_bound_holds_and_a_tenth_of_it_does_not(verdicts, plant):
    assert verdicts(sup_approximation)("sup-approximation-bound") == {"supported", "vacuous"}
    plant.scaled_bound("sup_approximation", 0.1)
    assert verdicts(sup_approximation)("sup-approximation-bound") == {"refuted"}
