from theory_checks.bias_variance import decomposition

REFUTED = {"refuted"}


def test_the_decomposition_sees_a_wrong_cell_volume(verdicts, plant):
    assert "refuted" not in verdicts(decomposition)("error-decomposition")
    plant.wrong_cell_volume(0.9)
    # For T = 1 the cross term vanishes by orthogonality, whatever the volume.
    assert verdicts(decomposition)("error-decomposition", T=10) == REFUTED
