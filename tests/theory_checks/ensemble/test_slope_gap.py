import numpy as np
import pandas as pd

from theory_checks.ensemble import slope_gap

SUPPORTED = {"supported"}
REFUTED = {"refuted"}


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
    table = pd.concat(
        rows.assign(d=1, k=k, alpha=alpha, case=slope_gap.Case(1, k, alpha, 1024))
        for k, alpha in ((1, 1.0), (0, 0.5))
    )
    checks = slope_gap.CLAIM.analyse(table)
    assert {c.verdict for c in checks if c.method == "simulation"} == REFUTED
