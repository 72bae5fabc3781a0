import numpy as np
import pytest
from scipy import stats

from hte.densities import ProductDensity


@pytest.mark.parametrize("name", ["I", "II", "III", "IV", "beta", "arcsine", "cauchy"])
def test_sampler_pdf_and_entropy_agree(name, quadrature):
    density = ProductDensity(name, 2)
    X = density.sample(100_000, 0)
    low = [0.05, 0.2]
    high = [0.8, 0.9]
    share = ((low < X) & (high > X)).all(axis=1).mean()
    assert share == pytest.approx(quadrature(density.pdf, low, high), abs=0.007)
    surprise = -np.log(density.pdf(X))
    assert density.entropy == pytest.approx(surprise.mean(), abs=4 * stats.sem(surprise))


def test_closed_forms():
    one = -0.7 * np.log(0.7 / 0.4)
    assert ProductDensity("I", 5).entropy == pytest.approx(5 * one)
    assert ProductDensity("IV", 2).pdf([[1.0, 4.0]]) == pytest.approx(2 * np.exp(-2) / 5)
