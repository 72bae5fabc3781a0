"""The verdict on the claim that an error tends to 0."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from hte.study.plots import PALETTE, band
from theory_checks.slopes import fit_slope
from theory_checks.verdicts import Check, at_most, judge

#: An error that still falls at least this steeply at the end of the range has not met a floor.
STALLED = -0.05
_COLORS = {"repaired": PALETTE[0], "as stated": PALETTE[3], "control": "0.55"}


def vanishing_check(sizes: pd.Series, errors: pd.Series, **fields: Any) -> Check:
    """Judge the slope over the last three sizes."""
    last = sizes.isin(sizes.drop_duplicates().nlargest(3))
    fit = fit_slope(sizes[last], errors[last])
    final = fit.table.iloc[-1]
    details = {"final_error": final["error"], "final_standard_error": final["standard_error"]}
    fields = {"quantity": "final slope", "replicates": fit.replicates, "details": details, **fields}
    return judge(at_most, fit.estimate, STALLED, 0.0, **fields)


def draw_errors(ax: Axes, sizes: pd.Series, errors: pd.Series, reading: str, **style: Any) -> None:
    groups = errors.groupby(sizes)
    mean = groups.mean()
    band(ax, mean.index, mean, 1.96 * groups.sem(), color=_COLORS[reading], **style)
