"""The error falls with T as MSE_inf + (MSE_1 - MSE_inf) / T."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hte.densities import HolderDensity
from hte.study.plots import COLORS, THEORY, band, log_axes, subplots
from hte.study.runner import run_replicates
from hte.study.settings import Settings
from theory_checks.claims.estimator import estimate
from theory_checks.claims.formatting import section
from theory_checks.claims.parts import Part
from theory_checks.exact_risk import best_bandwidth, risk
from theory_checks.slopes import mean_interval
from theory_checks.verdicts import Check, equal_to, judge

_SIZES = (1, 2, 4, 8, 16, 32, 64, 128)
_N = 2**14
MARGIN = 0.1


@dataclass(frozen=True)
class Case:
    d: int


def _design(d: int) -> tuple[HolderDensity, float]:
    density = HolderDensity(d, 1, 1.0, periods=4 if d == 1 else 2)
    return density, best_bandwidth(density, _N, math.inf)


def measure(case: Case, rng: np.random.Generator) -> list[dict[str, Any]]:
    density, h = _design(case.d)
    X, x = density.sample(_N, rng), rng.uniform(*density.interior, size=(1024, case.d))
    truth = density.pdf(x)
    return [{"T": T, "mse": np.mean((estimate(X, x, h, T, rng) - truth) ** 2)} for T in _SIZES]


def analyse(rows: pd.DataFrame, d: int) -> Check:
    """Measured over predicted MSE, at the T where the interval strays furthest from 1."""
    density, h = _design(d)
    ratios = {
        T: mean_interval(mse / risk(density, _N, h, T) ** 2) for T, mse in rows.groupby("T")["mse"]
    }
    T = max(ratios, key=lambda T: max(abs(end - 1) for end in ratios[T][1]))
    return judge(
        equal_to,
        ratios[T],
        1.0,
        MARGIN,
        replicates=len(rows) // len(ratios),
        claim="error-against-T",
        paper_label=None,
        case={"d": d, "T": T},
        quantity="measured / predicted MSE, worst over T",
        plot="error-against-T",
    )


def run(settings: Settings) -> Part:
    replicates = settings.pick(quick=100, default=500, full=3000)
    table = run_replicates(
        measure, [Case(1), Case(2)], replicates, settings, label="error against T"
    )
    checks = [analyse(rows, d) for d, rows in table.groupby("d")]
    title = "Measured MSE over MSE_inf + (MSE_1 - MSE_inf) / T, at the T where it is worst"
    return Part("error-against-T", checks, table, _plot(table), section(title, checks))


def _plot(table: pd.DataFrame) -> Figure:
    figure, axes = subplots(1, 2)
    for ax, (d, rows) in zip(axes.flat, table.groupby("d"), strict=True):
        (density, h), mse = _design(d), rows.groupby("T")["mse"]
        band(ax, _SIZES, mse.mean(), 1.96 * mse.sem(), color=COLORS["ensemble"], label="simulated")
        sizes = np.geomspace(1, _SIZES[-1], 50)
        label = r"$\mathrm{MSE}_\infty+(\mathrm{MSE}_1-\mathrm{MSE}_\infty)/T$"
        ax.plot(sizes, [risk(density, _N, h, T) ** 2 for T in sizes], **THEORY, label=label)
        floor = risk(density, _N, h, math.inf) ** 2
        ax.axhline(floor, color="0.6", linestyle=":", label=r"$\mathrm{MSE}_\infty$")
        log_axes(ax, "number of histograms $T$", "mean squared error")
        ax.set_title(f"$C^{{1,1}}$, $d={d}$, $n$ = {_N:,}, fixed $h$")
        ax.legend(fontsize="small")
    return figure
