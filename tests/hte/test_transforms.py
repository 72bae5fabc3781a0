import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from hte import reference
from hte.transforms import Transforms


def compiled(d, rng):
    t = Transforms.draw(2000, d, (0.1, 0.7), rng)
    return t.rotations, t.stretches, t.shifts


def literal(d, rng):
    draws = [reference.draw_transform(d, 0.1, 0.7, rng) for _ in range(2000)]
    return map(np.array, zip(*draws, strict=True))


@pytest.mark.parametrize("draw", [compiled, literal])
@pytest.mark.parametrize("d", [2, 3, 5])
def test_transforms_have_the_paper_s_distribution(draw, d):
    rng = np.random.default_rng(0)
    R, s, b = draw(d, rng)
    assert_allclose(R @ R.transpose(0, 2, 1), np.broadcast_to(np.eye(d), R.shape), atol=1e-12)
    assert_allclose(np.linalg.det(R), 1)
    haar = stats.special_ortho_group(d).rvs(2000, rng)
    for statistic in (lambda M: M[:, 0, 0], lambda M: M[:, -1, 0], lambda M: M.trace(0, 1, 2)):
        assert stats.ks_2samp(statistic(R), statistic(haar)).pvalue > 1e-4
    assert stats.kstest(1 / s.ravel(), stats.loguniform(0.1, 0.7).cdf).pvalue > 1e-4
    assert stats.kstest(b.ravel(), "uniform").pvalue > 1e-4


def test_invert_undoes_apply():
    rng = np.random.default_rng(0)
    t = Transforms.draw(2, 3, (0.1, 0.7), rng, origin=np.ones(3))
    X = rng.normal(size=(5, 3))
    assert_allclose(t.invert(1, t.apply(1, X)), X)
    assert_allclose(np.exp(-t.log_volumes), np.linalg.det(t.matrices))
