"""One histogram's error stays above the theorem's bound, constants included, at every h."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hte.study.plots import COLORS, THEORY, band, log_axes, subplots
from hte.study.runner import run_replicates
from hte.study.settings import Settings
from theory_checks.claims.estimator import estimate
from theory_checks.claims.formatting import section
from theory_checks.claims.parts import Part
from theory_checks.paper import bounds as paper_bounds
from theory_checks.paper.bandwidths import RATIO
from theory_checks.paper.ramp import Ramp
from theory_checks.slopes import root_mean_interval
from theory_checks.verdicts import Check, at_least, judge

_BANDWIDTHS = np.geomspace(0.02, 0.8, 8)  # from the variance's side of the minimum to the bias's


@dataclass(frozen=True)
class Case:
    d: int
    n: int


def measure(case: Case, rng: np.random.Generator) -> list[dict[str, Any]]:
    density = Ramp(case.d, r=2.0)
    X, points = density.sample(case.n, rng), density.diagonal_points()
    levels, rows = density.pdf(points), []
    for h in _BANDWIDTHS:
        for level, value in zip(levels, estimate(X, points, h, 1, rng), strict=True):
            bound = paper_bounds.single_error(case.d, density.partial, level, case.n, h, RATIO)
            rows.append({"h": h, "level": level, "error": value - level, "bound": bound})
    return rows


def analyse(rows: pd.DataFrame, d: int) -> list[Check]:
    """For each point, the ratio of error to bound at the h where it is least."""
    checks = []
    for level, at_point in rows.groupby("level"):
        by_h = ((at_point["error"] / at_point["bound"]) ** 2).groupby(at_point["h"])
        ratios = {h: root_mean_interval(squares) for h, squares in by_h}
        h = min(ratios, key=lambda h: ratios[h][1])
        checks.append(
            judge(
                at_least,
                ratios[h],
                1.0,
                0.0,
                replicates=by_h.size().min(),
                claim="single-error-floor",
                paper_label="thm::LowerBoundSingles",
                case={"d": d, "f(x)": round(level, 4), "h": round(h, 3)},
                quantity="error / bound, least over h",
                plot="lower-bound",
            )
        )
    return checks


def run(settings: Settings) -> Part:
    cases = [Case(1, 20_000), Case(2, 200_000)]
    replicates = settings.pick(quick=40, default=200, full=1500)
    table = run_replicates(measure, cases, replicates, settings, label="the lower bound")
    checks = [check for d, rows in table.groupby("d") for check in analyse(rows, d)]
    title = "One histogram's error over the theorem's lower bound, at the h where it is least"
    return Part("lower-bound", checks, table, _plot(table), section(title, checks))


def _plot(table: pd.DataFrame) -> Figure:
    figure, axes = subplots(1, 2)
    for ax, ((d, n), rows) in zip(axes.flat, table.groupby(["d", "n"]), strict=True):
        rows = rows[rows["level"] == rows["level"].median()]
        squares = (rows["error"] ** 2).groupby(rows["h"])
        error = np.sqrt(squares.mean())
        half = 0.98 * squares.sem() / error
        band(ax, error.index, error, half, color=COLORS["single"], label="one histogram")
        bound = rows.groupby("h")["bound"].first()
        ax.plot(bound.index, bound, **THEORY, label="the theorem's lower bound")
        log_axes(ax, "bandwidth $h$", "RMS error at $x=0$")
        ax.set_title(f"$d={d}$, $n$ = {n:,}")
        ax.legend(fontsize="small", loc="upper center")
    figure.suptitle("No bandwidth takes one histogram below the bound", fontsize="medium")
    return figure
