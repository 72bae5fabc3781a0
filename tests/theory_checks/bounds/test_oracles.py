from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from theory_checks.bounds import oracle_ensemble, oracle_l1, oracle_sup, oracles
from theory_checks.paper import bounds

ORACLES = [
    (oracle_l1, "l1_estimation"),
    (oracle_sup, "sup_estimation"),
    (oracle_ensemble, "sup_estimation"),
]


def on_the_line(claim):
    def cases(settings):
        return {case: count for case, count in claim.cases(settings).items() if case.d == 1}

    return replace(claim, cases=cases)


@pytest.mark.parametrize("module", [oracle_l1, oracle_sup, oracle_ensemble])
def test_each_bound_bites_in_the_plane_and_a_wrong_power_of_n_or_h_is_refuted(module, settings):
    evidence = module.CLAIM.run(replace(settings, cache=False))
    at_the_largest_n = [c for c in evidence.checks if c.case.get("log10 n") == 12]
    assert {(c.case["d"], c.verdict) for c in at_the_largest_n} == {
        (1, "supported"),
        (2, "supported"),
    }
    assert "refuted" not in {check.verdict for check in evidence.checks}

    def orders(factor):
        table = evidence.table.assign(bound=evidence.table["bound"] * factor)
        checks = module.CLAIM.analyse(table)
        return {(c.case["path"], c.verdict) for c in checks if c.claim.endswith("-order")}

    assert orders(evidence.table["n"] ** -0.1) == {
        ("fixed h", "refuted"),
        ("shrinking h", "refuted"),
    }
    wrong_in_h = orders(evidence.table["h"] ** 0.75)
    assert {verdict for path, verdict in wrong_in_h if path == "shrinking h"} == {"refuted"}
    assert ("fixed h", "refuted") not in wrong_in_h


@pytest.mark.parametrize(("module", "bound"), ORACLES)
def test_a_bound_below_the_error_is_refuted(module, bound, settings, plant):
    plant.scaled_bound(bound, 0.001)
    checks = on_the_line(module.CLAIM).run(replace(settings, cache=False)).checks
    assert {check.verdict for check in checks if "slack" in check.details} >= {"refuted"}
    assert "supported" not in {check.verdict for check in checks if "slack" in check.details}


def test_the_l1_bound_bites_where_a_calculation_by_hand_says():
    for d, n in ((1, 8e4), (2, 7e9)):
        h_lo = (np.log(n) / n) ** (1 / (2 + d))
        assert bounds.l1_estimation(d, 2, n, h_lo) == pytest.approx(2, rel=0.03)


def test_the_chance_of_straying_is_a_sum_over_the_binomial():
    counts = np.arange(101)
    expected = stats.binom(100, 0.3).pmf(counts[np.abs(counts - 30) > 7.5]).sum()
    assert oracles.chance_of_straying(np.array([0.3]), 100, 0.075) == pytest.approx(expected)
