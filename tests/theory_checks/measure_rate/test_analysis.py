import pytest
from scipy import stats

from theory_checks import measure_rate
from theory_checks.measure_rate.analysis import judged


def rate_of(relative_error, noise=0.001, sizes=(100, 1000, 10_000), **options):
    """An estimate that is off by a chosen factor, so its error has a known slope."""

    def make_estimator(n):
        def fit(X):
            factor = 1 + relative_error(n) * (1 + noise * X[0, 0])
            return lambda x: factor * stats.norm.pdf(x)

        return fit

    return measure_rate(make_estimator, stats.norm(), sizes, "l1", replicates=6, **options)


@pytest.mark.parametrize(
    ("claimed", "verdict", "sharp"),
    [
        (None, None, False),
        (-0.4, "supported", True),
        (-0.3, "supported", False),
        (-0.5, "refuted", False),
        (-0.01, "vacuous", False),
    ],
)
def test_a_claim_is_one_sided(claimed, verdict, sharp):
    fit = rate_of(lambda n: n**-0.4, claimed=claimed)
    assert (fit.verdict, fit.sharp) == (verdict, sharp)
    assert bool(fit.notes) == (verdict == "vacuous")


def test_an_open_claim_says_what_would_decide_it():
    fit = rate_of(lambda n: n**-0.4, noise=0.3)
    _, high = fit.interval
    fit = judged(fit, (fit.slope + high) / 2 - 0.025)
    assert fit.verdict == "inconclusive"
    assert "replicates would decide" in fit.notes[0]


def test_a_bending_curve_is_pointed_out():
    (note,) = rate_of(lambda n: 1 / n + 0.001).notes
    assert "drifts" in note


def test_an_estimate_that_is_no_density_is_pointed_out():
    (note,) = rate_of(lambda n: 1.0).notes
    assert "mass is off by +" in note
