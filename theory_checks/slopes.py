"""Log-log regressions with 95% intervals."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from hte.arrays import Array
from theory_checks.verdicts import Estimate, Interval


@dataclass(frozen=True, eq=False)
class SlopeFit:
    """A fitted power law.

    Attributes
    ----------
    slope : of log error against log n
    interval : its 95% confidence interval
    table : a row for each ``n``: the ``error``, its Monte Carlo ``standard_error``, the number of
        ``replicates``, and the ``local_slope`` from the previous n with its ``local_slope_se``
    """

    slope: float
    interval: Interval
    table: pd.DataFrame

    @property
    def estimate(self) -> Estimate:
        return self.slope, self.interval

    @property
    def replicates(self) -> int:
        """The fewest at any n; 0 for an exact curve."""
        return int(self.table["replicates"].min())


def mean_interval(values: ArrayLike) -> Estimate:
    """The mean of independent replicates, and its 95% t interval."""
    values = np.asarray(values, dtype=float)
    mean, half = float(values.mean()), float(stats.t.ppf(0.975, len(values) - 1) * _se(values))
    return mean, (mean - half, mean + half)


def root_mean_interval(squares: ArrayLike) -> Estimate:
    """The root of a mean square, and its 95% interval."""
    mean, (low, high) = mean_interval(squares)
    return max(mean, 0) ** 0.5, (max(low, 0) ** 0.5, max(high, 0) ** 0.5)


def fit_slope(
    n: ArrayLike, errors: ArrayLike, *, rms: bool = False, over_log: bool = False
) -> SlopeFit:
    """Regress the log of the mean error on log n, from one error for each replicate.

    With ``rms`` the root mean square replaces the mean; with ``over_log``, n / log n replaces n.
    Every n has equal weight. The interval carries the Monte Carlo error of each mean through the
    regression (delta method, Welch's degrees of freedom), so it is about the slope over these n
    whether or not the curve is straight: the local slopes show that.
    """
    table = _log_means(n, errors, rms)[0]
    return _regress(table, over_log)


def fit_slope_difference(n: ArrayLike, first: ArrayLike, second: ArrayLike) -> SlopeFit:
    """Slope of the ratio of two root mean square errors measured on the same samples."""
    (table, deviation), (other, other_deviation) = (_log_means(n, e, True) for e in (first, second))
    table["error"] /= other["error"]
    paired = (deviation - other_deviation).groupby(np.asarray(n)).sem()
    table["standard_error"] = table["error"] * paired.to_numpy()
    return _regress(table, over_log=False)


def fit_exact_slope(n: ArrayLike, errors: ArrayLike, *, over_log: bool = False) -> SlopeFit:
    """The same for errors without noise. The interval reflects how far the curve is from a line."""
    table = pd.DataFrame(
        {"n": np.asarray(n), "error": np.asarray(errors), "standard_error": 0.0, "replicates": 0}
    )
    return _regress(table, over_log)


def _se(values: Array) -> float:
    return float(values.std(ddof=1) / np.sqrt(len(values)))


def _log_means(n: ArrayLike, errors: ArrayLike, rms: bool) -> tuple[pd.DataFrame, pd.Series]:
    """The table of means, and each replicate's first-order effect on its log mean."""
    power = 2 if rms else 1
    values = pd.Series(np.asarray(errors, dtype=float) ** power)
    groups = values.groupby(np.asarray(n))
    if not np.isfinite(values).all() or (groups.mean() <= 0).any():
        raise ValueError("a slope needs finite errors whose mean is positive at every n")
    if groups.size().min() < 2:
        raise ValueError("an interval needs at least 2 replicates at every n")
    error = groups.mean() ** (1 / power)
    columns = {
        "error": error,
        "standard_error": error * groups.sem() / groups.mean() / power,
        "replicates": groups.size(),
    }
    table = pd.DataFrame(columns).rename_axis("n").reset_index()
    return table, values / groups.transform("mean") / power


def _regress(table: pd.DataFrame, over_log: bool) -> SlopeFit:
    # Imported here because every worker loads this module, and only the analysis regresses.
    from statsmodels.regression.linear_model import OLS

    n = table["n"].to_numpy(dtype=float)
    if len(n) < 3:
        raise ValueError("a slope needs at least 3 different sizes")
    x, y = np.log(n / np.log(n) if over_log else n), np.log(table["error"].to_numpy())
    noise = (table["standard_error"] / table["error"]).to_numpy()
    design = np.column_stack([np.ones_like(x), x])
    fit: Any = OLS(y, design).fit()
    slope = float(fit.params[1])
    shares = ((design @ fit.normalized_cov_params)[:, 1] * noise) ** 2
    if shares.sum() > 0:
        freedom = 1 / ((shares / shares.sum()) ** 2 / (table["replicates"] - 1)).sum()
        half = stats.t.ppf(0.975, freedom) * np.sqrt(shares.sum())
    else:
        half = np.ptp(fit.conf_int()[1]) / 2
    table = table.assign(
        local_slope=[np.nan, *(np.diff(y) / np.diff(x))],
        local_slope_se=[np.nan, *(np.hypot(noise[1:], noise[:-1]) / np.abs(np.diff(x)))],
    )
    return SlopeFit(slope, (slope - float(half), slope + float(half)), table)
