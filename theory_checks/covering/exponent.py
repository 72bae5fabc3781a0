"""The exponent of a covering number in 1 / eps, from the nets of a sampled family.

It understates the limiting exponent. So it could expose a bound that is well off, but not one that
is slightly off.
"""

import math
from dataclasses import replace
from typing import Unpack

import pandas as pd
from matplotlib.axes import Axes

from hte.study.plots import THEORY, log_axes, mean_band
from theory_checks.covering.nets import EPSILONS, NET_SHARE
from theory_checks.slopes import fit_exact_slope, mean_interval
from theory_checks.verdicts import Check, Estimate, Rule, Subject, judge, vacuous

QUANTITY = "exponent in 1 / eps"
KEY = "Solid: a net of the sampled sets, where fitted. Faint: too small, or saturated."
_MARGIN = 0.25  # exponents are whole numbers
_SATURATED = 0.8  # if half the sample gives less than this share of the count, more would give more
_SMALLEST_NET = 6  # smaller ones are all boundary
_FEWEST_RADII = 3  # for a slope


def usable(rows: pd.DataFrame) -> pd.DataFrame:
    """The ``rows`` at radii that every replicate reached, and before the sample saturates."""
    by_radius = rows.groupby("eps")
    mean = by_radius[["net", "net_of_half"]].mean().sort_index(ascending=False)
    large = mean[mean["net"] >= _SMALLEST_NET]
    fresh = (large["net_of_half"] >= _SATURATED * large["net"]).cummin()
    complete = by_radius.size()[large.index] == rows["replicate"].nunique()
    return rows[rows["eps"].isin(large.index[fresh & complete])]


def exponent(rows: pd.DataFrame) -> Estimate:
    """The mean over the replicates in ``rows`` of the slope; NaN if it saturates at once."""
    rows = usable(rows)
    if rows["eps"].nunique() < _FEWEST_RADII:
        return math.nan, (math.nan, math.nan)
    replicates = rows.groupby("replicate")
    return mean_interval(
        [fit_exact_slope(1 / one["eps"], one["net"]).slope for _, one in replicates]
    )


def steepest_measurable(sets: int) -> float:
    """The largest exponent that a family of so many ``sets`` could show."""
    narrowest_range = EPSILONS[0] / EPSILONS[_FEWEST_RADII - 1]
    return math.log(sets / NET_SHARE / _SMALLEST_NET) / math.log(narrowest_range)


def exponent_check(
    rule: Rule, rows: pd.DataFrame, limit: float, **subject: Unpack[Subject]
) -> Check:
    """Judge an exponent.

    Parameters
    ----------
    rule : Rule
    rows : DataFrame
        Of ``count_nets``, with the columns ``replicate`` and ``sets``.
    limit : float
    **subject
        What the check is about.

    Returns
    -------
    Check
    """
    replicates = rows["replicate"].nunique()
    check = judge(
        rule, exponent(rows), limit, _MARGIN, replicates=replicates, quantity=QUANTITY, **subject
    )
    steepest = steepest_measurable(rows["sets"].iloc[0])
    if limit + _MARGIN >= steepest:
        return vacuous(check, f"so few sets can show no exponent above {steepest:.0f}")
    if math.isnan(check.measured):
        return replace(check, note="the sample saturates at once; it would take far more sets")
    return check


def draw_counts(ax: Axes, rows: pd.DataFrame, color: str, label: str) -> None:
    """Draw the nets in ``rows`` against 1 / eps, in one ``color``."""
    mean = rows.groupby("eps")["net"].mean()
    ax.plot(1 / mean.index, mean, color=color, alpha=0.3)
    fitted = usable(rows)
    mean_band(ax, 1 / fitted["eps"], fitted["net"], color=color, label=label)


def finish_panel(ax: Axes, title: str, limit: float) -> None:
    """Label a panel, and add a dashed line from its corner whose slope is the ``limit``."""
    log_axes(ax, r"$1/\varepsilon$", "sets")
    left, right = ax.get_xlim()
    bottom, top = ax.get_ylim()
    ax.set(title=title, xlim=(left, right), ylim=(bottom, top))
    reach = (top / bottom) ** (1 / limit)
    ax.plot([left, left * reach], [bottom, top], **THEORY, label=f"exponent {limit:.0f}")
    ax.legend(fontsize="x-small", loc="lower right")
