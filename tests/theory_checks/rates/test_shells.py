import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from theory_checks.rates.shells import Shells


@pytest.mark.parametrize("d", [1, 2])
def test_the_sampler_follows_the_pdf(d, quadrature):
    density = Shells(d, 1.0, 1.0)
    X = density.sample(200_000, 0)
    for low, high in ((-1, 1), (0.1, 0.4), (0.9, 1.3), (-3, -0.2)):
        mass = quadrature(density.pdf, [low] * d, [high] * d)
        count = int(((low < X) & (high > X)).all(axis=1).sum())
        assert stats.binomtest(count, len(X), mass).pvalue > 1e-4
    # A pyramid's mean height under its own law is 2 / (d + 2) of its peak.
    peak = density.pdf(np.full((1, d), 0.5))
    assert np.mean(density.pdf(X[np.abs(X).max(axis=1) < 1]) / peak) == pytest.approx(
        2 / (d + 2), abs=0.01
    )


@pytest.mark.parametrize(("d", "alpha"), [(1, 0.5), (1, 1.0), (2, 0.5)])
def test_the_tail_has_the_theorem_s_order(d, alpha):
    density = Shells(d, alpha, 1.0)
    outside = 1 - np.cumsum(density.masses)[10:-2]
    slope = stats.linregress(np.log(density.radii[11:-2]), np.log(outside)).slope
    assert slope == pytest.approx(-d, rel=0.01)


@given(d=st.integers(1, 3), alpha=st.floats(0.2, 1), seed=st.integers(0, 2**32))
def test_it_is_holder_at_every_scale(d, alpha, seed):
    density = Shells(d, alpha, 1.0)
    rng = np.random.default_rng(seed)
    x = density.sample(500, rng)
    steps = rng.normal(size=x.shape) * 10 ** rng.uniform(-8, 0, (len(x), 1))
    change = np.abs(density.pdf(x + steps) - density.pdf(x))
    constant = density.pdf(np.full((1, d), 0.5)) / 0.5**alpha
    assert (change <= 1.001 * constant * np.linalg.norm(steps, axis=1) ** alpha).all()
