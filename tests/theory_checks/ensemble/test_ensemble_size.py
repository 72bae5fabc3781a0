from theory_checks.ensemble import ensemble_size

REFUTED = {"refuted"}


def test_error_against_t_sees_a_wrong_cell_volume(verdicts, plant):
    assert "refuted" not in verdicts(ensemble_size)("error-against-T")
    plant.wrong_cell_volume(1.1)
    assert verdicts(ensemble_size)("error-against-T") == REFUTED
