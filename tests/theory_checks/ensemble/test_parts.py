import numpy as np
import pandas as pd

from theory_checks.ensemble import ensemble_size, growth, lower_bound, slope_gap

SUPPORTED, REFUTED = {"supported"}, {"refuted"}


def test_the_slope_gap_needs_independent_transforms(verdicts, plant):
    found = verdicts(slope_gap)
    for claim in (
        "slope-gap",
        "single-slope-floor",
        "no-slope-gap-when-rough",
        "constant-gain-when-rough",
    ):
        assert found(claim) == SUPPORTED
    plant.one_transform_repeated()
    found = verdicts(slope_gap)
    assert found("slope-gap", method="simulation") == REFUTED
    assert found("ensemble-slope", method="simulation") == REFUTED


def test_the_other_slope_claims_fail_on_planted_slopes():
    n = np.repeat(2.0 ** np.arange(10, 15), 5)
    noise = np.random.default_rng(0).normal(1, 0.01, (2, len(n)))
    rows = pd.DataFrame({"n": n, "single": n**-0.5 * noise[0], "ensemble": n**-0.3 * noise[1]})
    checks = slope_gap.analyse(rows, 1, 1, 1.0) + slope_gap.analyse(rows, 1, 0, 0.5)
    assert {c.verdict for c in checks if c.method == "simulation"} == REFUTED


def test_the_lower_bound_holds_and_a_larger_one_does_not(verdicts, plant):
    assert "refuted" not in verdicts(lower_bound)("single-error-floor")
    plant.scaled_bound("single_error", 4)
    assert verdicts(lower_bound)("single-error-floor") == REFUTED


def test_error_against_t_sees_a_wrong_cell_volume(verdicts, plant):
    assert "refuted" not in verdicts(ensemble_size)("error-against-T")
    plant.wrong_cell_volume(1.1)
    assert verdicts(ensemble_size)("error-against-T") == REFUTED


def test_the_growth_of_t():
    rows = growth.measure(1, 1.0)
    assert [c.verdict for c in growth.analyse(rows, 1, 1.0)] == ["supported"] * 2
    false = rows.assign(needed=rows["needed"] * rows["n"] ** 0.02, **{"T=10": rows["T=inf"]})
    assert [c.verdict for c in growth.analyse(false, 1, 1.0)] == ["refuted"] * 2
