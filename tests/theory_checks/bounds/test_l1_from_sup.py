from theory_checks.bounds import l1_from_sup


def test_the_bound_holds_and_a_smaller_one_does_not(verdicts, plant):
    assert verdicts(l1_from_sup)("l1-from-sup") == {"supported", "vacuous"}
    plant.scaled_bound("l1_from_sup", 0.4)
    assert verdicts(l1_from_sup)("l1-from-sup", r=1) == {"refuted"}
