from theory_checks.bounds import cell_shape

SUPPORTED = {"supported"}
REFUTED = {"refuted"}


def test_the_shape_of_a_cell_sees_counting_on_another_grid(verdicts, monkeypatch):
    honest = cell_shape.fitted
    monkeypatch.setattr(
        cell_shape, "fitted", lambda X, *rest: honest(X + 0.2 * (len(X) == 1), *rest)
    )
    assert verdicts(cell_shape)("cell-shape") == REFUTED


def test_the_position_is_uniform_only_with_a_random_shift(verdicts, plant):
    found = verdicts(cell_shape)
    assert found("cell-shape") == found("cell-position-uniform") == SUPPORTED
    plant.no_random_shift()
    assert verdicts(cell_shape)("cell-position-uniform") == REFUTED
