import numpy as np

from theory_checks.rates.curves import Curve


def test_the_slope_s_interval_covers_although_a_replicate_s_errors_are_correlated():
    rng = np.random.default_rng(0)
    n = 2.0 ** np.arange(10, 20, 2)
    covered = []
    for _ in range(1000):
        luck = rng.gamma(25, 1 / 25, (12, 1)) * rng.gamma(100, 1 / 100, (12, len(n)))
        _, (low, high) = Curve.of(n, n**-0.3 * luck, "l1").slope(over_log=False).estimate
        covered.append(low < -0.3 < high)
    assert 0.92 < np.mean(covered) < 0.98
