import numpy as np
from scipy import stats

from hte.background import Background


def test_the_background_is_student_s_t():
    centre = np.array([1.0, -2.0])
    scale = np.array([0.5, 3.0])
    X = np.vstack([centre, np.random.default_rng(0).normal(size=(9, 2))])
    expected = stats.multivariate_t(centre, np.diag(scale**2), df=3).logpdf(X)
    np.testing.assert_allclose(Background(centre, scale).score_samples(X), expected)
