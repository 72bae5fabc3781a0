import numpy as np
import pandas as pd
import pytest

from theory_checks.bounds import approximation, cell_lemmas, consistency, oracle, variance_floor
from theory_checks.bounds.inequality import first_size, inequality_check

SUPPORTED, REFUTED = {"supported"}, {"refuted"}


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


def test_the_approximation_bounds(verdicts, plant):
    found = verdicts(approximation)
    assert found("l1-approximation-vanishes", density="heavy-tailed") == REFUTED
    assert found("l1-approximation-vanishes", "repaired") == SUPPORTED
    assert found("sup-approximation-bound") == found("l1-from-sup") == {"supported", "vacuous"}
    plant.scaled_bound("sup_approximation", 0.1)
    plant.scaled_bound("l1_from_sup", 0.4)
    found = verdicts(approximation)
    assert found("sup-approximation-bound") == found("l1-from-sup", r=1) == REFUTED


def test_the_oracle_inequalities_hold_and_shrunken_ones_do_not(verdicts, plant):
    claims, found = ("oracle-l1", "oracle-sup", "oracle-ensemble-sup"), verdicts(oracle)
    assert all(found(claim, d=1, n=2**17) == SUPPORTED for claim in claims)
    assert all(found(claim, d=2) == {"vacuous"} for claim in claims)
    plant.scaled_bound("l1_estimation", 0.005)
    plant.scaled_bound("sup_estimation", 0.02)
    found = verdicts(oracle)
    assert all(found(claim, d=1) == REFUTED for claim in claims)


def test_the_l1_bound_bites_where_a_calculation_by_hand_says():
    sizes = [first_size(lambda n, d=d: oracle.bound("l1", d, n) < 2) for d in (1, 2)]
    assert sizes == pytest.approx([8e4, 7e9], rel=0.1)


@pytest.mark.parametrize(
    ("violations", "allowed", "verdict"),
    [
        (0, 0.001, "supported"),
        (4, 0.001, "inconclusive"),
        (30, 0.001, "refuted"),
        (1, 0, "refuted"),
    ],
)
def test_violations_are_judged_by_a_binomial_interval(violations, allowed, verdict):
    rows = pd.DataFrame({"value": np.where(np.arange(200) < violations, 1.5, 0.5), "bound": 1.0})
    check = inequality_check(
        rows, allowed=allowed, trivial=2, informative_from=1, claim="", paper_label=None, case={}
    )
    assert check.verdict == verdict
    if not violations:
        assert check.interval[1] == pytest.approx(1 - 0.025 ** (1 / 200))


def test_the_variance_floor(verdicts, plant):
    assert verdicts(variance_floor)("single-estimation-floor") == SUPPORTED
    plant.scaled_bound("single_estimation", 3.5)
    assert verdicts(variance_floor)("single-estimation-floor") == REFUTED


def test_the_cell_lemmas_see_a_wrong_volume_and_a_missing_shift(verdicts, plant):
    found = verdicts(cell_lemmas)
    assert found("l1-error-by-cells") == REFUTED
    assert found("l1-error-by-cells", "repaired") == found("sup-error-by-cells") == SUPPORTED
    assert found("cell-shape") == found("cell-position-uniform") == SUPPORTED
    plant.wrong_cell_volume(1.5)
    plant.no_random_shift()
    found = verdicts(cell_lemmas)
    assert found("l1-error-by-cells", "repaired") == found("sup-error-by-cells") == REFUTED
    assert found("cell-position-uniform") == REFUTED


def test_the_shape_of_a_cell_sees_counting_on_another_grid(verdicts, monkeypatch):
    honest = cell_lemmas.fitted
    monkeypatch.setattr(
        cell_lemmas, "fitted", lambda X, *rest: honest(X + 0.2 * (len(X) == 1), *rest)
    )
    assert verdicts(cell_lemmas)("cell-shape") == REFUTED
