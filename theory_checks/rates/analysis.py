"""From measured errors to slopes and verdicts."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from theory_checks.exact_risk import risk
from theory_checks.rates.scenarios import EXACT_SIZES, FIXED_BANDWIDTH, ROUGH_AS_SMOOTH, Scenario
from theory_checks.slopes import SlopeFit, fit_exact_slope, fit_slope
from theory_checks.verdicts import (
    SLOPE_MARGIN,
    Check,
    Method,
    at_most,
    equal_to,
    judge,
)

AGREEMENT_MARGIN = 0.03
THEOREMS = {
    ("single", "l1"): "theorem::ConvergenceRatesL1",
    ("single", "sup"): "ConvergenceRatesLInfty",
    ("ensemble", "l1"): "ensembleL1",
    ("ensemble", "sup"): "ensembleLinfty",
}


@dataclass(frozen=True)
class Curve:
    """The error of one scenario against n, in one norm and under one choice of bandwidth."""

    scenario: Scenario
    method: Method
    norm: str
    bandwidth: str  # "best" or "theorem"
    fit: SlopeFit
    check: Check


def curves(
    scenario: Scenario, rows: pd.DataFrame, method: Method, norms: Sequence[str]
) -> list[Curve]:
    """Every slope that one scenario's measurements give, with its verdict."""
    if method == "exact":
        norms = ["l2"]
    elif scenario.control:
        # Only this control misses by more than a maximum can drift, so only it tries every norm.
        norms = norms if scenario.control == ROUGH_AS_SMOOTH else ["l2"]
    elif scenario.tail:
        norms = ["l1"]
    choices = ["best"] if scenario.control else ["best", "theorem"]
    return [_curve(scenario, rows, method, norm, choice) for norm in norms for choice in choices]


def agreement(scenario: Scenario, simulated: pd.DataFrame) -> Check:
    """Simulated over exact L2 risk at the same bandwidth, averaged over the simulated n."""
    rows = simulated[simulated["bandwidth"] == "x1.00"]
    table = fit_slope(rows["n"], rows["l2"], rms=True).table.set_index("n")
    design = rows.groupby("n")[["h", "T"]].first()
    truth = np.array([risk(scenario.box, n, h, T) for n, h, T in design.itertuples()])
    ratio = float((table["error"] / truth).mean())
    error = np.linalg.norm(table["standard_error"] / truth) / len(table)
    half = float(stats.t.ppf(0.975, (table["replicates"] - 1).sum()) * error)
    return judge(
        equal_to,
        (ratio, (ratio - half, ratio + half)),
        1.0,
        AGREEMENT_MARGIN,
        replicates=table["replicates"].min(),
        claim="simulation-matches-exact-risk",
        paper_label=None,
        case=_case(scenario),
        quantity="simulated / exact L2 risk",
    )


def _curve(scenario: Scenario, rows: pd.DataFrame, method: Method, norm: str, choice: str) -> Curve:
    theorem = "theorem-sup" if norm == "sup" else "theorem"
    rows = rows[rows["bandwidth"] == theorem] if choice == "theorem" else _best_rungs(rows, norm)
    if method == "exact":
        rows = rows[rows["n"].isin(EXACT_SIZES)]
    # The logarithm enters through the theorem's bandwidth, or through a maximum over cells.
    over_log = choice == "theorem" or norm == "sup"
    errors = rows[norm] / rows["n"].map(scenario.extra_log_factor)
    if method == "exact":
        fit = fit_exact_slope(rows["n"].to_numpy(), errors.to_numpy(), over_log=over_log)
    else:
        fit = fit_slope(rows["n"], errors, rms=norm == "l2", over_log=over_log)

    case = {
        **_case(scenario),
        "norm": norm,
        "bandwidth": "fixed" if scenario.control == FIXED_BANDWIDTH else choice,
        "against": "n / log n" if over_log else "n",
    }
    claim, label, plot = _identity(scenario, norm)
    expected, margin = -scenario.rate, SLOPE_MARGIN[method]
    check = judge(
        at_most,
        fit.estimate,
        expected,
        margin,
        replicates=fit.replicates,
        claim=claim,
        paper_label=label,
        reading="control" if scenario.control else "as stated",
        case=case,
        quantity="slope",
        plot="exact" if method == "exact" and not scenario.control else plot,
    )
    if norm == "sup" and check.measured > expected + margin:
        drift = scenario.maximum_drift(rows["n"].min(), rows["n"].max())
        if at_most(fit.interval, expected, margin + drift) != "refuted":
            note = f"needs a larger n: over so few cells a maximum can add {drift:.3f} to the slope"
            check = replace(check, verdict="inconclusive", note=note)
    return Curve(scenario, method, norm, choice, fit, check)


def _best_rungs(rows: pd.DataFrame, norm: str) -> pd.DataFrame:
    """At each n, the replicates of the ladder's rung with the least mean error."""
    ladder = rows[rows["bandwidth"].str.startswith("x")]
    best = ladder.groupby(["n", "bandwidth"])[norm].mean().groupby("n").idxmin()
    return ladder[pd.MultiIndex.from_frame(ladder[["n", "bandwidth"]]).isin(best)]


def _identity(scenario: Scenario, norm: str) -> tuple[str, str | None, str]:
    """The name of the claim, the theorem that makes it, and the plot that shows it."""
    if scenario.control:
        return "control-" + scenario.control.replace(" ", "-"), None, "controls"
    claim = f"c{scenario.k}-rate-{scenario.estimator}-{norm}"
    plot = "tails" if scenario.tail else "rates" if norm == "l2" else f"rates-{norm}"
    if scenario.k == 1:
        return claim, "cor::ensemblerateP", plot
    # The L2 norm on a box is at most the sup norm, so it is the sup theorem that it could refute.
    return claim, THEOREMS[scenario.estimator, "l1" if norm == "l1" else "sup"], plot


def _case(scenario: Scenario) -> dict[str, Any]:
    return {name: value for name, value in asdict(scenario).items() if value != ""}
