"""Means over runs, beside the paper's: the ``rows`` of ``summary.json``."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from experiments.published import published

Row = dict[str, Any]
_ROUNDING = 5e-5  # the paper prints four decimals


def summarise(table: pd.DataFrame, by: Sequence[str] = (), *, compare: bool = False) -> list[Row]:
    """A row for each data set, dimension, method, metric, and value of the columns ``by``."""
    keys, rows = ["dataset", "d", "method", *by], []
    for metric in table.columns.intersection(["ANLL", "MAE"]):
        for key, values in table.groupby(keys, sort=False)[metric]:
            row = {**dict(zip(keys, key, strict=True)), "metric": metric}
            row |= {
                "mean": values.mean(),
                "sd": values.std(),
                "se": values.sem(),
                "runs": len(values),
                "paper": None,
            }
            if compare and (entry := published(row["dataset"], row["d"], row["method"], metric)):
                mean, sd = entry
                row |= {
                    "paper": mean,
                    "paper_sd": sd,
                    "agreement": agreement(row["mean"], row["se"], mean, sd),
                }
            rows.append(row)
    return rows


def agreement(mean: float, se: float, paper: float, paper_sd: float) -> str:
    """``agrees`` within the paper's standard deviation plus two of our standard errors."""
    if abs(mean - paper) <= paper_sd + 2 * se + _ROUNDING:
        return "agrees"
    return "lower" if mean < paper else "higher"
