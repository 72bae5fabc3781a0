import numpy as np
import pytest
from numpy.testing import assert_allclose

from hte import HTE, reference


def test_the_rule_is_that_of_the_paper():
    X = np.random.default_rng(0).normal(size=(300, 3)) * [1, 2, 3]
    assert_allclose(HTE(1, s_min=-0.5, s_max=2).fit(X).bandwidth_, reference.bandwidths(X, -0.5, 2))
    assert_allclose(HTE(1).fit([[0.0], [2.0]]).bandwidth_[1], 3.5 * np.sqrt(2) * 2 ** (-1 / 3))


def test_a_far_outlier_warns_that_it_ruined_the_rule():
    X = np.vstack([np.random.default_rng(0).normal(size=(100, 2)), [0, 1e6]])
    with pytest.warns(UserWarning, match="outliers in column 1 ruin the bandwidth rule"):
        HTE(2).fit(X)
