import numpy as np
import pytest
from scipy import stats

from theory_checks import measure_rate
from theory_checks.measure_rate.split import leading_part, split_error


@pytest.mark.parametrize(("h", "leading"), [(0.1, "variance"), (1.0, "squared bias")])
def test_the_parts_of_a_gaussian_kernel_match_their_closed_forms(h, leading):
    def kernel(X):
        return stats.gaussian_kde(X.T, h / X.std(ddof=1))

    fit = measure_rate(lambda n: lambda X: lambda x: kernel(X)(x.T), stats.norm(), [50, 100, 200])
    table = fit.table

    def overlap(variance):  # the integral of a product of normal densities, by their total variance
        return 1 / np.sqrt(2 * np.pi * variance)

    squared_bias = overlap(2) - 2 * overlap(2 + h**2) + overlap(2 + 2 * h**2)
    variance = (overlap(2 * h**2) - overlap(2 + 2 * h**2)) / table["n"]
    assert (abs(table["squared_bias"] - squared_bias) < 5 * table["squared_bias_se"]).all()
    assert (abs(table["variance"] - variance) < 5 * table["variance_se"]).all()
    np.testing.assert_allclose(table["squared_bias"] + table["variance"], table["error"] ** 2)
    assert fit.leading == leading


def synthetic(rng, replicates):
    """Residuals on [0, 1] whose squared bias and variance are both 1."""
    waves = np.sqrt(2) * np.cos(np.pi * np.arange(1, 9)[:, None] * rng.random(200))
    coefficients = np.eye(8)[0] + rng.normal(size=(replicates, 8)) / np.sqrt(8)
    return split_error(np.linalg.norm(coefficients, axis=1), coefficients @ waves, np.ones(200))


def test_the_standard_errors_are_the_spread_over_repeats():
    rng = np.random.default_rng(0)
    splits = [synthetic(rng, 20) for _ in range(400)]
    values = np.array(splits)[:, 0::2]
    standard_errors = np.array(splits)[:, 1::2]
    np.testing.assert_allclose(values.mean(axis=0), [1, 1, 0.5], rtol=0.04)
    np.testing.assert_allclose(standard_errors.mean(axis=0), values.std(axis=0), rtol=0.2)
    assert np.mean([leading_part(split, 20) == "neither" for split in splits]) > 0.9


def test_two_replicates_name_no_leader():
    assert leading_part(synthetic(np.random.default_rng(0), 2), 2) == "neither"
