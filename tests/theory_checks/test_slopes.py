import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from theory_checks.slopes import fit_exact_slope, fit_slope, fit_slope_difference

N = np.repeat(2.0 ** np.arange(8, 14), [30, 20, 12, 8, 6, 5])


def noise(rng):
    """Skewed, with mean 1 and a spread that shrinks with n, like a real error."""
    shape = N**0.5
    return rng.gamma(shape) / shape


@pytest.mark.parametrize("rms", [False, True])
def test_the_interval_covers_a_planted_slope_95_times_in_100(rms):
    rng, power = np.random.default_rng(0), 0.5 if rms else 1
    fits = [fit_slope(N, N**-0.3 * noise(rng) ** power, rms=rms) for _ in range(600)]
    coverage = np.mean([fit.interval[0] < -0.3 < fit.interval[1] for fit in fits])
    assert 0.92 < coverage < 0.98


def test_the_paired_interval_covers_and_cancels_shared_noise():
    rng, covered = np.random.default_rng(0), []
    for _ in range(300):
        shared = noise(rng)
        first, second = (N**-r * shared * rng.normal(1, 0.03, len(N)) for r in (0.4, 0.3))
        low, high = fit_slope_difference(N, first, second).interval
        covered.append(low < -0.1 < high)
    assert 0.9 < np.mean(covered) < 0.99
    assert high - low < np.ptp(fit_slope(N, first, rms=True).interval) / 2


@given(slope=st.floats(-2, 2), level=st.floats(0.01, 100), over_log=st.booleans())
def test_a_power_law_is_recovered(slope, level, over_log):
    n = 2.0 ** np.arange(5, 12)
    fit = fit_exact_slope(n, level * (n / np.log(n) if over_log else n) ** slope, over_log=over_log)
    np.testing.assert_allclose([fit.slope, *fit.interval], slope, atol=1e-9)
    np.testing.assert_allclose(fit.table["local_slope"][1:], slope, atol=1e-9)


@pytest.mark.parametrize(
    ("n", "errors", "message"),
    [
        ([1, 1, 2, 2], [1, 2, 1, 2], "3 different"),
        ([1, 2, 3], [1, 1, 1], "2 replicates"),
        ([1, 1], [1, np.nan], "finite"),
    ],
)
def test_too_little_to_fit_is_refused(n, errors, message):
    with pytest.raises(ValueError, match=message):
        fit_slope(n, errors)
