import numpy as np
import pytest
from numpy.testing import assert_allclose

from hte.reference_adaptive import choose_split, histogram, partition


def test_a_split_worked_by_hand():
    # The mean, 2, is below the 0.6 quantile, 2.4, so the split is at 0.618 * 4 = 2.472.
    X = np.arange(5.0)[:, None]
    left, right = partition(X, m=3)
    # Every mean gap is 1, so the outer faces lie 2 beyond the samples.
    assert_allclose([left.low, left.high, right.low, right.high], [[-2], [2.472], [2.472], [6]])
    x = np.array([[-3.0], [0.0], [5.0]])
    assert_allclose(histogram(X, x, np.eye(1), m=3), [0, 0.6 / 4.472, 0.4 / 3.528])


def test_a_mean_above_the_test_quantile_takes_the_low_quantile():
    Z = np.array([[0.0], [1], [2], [3], [100]])
    assert choose_split(Z, np.ones(1)) == (0, pytest.approx(0.382 * 4))


@pytest.mark.parametrize(("width", "axis"), [(4.9, 0), (5.1, 1)])
def test_the_most_variable_axis_must_be_five_times_as_wide_to_be_split(width, axis):
    Z = np.arange(5.0)[:, None] * [0.1, 1]
    assert choose_split(Z, np.array([1, width]))[0] == axis
