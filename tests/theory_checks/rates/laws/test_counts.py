import numpy as np
import pytest
from scipy import stats

from theory_checks.rates.laws.counts import Heights, far_quantile


@pytest.mark.parametrize(("n", "z"), [(2**12, 3), (2**20, 6), (2**30, 9)])
def test_standard_scores_match_the_binomial_far_into_both_tails(n, z):
    volume = n**-0.5
    count = stats.binom(n, 1.5 * volume)
    k = np.round(count.mean() + np.array([-z, z]) * count.std())
    found = Heights(np.full(2, 1.5), n, volume).standard_score((k + 0.5) / (n * volume))
    expected = [stats.norm.ppf(count.cdf(k[0])), stats.norm.isf(count.sf(k[1]))]
    np.testing.assert_allclose(found, expected, atol=0.03)


@pytest.mark.parametrize("expected_count", [0.01, 3, 29, 31, 500])
def test_the_shortfall_matches_a_sum_over_the_binomial(expected_count):
    n = 10**6
    volume = expected_count / n
    k = np.arange(2000)
    exact = stats.binom(n, volume).pmf(k) @ np.maximum(1.05 - k / expected_count, 0)
    found = Heights(np.ones(1), n, volume).shortfall(np.array([1.05]))
    assert found == pytest.approx(exact, rel=0.02)


def test_the_far_quantile_of_a_maximum_of_normals():
    t = far_quantile(lambda t: 1000 * stats.norm.sf(t), 2.0**40, 1.0)
    assert -np.expm1(1000 * stats.norm.logcdf(t)) == pytest.approx(2.0**-40, rel=1e-3)
