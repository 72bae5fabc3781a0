"""The two measures of accuracy in section 5.1.2 of the paper."""

import numpy as np
from numpy.typing import ArrayLike

from hte.arrays import Array


def floored(log_density: ArrayLike) -> Array:
    """log(f + eps) with the paper's floor eps = ``numpy.spacing(1)``, about exp(-36)."""
    return np.logaddexp(np.asarray(log_density, dtype=float), np.log(np.spacing(1)))


def anll(log_density: ArrayLike) -> float:
    """Average negative log-likelihood, -mean(log(f + eps)), from ``score_samples`` of test data.

    >>> round(anll([0.0, -2.0]), 9)
    1.0
    """
    return float(-floored(log_density).mean())


def mae(estimate: ArrayLike, truth: ArrayLike) -> float:
    """Mean absolute error, mean(|estimate - truth|), between densities at the test points."""
    estimate, truth = np.asarray(estimate, dtype=float), np.asarray(truth, dtype=float)
    if estimate.shape != truth.shape:
        raise ValueError(f"estimate has shape {estimate.shape} but truth has shape {truth.shape}")
    return float(np.abs(estimate - truth).mean())
