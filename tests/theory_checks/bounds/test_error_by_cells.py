from theory_checks.bounds import error_by_cells

SUPPORTED = {"supported"}
REFUTED = {"refuted"}


def test_the_identity_needs_the_inner_cells_and_the_right_volume(verdicts, plant):
    found = verdicts(error_by_cells)
    assert found("l1-error-by-cells") == REFUTED
    assert found("l1-error-by-cells", "repaired") == found("sup-error-by-cells") == SUPPORTED
    plant.wrong_cell_volume(1.5)
    found = verdicts(error_by_cells)
    assert found("l1-error-by-cells", "repaired") == found("sup-error-by-cells") == REFUTED
