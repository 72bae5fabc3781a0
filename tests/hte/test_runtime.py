import numba
import numpy as np
from joblib import Parallel, delayed, parallel_config
from scipy import stats

from hte import _runtime
from hte._background import Background


def test_joblib_workers_do_not_oversubscribe():
    def pieces():
        return len(_runtime.in_threads(lambda a, b: b - a, 100, -1, cost=1e9))

    with parallel_config("loky", inner_max_num_threads=1):
        assert Parallel(2)(delayed(pieces)() for _ in range(2)) == [1, 1]


def test_kernels_compile_where_nothing_can_be_cached(monkeypatch):
    # This is how numba reports a read-only installation with no writable home.
    def refuse(self):
        raise RuntimeError("cannot cache function: no locator available")

    monkeypatch.setattr(numba.core.dispatcher.Dispatcher, "enable_caching", refuse)
    assert _runtime.kernel(lambda x: x + 1)(1) == 2


def test_the_background_is_student_s_t():
    centre, scale = np.array([1.0, -2.0]), np.array([0.5, 3.0])
    X = np.vstack([centre, np.random.default_rng(0).normal(size=(9, 2))])
    expected = stats.multivariate_t(centre, np.diag(scale**2), df=3).logpdf(X)
    np.testing.assert_allclose(Background(centre, scale).score_samples(X), expected)
