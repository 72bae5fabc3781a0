"""T must grow with n: how fast, and what happens when it does not. By exact risk."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.optimize import brentq

from hte.densities import HolderDensity
from hte.study.plots import COLORS, PALETTE, THEORY, log_axes, subplots
from hte.study.settings import Settings
from theory_checks.claims.formatting import section
from theory_checks.claims.parts import Part
from theory_checks.exact_risk import least_risk
from theory_checks.rates.scenarios import EXACT_SIZES, FIXED_T
from theory_checks.slopes import fit_exact_slope
from theory_checks.verdicts import SLOPE_MARGIN, Check, at_most, equal_to, judge

_SIZES = tuple(2**j for j in range(12, 41))
_TOLERANCE = 1.1
_CURVES = {"T=1": 1, f"T={FIXED_T}": FIXED_T, "T=1000": 1000, "T=inf": math.inf}


def transforms_needed(density: HolderDensity, n: int) -> float:
    """The T at which the error, at its best h, is within 10% of an infinite ensemble's."""
    target = _TOLERANCE * least_risk(density, n, math.inf)
    log_t = brentq(
        lambda t: least_risk(density, n, math.exp(t)) - target, 0, math.log(n), xtol=1e-3
    )
    return math.exp(log_t)


def measure(d: int, alpha: float) -> pd.DataFrame:
    density = HolderDensity(d, 1, alpha)
    columns = {name: [least_risk(density, n, T) for n in _SIZES] for name, T in _CURVES.items()}
    needed = [transforms_needed(density, n) for n in _SIZES]
    return pd.DataFrame({"d": d, "alpha": alpha, "n": _SIZES, "needed": needed, **columns})


def analyse(rows: pd.DataFrame, d: int, alpha: float) -> list[Check]:
    rows = rows[rows["n"].isin(EXACT_SIZES)]
    needed, fixed = (fit_exact_slope(rows["n"], rows[name]) for name in ("needed", f"T={FIXED_T}"))
    fields: dict[str, Any] = {
        "paper_label": None,
        "case": {"d": d, "alpha": alpha},
        "plot": "growth",
    }
    margin, exponent = SLOPE_MARGIN["exact"], 2 * alpha / (2 * (1 + alpha) + d)
    return [
        judge(
            at_most,
            needed.estimate,
            exponent,
            margin,
            claim="T-needed",
            quantity="exponent",
            **fields,
        ),
        judge(
            equal_to,
            fixed.estimate,
            -1 / (2 + d),
            margin,
            claim="fixed-T",
            quantity="slope",
            **fields,
        ),
    ]


def run(settings: Settings) -> Part:
    alphas = settings.pick(quick=(1.0,), default=(1.0,), full=(0.5, 1.0))
    table = pd.concat([measure(d, alpha) for d in (1, 2) for alpha in alphas])
    checks = [c for key, rows in table.groupby(["d", "alpha"]) for c in analyse(rows, *key)]
    text = (
        section(
            "Exponent of n in the T needed, against that of the theorem's T_n (exact)", checks[::2]
        ),
        section(
            f"With T fixed at {FIXED_T}, the slope is a single histogram's (exact)", checks[1::2]
        ),
    )
    return Part("growth", checks, table, _plot(table[table["alpha"] == 1]), "\n\n".join(text))


def _plot(table: pd.DataFrame) -> Figure:
    figure, axes = subplots(2, 2, panel=(3.9, 2.7))
    colors = (COLORS["single"], PALETTE[7], PALETTE[9], COLORS["ensemble"])
    for (left, right), (d, rows) in zip(axes, table.groupby("d"), strict=True):
        n = rows["n"].to_numpy(float)
        left.plot(
            n, rows["needed"], color=COLORS["ensemble"], label="to be within 10% of $T=\\infty$"
        )
        left.plot(n, n ** (2 / (4 + d)), **THEORY, label="the theorem's $T_n$")
        log_axes(left, "$n$", "histograms $T$")
        left.set_title(f"The $T$ needed ($C^{{1,1}}$, $d={d}$)")
        left.legend(fontsize="small")
        for name, color in zip(_CURVES, colors, strict=True):
            local = np.diff(np.log(rows[name])) / np.diff(np.log(n))
            right.plot(n[1:], local, color=color, label=f"${name}$".replace("inf", r"\infty"))
        for slope in (-1 / (2 + d), -2 / (4 + d)):
            right.axhline(slope, **THEORY)
        right.set(xscale="log", xlabel="$n$", ylabel="local slope of the $L_2$ error")
        right.set_title("Any fixed $T$ falls back to the single rate")
    figure.legend(*right.get_legend_handles_labels(), loc="outside right center")
    return figure
