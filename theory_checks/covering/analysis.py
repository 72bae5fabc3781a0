"""The exponent of a covering number in 1 / eps, and the constant that the paper's bound needs."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from theory_checks.covering.measure import INTERVAL_LENGTH
from theory_checks.paper.bandwidths import RATIO
from theory_checks.paper.bounds import cell_constant
from theory_checks.slopes import fit_exact_slope, mean_interval
from theory_checks.verdicts import Check, Estimate, at_most, equal_to, judge

MARGIN = 0.25
_SATURATED = 0.8  # if half the sample gives less than this share of the count, more would give more
_FEWEST = 6  # smaller nets are all boundary
#: Known classes, with their dimension d and the VC dimension that bounds their exponent.
KNOWN = {"intervals": (1, 2), "half-planes": (2, 3), "rectangles": (2, 4)}


def paper_index(kind: str, d: int, h: float) -> float:
    """The V of the paper's bound K V (4e)^V (1 / eps)^(V - 1), for r = 1."""
    return 2**d + 2 if kind == "cells" else (cell_constant(d) / (RATIO * h)) ** d


def log_paper_bound(index: float, eps: Any) -> Any:
    """The log of that bound for K = 1; the bound itself overflows."""
    return math.log(index) + index * math.log(4 * math.e) - (index - 1) * np.log(eps)


def usable(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows at radii that every replicate reached and at which the sample is not saturated."""
    by_radius = rows.groupby("eps")
    mean = by_radius[["net", "net_of_half"]].mean().sort_index(ascending=False)
    large = mean[mean["net"] >= _FEWEST]
    fresh = (large["net_of_half"] >= _SATURATED * large["net"]).cummin()
    complete = by_radius.size()[large.index] == rows["replicate"].nunique()
    return rows[rows["eps"].isin(large.index[fresh & complete])]


def exponent(rows: pd.DataFrame) -> Estimate:
    """The mean over replicates of the slope of log count against log(1 / eps)."""
    rows = usable(rows)
    if rows["eps"].nunique() < 3:
        return math.nan, (math.nan, math.nan)
    replicates = rows.groupby("replicate")
    return mean_interval(
        [fit_exact_slope(1 / one["eps"], one["net"]).slope for _, one in replicates]
    )


def exponent_check(rows: pd.DataFrame, limit: float, rule: Any = at_most, **fields: Any) -> Check:
    fields = {"paper_label": None, "quantity": "exponent in 1 / eps", "plot": "known", **fields}
    check = judge(
        rule, exponent(rows), limit, MARGIN, replicates=rows["replicate"].nunique(), **fields
    )
    if math.isnan(check.measured):
        return replace(check, note="the sample saturates at once; it would take far more sets")
    return check


def lemma_check(rows: pd.DataFrame, kind: str, d: int, Q: str, h: float) -> Check:
    index = paper_index(kind, d, h)
    needed = np.log(rows["lower_bound"]) - log_paper_bound(index, rows["eps"])
    log_k, interval = mean_interval(needed.groupby(rows["replicate"]).max() / math.log(10))
    return exponent_check(
        rows,
        index - 1,
        claim=f"covering-{kind}",
        paper_label="ScriptBhCoveringNumber",
        case={"class": kind, "d": d, "Q": Q, "h": h},
        plot=kind,
        # Rotation, stretch and shift; a union's choice of cells is finite, and adds no exponent.
        details={
            "parameters": d * (d + 3) // 2,
            "log10_K_needed": log_k,
            "log10_K_interval": interval,
        },
    )


def interval_covering_number(eps: Any) -> Any:
    """Exact for intervals of one length under uniform Q, where a small shift by t costs t."""
    return np.ceil((2 - INTERVAL_LENGTH) / (2 * eps))


def known_checks(table: pd.DataFrame) -> list[Check]:
    rows = dict(iter(table.groupby("kind")))
    checks = [
        exponent_check(rows[kind], limit, claim="covering-known-answer", case={"class": kind})
        for kind, (_, limit) in KNOWN.items()
    ]
    fixed, case = rows["fixed-length intervals"], {"class": "fixed-length intervals"}
    checks.append(exponent_check(fixed, 1, equal_to, claim="covering-known-answer", case=case))
    close = usable(fixed[fixed["eps"] < INTERVAL_LENGTH / 2])
    truth = interval_covering_number(close["eps"])
    missed = float(((close["lower_bound"] > truth) | (close["net"] < truth)).sum())
    checks.append(
        judge(
            at_most,
            (missed, (missed, missed)),
            0.0,
            0.0,
            replicates=close["replicate"].nunique(),
            claim="covering-brackets-truth",
            paper_label=None,
            case={**case, "what": "counts that miss the exact number"},
            quantity="misses",
            plot="known",
        )
    )
    false = {"class": "intervals", "what": "claimed to have one parameter"}
    return [
        *checks,
        exponent_check(
            rows["intervals"], 1, claim="control-exponent", reading="control", case=false
        ),
    ]
