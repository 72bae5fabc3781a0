import numpy as np
import pandas as pd
import pytest

from theory_checks.rates import analysis, measure
from theory_checks.rates.measure import Case, exact, simulate
from theory_checks.rates.scenarios import EXACT_SIZES, Scenario

ALPHAS = (0.25, 0.5, 0.75, 1.0)


def exact_rows(scenario, sizes=EXACT_SIZES):
    return pd.DataFrame({"n": n, **row} for n in sizes for row in exact(Case(scenario, n)))


def simulated_rows(scenario, replicates, sizes=5):
    rng = np.random.default_rng(0)
    cases = [Case(scenario, n) for n in scenario.sizes(sizes)] * replicates
    return pd.DataFrame({"n": case.n, **row} for case in cases for row in simulate(case, rng))


@pytest.mark.parametrize("d", [1, 2, 3])
def test_exact_slopes_at_the_best_bandwidth_match_the_theorems(d):
    kinds = [(0, "single"), (0, "ensemble"), (1, "ensemble")]
    for scenario in (Scenario(d, k, alpha, name) for k, name in kinds for alpha in ALPHAS):
        best = analysis.curves(scenario, exact_rows(scenario), "exact", ["l2"])[0].check
        s = scenario.k + scenario.alpha
        assert best.verdict == "supported"
        if (s, scenario.estimator) != (1, "ensemble"):  # which beats the rate in L2 on kinks
            assert best.measured == pytest.approx(-s / (2 * s + d), abs=0.005)


@pytest.mark.parametrize("control", Scenario.controls(1), ids=lambda s: s.control)
def test_controls_are_refuted_by_both_methods(control):
    curves = analysis.curves(control, simulated_rows(control, 30, 6), "simulation", ["l1", "sup"])
    curves += analysis.curves(control, exact_rows(control), "exact", ["l2"])
    assert {curve.check.verdict for curve in curves} == {"refuted"}


@pytest.mark.parametrize(
    "scenario",
    [
        Scenario(1, 0, 1.0, "ensemble", tail)
        for tail in ("", "polynomial", "exponential", "compact")
    ],
    ids=lambda s: s.tail or "box",
)
def test_an_estimator_that_wastes_its_data_is_refuted_in_every_norm(scenario, monkeypatch):
    honest = measure.estimate
    monkeypatch.setattr(measure, "estimate", lambda X, *rest: honest(X[:1000], *rest))
    curves = analysis.curves(
        scenario, simulated_rows(scenario, 6), "simulation", ["l1", "l2", "sup"]
    )
    assert {curve.check.verdict for curve in curves} == {"refuted"}


@pytest.mark.parametrize(("volume", "verdict"), [(1.0, "supported"), (1.1, "refuted")])
def test_agreement_with_the_exact_risk_sees_a_wrong_cell_volume(volume, verdict, monkeypatch):
    scenario, honest = Scenario(1, 0, 0.5, "ensemble"), measure.estimate
    monkeypatch.setattr(measure, "estimate", lambda *arguments: honest(*arguments) / volume)
    rows = simulated_rows(scenario, 40)
    assert analysis.agreement(scenario, rows).verdict == verdict


def test_rates_and_bandwidths_are_those_printed_in_the_paper():
    polynomial, smooth = (
        Scenario(2, 0, 0.5, "single", "polynomial"),
        Scenario(1, 1, 1.0, "ensemble"),
    )
    assert polynomial.rate == pytest.approx(0.5 / (2 * 3 - 0.5))
    assert smooth.n_transforms(3 * 10**5) == np.ceil((3 * 10**5) ** 0.4)
    shrinkage = (np.log(1e8) / 1e8) / (np.log(1e4) / 1e4)
    for scenario, power in ((polynomial, 2 / 5.5), (smooth, 1 / 5)):
        ratio = scenario.theorem_bandwidth(1e8) / scenario.theorem_bandwidth(1e4)
        assert ratio == pytest.approx(shrinkage**power)
