import itertools

import numpy as np
import pytest
from scipy import integrate, stats

from hte import HTE
from hte.densities import HolderDensity
from theory_checks.exact_risk import best_bandwidth, error_terms, risk
from theory_checks.paper.bandwidths import widths

WIDTH = stats.loguniform(0.5, 1)


def test_one_cosine_on_the_line_against_direct_integration():
    density, h, n = HolderDensity(1, 1, 1.0), 0.2, 500
    psi, power = WIDTH.expect(lambda u: np.sinc(2 * h * u) ** 2), 0.9**2 / 2

    def overlap(a, b):  # the integral of the product of two tents of half-widths a <= b
        return (1 / b - a / (3 * b**2)) * WIDTH.pdf(a) * WIDTH.pdf(b)

    roughness = 2 * integrate.dblquad(overlap, 0.5, 1, 0.5, lambda b: b)[0] / h
    single = (power * (1 - psi), (WIDTH.expect(lambda u: 1 / u) / h - 1 - power * psi) / n)
    infinite = (power * (1 - psi) ** 2, (roughness - 1 - power * psi**2) / n)
    np.testing.assert_allclose(error_terms(density, n, h, 1), single, rtol=1e-5)
    np.testing.assert_allclose(error_terms(density, n, h, np.inf), infinite, rtol=2e-3)


@pytest.mark.parametrize("d", [1, 2, 3])
def test_tiny_cells_lose_no_precision(d):
    h, gradient = 1e-12, 0.9**2 / 2 * (4 * np.pi) ** 2
    approximation = error_terms(HolderDensity(d, 1, 1.0), 1, h, 1)[0]
    assert approximation / h**2 == pytest.approx(gradient * WIDTH.moment(2) / 12, rel=1e-4)


@pytest.mark.parametrize(
    ("d", "k", "alpha", "T", "diagonal"),
    [
        (1, 0, 0.25, 1, False),
        (2, 0, 1.0, 4, False),
        (3, 1, 0.5, 30, False),
        (2, 1, 1.0, 100, False),
        (2, 1, 1.0, 1, True),
    ],
)
def test_matches_the_simulated_estimator(d, k, alpha, T, diagonal):
    density = HolderDensity(d, k, alpha, diagonal=diagonal)
    n = 4000
    h = 0.12
    rng = np.random.default_rng(0)
    squares = []
    for _ in range(150):
        points = rng.uniform(*density.interior, size=(500, d))
        model = HTE(T, bandwidth=widths(h), random_state=rng).fit(density.sample(n, rng))
        squares.append(np.mean((model.pdf(points) - density.pdf(points)) ** 2))
    assert risk(density, n, h, T) ** 2 == pytest.approx(
        np.mean(squares), abs=4 * stats.sem(squares)
    )


@pytest.mark.parametrize(("d", "k"), list(itertools.product([1, 3], [0, 1])))
def test_the_best_bandwidth_beats_a_fine_grid(d, k):
    density, n = HolderDensity(d, k, 0.5), 2**30
    least = min(risk(density, n, h, 10) for h in np.geomspace(1e-7, 0.1, 400))
    assert risk(density, n, best_bandwidth(density, n, 10), 10) <= least * (1 + 1e-5)
