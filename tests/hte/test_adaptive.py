import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from hte import AdaptiveHTE


def plain_leaves(Z, m, box=None, outer=None):
    """Algorithm 2 for untied data, by recursion: each leaf's box and its number of rows."""
    n, d = Z.shape
    box = np.array([[-np.inf] * d, [np.inf] * d]) if box is None else box.copy()
    outer = np.ones((2, d), dtype=bool) if outer is None else outer
    if n > 1:
        margin = 2 * np.ptp(Z, axis=0) / (n - 1)
        pulled = np.clip([Z.min(axis=0) - margin, Z.max(axis=0) + margin], box[0], box[1])
        box = np.where(outer, pulled, box)
    if n <= m:
        return [(box, n)]
    variance = Z.var(axis=0)
    axis = np.argmax(
        (box[1] - box[0]) / np.interp(variance, [min(variance), max(variance)], [0.5, 2.5])
    )
    z = Z[:, axis]
    threshold = np.quantile(z, 0.618 if z.mean() <= np.quantile(z, 0.6) else 0.382)
    leaves = []
    for face, rows in ((1, z < threshold), (0, z >= threshold)):
        child_box, child_outer = box.copy(), outer.copy()
        child_box[face, axis], child_outer[face, axis] = threshold, False
        leaves += plain_leaves(Z[rows], m, child_box, child_outer)
    return leaves


def plain_pdf(X, queries, rotations, m):
    total = np.zeros(len(queries))
    for R in rotations:
        for (low, high), rows in plain_leaves(X @ R.T, m):
            inside = ((low <= queries @ R.T) & (high > queries @ R.T)).all(axis=1)
            total += inside * rows / len(X) / np.prod(high - low)
    return total / len(rotations)


@given(n=st.integers(2, 300), d=st.integers(1, 6), m=st.integers(1, 20), seed=st.integers(0, 2**32))
def test_equals_the_plain_version(n, d, m, seed):
    rng = np.random.default_rng(seed)
    X, queries = rng.gamma(2, size=(n, d)), rng.gamma(2, size=(300, d))
    model, queries = (
        AdaptiveHTE(2, min_samples_split=m, random_state=seed).fit(X),
        np.vstack([X, queries]),
    )
    assert_allclose(model.pdf(queries), plain_pdf(X, queries, model.rotations_, m), rtol=1e-6)


@given(
    values=st.lists(st.integers(0, 6), min_size=2, max_size=200).filter(lambda v: len(set(v)) > 1),
    m=st.integers(1, 10),
)
def test_tied_values_give_a_density(values, m):
    X = np.array(values, dtype=float)[:, None]
    model, grid = AdaptiveHTE(1, min_samples_split=m).fit(X), np.arange(-13, 19, 1e-3)[:, None]
    assert np.isfinite(model.score_samples(X)).all()
    assert model.pdf(grid).sum() * 1e-3 == pytest.approx(1, abs=0.02)


def test_one_deep_fit_serves_every_larger_leaf_size():
    X = np.random.default_rng(0).normal(size=(500, 3))
    options = {"n_transforms": 4, "tail_weight": 0.1, "random_state": 0}
    deep = AdaptiveHTE(min_samples_split=2, **options).fit(X)
    for m, row in zip([10, 2, 600], deep.score_samples_path(X + 0.1, [10, 2, 600]), strict=True):
        assert_array_equal(
            row, AdaptiveHTE(min_samples_split=m, **options).fit(X).score_samples(X + 0.1)
        )
    with pytest.raises(ValueError, match="min_samples_splits"):
        deep.score_samples_path(X, [1])


def test_without_rotation_a_constant_column_is_named():
    with pytest.raises(ValueError, match="constant column 1"):
        AdaptiveHTE(rotation=0).fit([[0.0, 5], [1, 5], [2, 5]])
