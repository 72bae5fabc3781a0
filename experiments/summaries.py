"""Means over runs, beside the paper's: the ``rows`` of ``summary.json``."""

from collections.abc import Sequence
from typing import Literal, NotRequired, TypedDict, cast

import pandas as pd

from experiments.published import published

#: Average negative log-likelihood, and mean absolute error. Lower is better for both.
Metric = Literal["ANLL", "MAE"]
METRICS: tuple[Metric, ...] = ("ANLL", "MAE")
#: Where our mean lies, relative to the paper's.
Agreement = Literal["agrees", "lower", "higher"]
#: A 95% interval reaches this many standard errors to each side: the normal 97.5% quantile.
Z_95 = 1.96

_STANDARD_ERRORS = 2  # the allowance for the noise in our own mean
_ROUNDING = 5e-5  # the paper prints four decimals


class Row(TypedDict):
    """One metric of one method on one data set, over all the runs.

    Attributes
    ----------
    dataset, d, method
        What was measured.
    n, T, m : int
        The sample size, ensemble size and leaf size, in the experiments that vary them.
    metric : {"ANLL", "MAE"}
    mean, sd, se : float
        The mean over the runs, their standard deviation, and the mean's standard error.
    runs : int
    paper : float or None
        The paper's mean. With it come its ``paper_sd`` and our ``agreement`` with it.
    entropy : float
        The least expected ANLL of any density, where the truth is known.
    """

    dataset: str
    d: int
    method: str
    n: NotRequired[int]
    T: NotRequired[int]
    m: NotRequired[int]
    metric: Metric
    mean: float
    sd: float
    se: float
    runs: int
    paper: float | None
    paper_sd: NotRequired[float]
    agreement: NotRequired[Agreement]
    entropy: NotRequired[float]


def summarise(
    table: pd.DataFrame, by: Sequence[Literal["n", "T", "m"]] = (), *, compare: bool = False
) -> list[Row]:
    """Average the runs of an experiment.

    Parameters
    ----------
    table : DataFrame
        A row for each run and method, with ``dataset``, ``d``, ``method`` and the metrics.
    by : sequence of str
        Further columns whose values are kept apart.
    compare : bool
        Whether to add the paper's figures.

    Returns
    -------
    list of Row
        One for each metric, data set, dimension, method and value of the columns ``by``.
    """
    keys = ["dataset", "d", "method", *by]
    rows = []
    for metric in table.columns.intersection(METRICS):
        for group, values in table.groupby(keys, sort=False)[metric]:
            labels = dict(zip(keys, group, strict=True))
            statistics = {
                "mean": values.mean(),
                "sd": values.std(),
                "se": values.sem(),
                "runs": len(values),
            }
            row = cast(Row, {**labels, "metric": metric, **statistics, "paper": None})
            if compare:
                _add_published(row)
            rows.append(row)
    return rows


def agreement(mean: float, se: float, paper: float, paper_sd: float) -> Agreement:
    """Compare our mean with the paper's.

    Parameters
    ----------
    mean, se : float
        Our mean, and its standard error.
    paper, paper_sd : float
        The paper's mean, and the standard deviation of its runs.

    Returns
    -------
    {"agrees", "lower", "higher"}
        "agrees" if |mean - paper| <= paper_sd + 2 se, up to the paper's rounding.
    """
    tolerance = paper_sd + _STANDARD_ERRORS * se + _ROUNDING
    if abs(mean - paper) <= tolerance:
        return "agrees"
    return "lower" if mean < paper else "higher"


def _add_published(row: Row) -> None:
    entry = published(row["dataset"], row["d"], row["method"], row["metric"])
    if entry is not None:
        row["paper"] = entry.mean
        row["paper_sd"] = entry.sd
        row["agreement"] = agreement(row["mean"], row["se"], entry.mean, entry.sd)
