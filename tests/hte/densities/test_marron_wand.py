import numpy as np
import pytest
from scipy import integrate, stats

from hte.densities import MarronWandDensity

X = np.linspace(-8, 8, 2**14, endpoint=False)
STEP = X[1] - X[0]


@pytest.mark.parametrize("density", MarronWandDensity.all(), ids=lambda density: density.name)
class TestEach:
    def test_it_integrates_to_one_and_the_sampler_follows_it(self, density):
        cdf = integrate.cumulative_trapezoid(density.pdf(X[:, None]), X, initial=0)
        assert cdf[-1] == pytest.approx(1)
        draws = density.sample(20_000, 0)[:, 0]
        assert stats.kstest(draws, lambda x: np.interp(x, X, cdf)).pvalue > 1e-4

    def test_the_best_mise_is_the_least_that_parseval_s_identity_gives(self, density):
        n = 1000
        power = np.abs(np.fft.fft(density.pdf(X[:, None])) * STEP) ** 2
        frequencies = 2 * np.pi * np.fft.fftfreq(len(X), STEP)

        def mise(h):
            kernel = np.exp(-((h * frequencies) ** 2) / 2)
            return np.mean(power * (1 - kernel) ** 2 + (1 - power) * kernel**2 / n) / STEP

        best = density.best_kernel_bandwidth(n)
        assert density.kernel_mise(best, n) == pytest.approx(mise(best), rel=1e-5)
        assert mise(best) <= min(map(mise, [*np.geomspace(0.005, 1, 30), 0.99 * best, 1.01 * best]))


@pytest.mark.parametrize(("number", "modes"), [(1, 1), (6, 2), (9, 3), (10, 5), (14, 6), (15, 6)])
def test_the_number_of_modes_is_that_of_the_name(number, modes):
    rises = np.diff(MarronWandDensity(number).pdf(X[np.abs(X) < 4, None])) > 0
    assert np.count_nonzero(rises[:-1] & ~rises[1:]) == modes


@pytest.mark.parametrize("arguments", [(0,), (16,), ("claw",), (1, 2)])
def test_bad_arguments_are_named(arguments):
    with pytest.raises(ValueError, match=r"number|dim"):
        MarronWandDensity(*arguments)
