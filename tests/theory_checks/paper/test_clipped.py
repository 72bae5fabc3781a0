import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from hte.densities import HolderDensity, ProductDensity
from hte.transforms import Transforms
from theory_checks.paper.clipped import ClippedPartition
from theory_checks.paper.population import population_histograms
from theory_checks.paper.ramp import Ramp


def partition(d, h, seed, low=-2, high=2):
    return ClippedPartition(
        Transforms.draw(1, d, (h / 2, h), np.random.default_rng(seed)), low, high
    )


@given(d=st.integers(1, 2), h=st.floats(0.3, 20), seed=st.integers(0, 2**32))
def test_cells_tile_the_box_and_hold_all_the_mass(d, h, seed):
    cut = partition(d, h, seed)
    assert cut.volumes(cut.cells()).sum() == pytest.approx(4**d)
    assert cut.masses(Ramp(d, 2.0), cut.cells()).sum() == pytest.approx(1)


@pytest.mark.parametrize("d", [1, 2])
def test_each_cell_s_mass_matches_a_large_sample(d):
    cut, density = partition(d, 1.5, 0), Ramp(d, 2.0)
    cells = cut.cells()
    counts = (cut.locate(density.sample(200_000, 1))[:, None] == cells).all(axis=2).sum(axis=0)
    assert stats.chisquare(counts, 200_000 * cut.masses(density, cells)).pvalue > 1e-4


def test_quadrature_agrees_with_closed_forms():
    wave, cut = HolderDensity(2, 1, 1.0, diagonal=True), partition(2, 0.1, 0, 0, 1)
    x = np.random.default_rng(0).uniform(*wave.interior, size=(50, 2))
    exact = population_histograms(wave, cut.transforms, x)[0]
    np.testing.assert_allclose(cut.population(wave, x, order=6), exact, atol=1e-7)
    cut = partition(2, 0.5, 0)
    total = cut.masses(ProductDensity("cauchy", 2), cut.cells()).sum()
    assert total == pytest.approx((2 * np.arctan(2) / np.pi) ** 2, abs=1e-6)
