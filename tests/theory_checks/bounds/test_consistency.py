from theory_checks.bounds import consistency


def test_consistency_needs_every_condition_and_the_right_volume(verdicts, plant):
    found = verdicts(consistency)
    assert found("consistency") == {"supported"}
    assert "supported" not in found("consistency", "control")
    assert "refuted" in found("consistency", "control", variant="h stays fixed")
    assert "refuted" in found("consistency", "control", variant="n h^d stays bounded")
    plant.wrong_cell_volume(2)
    assert verdicts(consistency)("consistency", density="discontinuous") == {"refuted"}
