import numpy as np
import pytest
from scipy import stats

from experiments.speed.contenders import CONTENDERS, grid_ensemble, is_installed

X, QUERIES = np.split(np.random.default_rng(0).normal(size=(4300, 2)), [4000])


def fitted(name):
    if not is_installed(name):
        pytest.skip("needs the bench extra")
    return CONTENDERS[name].fit(X, 5, 1)


@pytest.mark.parametrize("name", ["fast-histogram ensemble", "NumPy sort and search"])
def test_the_copies_compute_the_same_ensemble(name):
    np.testing.assert_allclose(fitted(name)(2 * QUERIES), grid_ensemble(X, 5, 1)(2 * QUERIES))


@pytest.mark.parametrize("name", CONTENDERS)
def test_every_contender_estimates_the_density(name):
    ratio = fitted(name)(QUERIES) / stats.norm.pdf(QUERIES).prod(axis=1)
    assert 2 / 3 < np.median(ratio) < 3 / 2  # an unpruned tree overfits, so no closer
