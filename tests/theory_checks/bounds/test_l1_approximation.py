from theory_checks.bounds import l1_approximation

CLAIM = "l1-approximation-vanishes"


def test_the_error_vanishes_only_if_the_box_grows_and_the_cells_shrink(verdicts, plant):
    found = verdicts(l1_approximation)
    assert found(CLAIM) == {"supported"}
    assert found(CLAIM, "control") == {"refuted"}
    plant.cells_of_a_fixed_width(4.0)  # so wide that the error hardly varies between transforms
    assert verdicts(l1_approximation)(CLAIM, density="discontinuous", d=2) == {"refuted"}
