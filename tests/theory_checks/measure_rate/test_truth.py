import numpy as np
import pytest
from scipy import stats

from theory_checks import measure_rate
from theory_checks.measure_rate.truth import as_density

MIXTURE = stats.Mixture([stats.Normal(), stats.Normal(mu=4, sigma=0.5)], weights=[0.3, 0.7])


def test_a_mixture_keeps_its_pdf_and_its_draws():
    density = as_density(MIXTURE)
    X = density.sample(2000, 0)
    expected = 0.3 * stats.norm.pdf(X[:, 0]) + 0.7 * stats.norm.pdf(X[:, 0], 4, 0.5)
    np.testing.assert_allclose(density.pdf(X), expected)
    assert stats.kstest(X[:, 0], MIXTURE.cdf).pvalue > 1e-4


@pytest.mark.parametrize("law", [stats.Normal(), 2 * stats.Normal(mu=3, sigma=2), MIXTURE])
def test_a_random_variable_gives_the_same_result_in_workers(law):
    def table(n_jobs):
        def normal(X):
            return stats.norm(X.mean(), X.std()).pdf

        return measure_rate(lambda n: normal, law, [20, 40, 80], "l2", 3, n_jobs=n_jobs).table

    assert table(1).equals(table(2))


@pytest.mark.parametrize("law", [stats.Normal, stats.Normal(mu=[0, 1]), stats.norm([0, 1]), "norm"])
def test_what_is_not_one_distribution_is_refused(law):
    with pytest.raises(TypeError, match=r"one continuous scipy\.stats distribution"):
        as_density(law)
