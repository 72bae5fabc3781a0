import numpy as np
import pytest

from hte.densities import TailedDensity


@pytest.mark.parametrize("tail", ["polynomial", "exponential", "compact"])
@pytest.mark.parametrize("alpha", [0.5, 1.0])
def test_the_sampler_follows_the_pdf(tail, alpha, quadrature):
    density = TailedDensity(2, alpha, tail=tail)
    X = density.sample(200_000, 0)
    for low, high in [([-1, -1], [1, 1]), ([0.1, -3], [0.4, 0.3]), ([-4, -2], [-0.7, 2])]:
        share = ((low < X) & (high > X)).all(axis=1).mean()
        assert share == pytest.approx(quadrature(density.pdf, low, high), abs=0.005)


def test_tails_decay_as_claimed(quadrature):
    def outside(tail, r):
        return 1 - quadrature(TailedDensity(1, 1.0, tail=tail, eta=1.5).pdf, [-r], [r], 20)

    exponent = np.log2(outside("polynomial", 64) / outside("polynomial", 32))
    assert exponent == pytest.approx(-1.5, abs=0.05)
    assert np.exp(-(4**1.5)) < outside("exponential", 3) < np.exp(-(3**1.5))
    assert outside("compact", 1) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("tail", ["polynomial", "exponential", "compact"])
def test_there_is_no_jump_and_no_extra_smoothness(tail):
    density = TailedDensity(1, 0.5, tail=tail)
    x = np.linspace(-3, 3, 6001)[:, None]
    steps = 2.0 ** -np.arange(12, 22)
    largest = [np.abs(density.pdf(x + s) - density.pdf(x - s)).max() for s in steps]
    assert np.polyfit(np.log(steps), np.log(largest), 1)[0] == pytest.approx(0.5, abs=0.05)
