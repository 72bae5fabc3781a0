"""The convergence rate of any estimator on any density."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from hte.arrays import Array
from hte.densities import Density
from hte.runtime import require_memory
from hte.study.runner import run_replicates
from hte.study.settings import Settings
from theory_checks.claims.norms import NORMS, Probe
from theory_checks.slopes import SlopeFit, fit_slope

_POINTS = 2048  # an integral over so many is good to a few percent
_ROWS_PER_SUP_POINT = 4  # the points of a sup must keep up with the shrinking cells
_BYTES_PER_VALUE = 32.0  # the sample, and three working copies of it


def measure_rate(
    make_estimator: Callable[[int], Any],
    density: Any,
    sizes: Iterable[int],
    norm: str = "l2",
    replicates: int = 20,
    seed: int = 0,
    n_jobs: int | None = None,
) -> SlopeFit:
    """Measure how fast an estimator's error falls: the slope of log error against log n.

    Parameters
    ----------
    make_estimator : function of n
        Returns an unfitted object with ``fit(X)`` and ``score_samples(X)``, the log density. If it
        has a ``random_state`` of None, that is seeded too.
    density : one of ``hte.densities``, or a frozen continuous ``scipy.stats`` distribution
        The error is taken over R^d, or averaged over the ``interior`` of a density that has one.
    sizes : at least 3 sample sizes; a factor of 100 from first to last is a good start
    norm : "l1", "l2" or "sup"
        Integrals use 2048 random points; the sup uses n / 4 where that is more.
    replicates : samples at each size, at least 2
    seed : the result depends on this, and not on ``n_jobs``
    n_jobs : processes, counted as in joblib

    Returns
    -------
    SlopeFit
        With ``slope`` (of the norm, not its square), its 95% ``interval``, and a ``table`` of
        errors, standard errors and local slopes. Local slopes that drift mean that n is too small.

    Examples
    --------
    >>> from scipy import stats
    >>> from hte import HTE
    >>> fit = measure_rate(lambda n: HTE(1), stats.norm(), [300, 3000, 30000])
    >>> -0.4 < fit.slope < -0.27  # one histogram in one dimension: -1/3
    True
    """
    sizes = sorted(set(sizes))
    if len(sizes) < 3 or not all(n >= 2 and float(n).is_integer() for n in sizes):
        raise ValueError(f"sizes must hold at least 3 different whole numbers from 2, not {sizes}")
    if norm not in NORMS:
        raise ValueError(f"norm must be one of {', '.join(NORMS)}, not {norm!r}")
    for name, value, least in (("replicates", replicates, 2), ("seed", seed, 0)):
        if not isinstance(value, Integral) or value < least:
            raise ValueError(f"{name} must be a whole number from {least}, not {value!r}")
    if not callable(make_estimator):
        raise TypeError("make_estimator must be a function of n, such as lambda n: HTE()")
    truth = density if isinstance(density, Density) else _ScipyDensity(density)
    require_memory(_BYTES_PER_VALUE * sizes[-1] * truth.dim, "lower the largest of sizes")

    def measure(case: Size, rng: np.random.Generator) -> dict[str, float]:
        X = truth.sample(case.n, rng)
        count = max(_POINTS, case.n // _ROWS_PER_SUP_POINT) if norm == "sup" else _POINTS
        probe = Probe.draw(truth, count, rng)
        estimator = make_estimator(case.n)
        if getattr(estimator, "random_state", 0) is None:
            estimator.random_state = int(rng.integers(2**31))
        estimator.fit(X)
        estimate = np.exp(estimator.score_samples(probe.points)).reshape(probe.truth.shape)
        if not np.isfinite(estimate).all():
            raise ValueError("score_samples returned NaN or +inf")
        return {"error": probe.errors(estimate)[norm]}

    settings = Settings(seed=seed, jobs=n_jobs, cache=False)
    table = run_replicates(measure, [Size(int(n)) for n in sizes], replicates, settings, study=None)
    return fit_slope(table["n"], table["error"], rms=norm == "l2")


@dataclass(frozen=True)
class Size:
    """The case of one sample size. Its name seeds the random streams, so it must not change."""

    n: int


class _ScipyDensity(Density):
    def __init__(self, law: Any) -> None:
        if not (hasattr(law, "rvs") and hasattr(law, "pdf")):
            raise TypeError(
                "density must come from hte.densities or be a frozen continuous scipy.stats "
                f"distribution, not {law!r}"
            )
        self._law = law
        self.dim = np.size(law.rvs(size=2, random_state=0)) // 2

    def _pdf(self, X: Array) -> Array:
        return np.reshape(self._law.pdf(X), len(X))

    def _draw(self, n: int, rng: np.random.Generator) -> Array:
        return np.reshape(self._law.rvs(size=n, random_state=rng), (n, self.dim))
