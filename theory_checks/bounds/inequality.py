"""The verdict on an inequality, from replicates of its two sides."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import pandas as pd
from scipy import stats

from hte.study.text import text_table
from theory_checks.claims.formatting import case_text
from theory_checks.slopes import mean_interval
from theory_checks.verdicts import Check, at_most, judge

#: No affordable run resolves a probability of 1 / n; 200 clean replicates resolve this one.
FREQUENCY_MARGIN = 0.02


def inequality_check(
    rows: pd.DataFrame, *, allowed: float, trivial: float, informative_from: float, **fields: Any
) -> Check:
    """Judge ``value <= bound``, which may fail with probability ``allowed``.

    The check is vacuous if the bound is above ``trivial``, what holds without any theory. A bound
    that must always hold (``allowed`` = 0) falls to one violation.
    """
    violations, count = int((rows["value"] > rows["bound"]).sum()), len(rows)
    low, high = stats.binomtest(violations, count).proportion_ci()
    (value, value_interval), bound = mean_interval(rows["value"]), rows["bound"].mean()
    check = judge(
        at_most,
        (violations / count, (low, high)),
        allowed,
        FREQUENCY_MARGIN,
        replicates=count,
        quantity="violation frequency",
        details={
            "error": value,
            "error_interval": value_interval,
            "bound": bound,
            "slack": bound / value,
            "informative_from_n": informative_from,
        },
        **fields,
    )
    check = replace(check, sharp=False)
    if allowed == 0:
        check = replace(check, verdict="refuted" if violations else "supported", note="")
    if check.verdict != "refuted" and bound >= trivial:
        note = f"the bound is above the trivial {trivial:.3g} until n = {informative_from:.0e}"
        check = replace(check, verdict="vacuous", note=note)
    return check


def theorem_h_lo(n: float, d: int, alpha: float) -> float:
    """The bandwidth of the C^{0,alpha} theorems, which ties a bound in h to a sample size."""
    return (math.log(n) / n) ** (1 / (2 * alpha + d))


def first_size(holds: Callable[[float], bool]) -> float:
    """The n from which a condition stays true, to within 2%; infinity if none below 1e30."""
    n = 1e30
    if not holds(n):
        return math.inf
    while n > 3 and holds(n / 1.02):
        n /= 1.02
    return float(math.ceil(n))


def inequality_section(title: str, checks: Iterable[Check]) -> str:
    rows = []
    for check in checks:
        details, (low, high) = check.details, check.interval
        half = details["error_interval"][1] - details["error"]
        rows.append(
            [
                case_text(check),
                f"{details['error']:.3g}±{half:.1g}",
                f"{details['bound']:.3g}",
                f"{details['slack']:.3g}",
                f"{check.measured:.2f} [{low:.2f},{high:.2f}]",
                f"{check.expected:.1g}",
                f"{details['informative_from_n']:.1g}",
                check.verdict,
            ]
        )
    header = ["case", "measured", "bound", "slack", "violations", "allowed", "from n", "verdict"]
    return f"{title}\n{text_table(header, rows)}"
