"""From the ``bandwidth`` parameter, or the paper's rule, to a range of bin widths."""

import math
import warnings
from typing import Any

import numpy as np

from hte._summary import Summary
from hte.arrays import Array

_RUINED = 10  # the rule is ruined when sigma is this many times that of the bulk of the data
_PROBE_ROWS = 1000


def fixed_bandwidth(bandwidth: Any) -> tuple[float, float]:
    """(h_lo, h_hi) from one width or a pair."""
    widths = np.asarray(bandwidth)
    if widths.dtype.kind in "iuf" and widths.shape in ((), (2,)):
        h_lo, h_hi = map(float, np.broadcast_to(widths, 2))
        if 0 < h_lo <= h_hi < math.inf:
            return _representable(h_lo, h_hi)
    raise ValueError(
        "bandwidth must be None, a positive number, or a pair (h_lo, h_hi) "
        f"with 0 < h_lo <= h_hi, not {bandwidth!r}"
    )


def paper_bandwidth(X: Array, summary: Summary, s_min: float, s_max: float) -> tuple[float, float]:
    """Section 5.1.1: (h exp(-s_max), h exp(-s_min)) for h = 3.5 sigma n^(-1/(2+d)).

    Here sigma^2 is the mean variance of the columns. With weights, n is the effective sample size.
    """
    n, d = summary.effective_rows, X.shape[1]
    summary.require_variation("for the bandwidth rule; give a bandwidth")
    sigma = math.hypot(*summary.spread) * math.sqrt(n / (n - 1) / d)
    _warn_of_outliers(X, summary)
    h = 3.5 * sigma * n ** (-1 / (2 + d))
    return _representable(h * math.exp(-s_max), h * math.exp(-s_min))


def _representable(h_lo: float, h_hi: float) -> tuple[float, float]:
    if not (h_lo > 1e-307 and h_hi < 1e307 and h_hi / h_lo < 1e300):
        raise ValueError(f"bandwidth {h_lo:g} to {h_hi:g} is beyond float64's range; rescale X")
    return h_lo, h_hi


def _warn_of_outliers(X: Array, summary: Summary) -> None:
    probe = np.sort(X[:: max(1, len(X) // _PROBE_ROWS)], axis=0)
    trim = math.ceil(len(probe) / 10)
    bulk = math.hypot(*(probe[-1 - trim] - probe[trim])) / 2.563  # sigma, were the data normal
    if bulk > 0 and (ratio := math.hypot(*summary.spread) / bulk) > _RUINED:
        warnings.warn(
            f"far outliers in column {summary.spread.argmax()} ruin the bandwidth rule: its bins "
            f"are {ratio:.3g} times too wide for the bulk of the data. Remove the outliers, give "
            "a bandwidth, or use AutoHTE.",
            stacklevel=5,
        )
