"""How every check runs the estimator."""

import numpy as np

from hte import HTE
from hte._types import Array
from theory_checks.exact_risk import widths


def fitted(X: Array, h: float, T: int, rng: np.random.Generator) -> HTE:
    """A fresh ensemble of T histograms with h_hi = h."""
    return HTE(T, bandwidth=widths(h), random_state=rng).fit(X)


def estimate(X: Array, points: Array, h: float, T: int, rng: np.random.Generator) -> Array:
    """The values of such an ensemble at ``points``."""
    return fitted(X, h, T, rng).pdf(points)
