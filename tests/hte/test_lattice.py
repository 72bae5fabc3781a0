import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from hte._lattice import lattice


@given(T=st.integers(1, 2000), d=st.integers(1, 12))
def test_every_axis_is_cut_into_equal_parts(T, d):
    expected = np.tile(np.arange(T)[:, None] / T, d)
    assert_allclose(np.sort(lattice(T, d), axis=0), expected)


@pytest.mark.parametrize("T", [16, 100, 1009, 4096])
def test_the_points_fill_the_square_and_do_not_line_up(T):
    """On the diagonal, neighbours are 1.4 / T apart; on a square grid, 1 / sqrt(T)."""
    points = lattice(T, 2)[1:]
    distances = np.linalg.norm(np.minimum(points, 1 - points), axis=1)
    assert distances.min() > 0.6 / np.sqrt(T)
