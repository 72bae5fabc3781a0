from theory_checks.bounds import consistency

SUPPORTED = {"supported"}
REFUTED = {"refuted"}


def test_consistency_needs_both_conditions_and_the_right_volume(verdicts, plant):
    found = verdicts(consistency)
    assert (
        found("consistency", "repaired") == found("consistency", density="unbounded") == SUPPORTED
    )
    assert "supported" not in found("consistency", "control") | found(
        "consistency", density="heavy-tailed"
    )
    assert "refuted" in found("consistency", "control", variant="h stays fixed")
    assert "refuted" in found("consistency", "control", variant="n h^d stays bounded")
    plant.wrong_cell_volume(2)
    assert verdicts(consistency)("consistency", "repaired", density="discontinuous") == REFUTED
