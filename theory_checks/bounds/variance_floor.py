"""The lower bound on one histogram's estimation error."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hte import HTE
from hte.study.plots import COLORS, THEORY, band, log_axes, subplots
from hte.study.runner import run_replicates
from hte.study.settings import Settings
from theory_checks.bounds.inequality import first_size
from theory_checks.claims.formatting import section
from theory_checks.claims.parts import Part
from theory_checks.paper import bounds as paper_bounds
from theory_checks.paper.population import cells_at
from theory_checks.paper.ramp import Ramp
from theory_checks.slopes import root_mean_interval
from theory_checks.verdicts import Check, at_least, judge


@dataclass(frozen=True)
class Case:
    d: int
    n: int


def _bandwidth(d: int, n: float) -> float:
    return n ** (-1 / (2 + d))


def measure(case: Case, rng: np.random.Generator) -> list[dict[str, float]]:
    """All bin widths equal h: the largest cells allowed, and so the least variance."""
    density, h = Ramp(case.d), _bandwidth(case.d, case.n)
    model = HTE(1, bandwidth=h, random_state=rng).fit(density.sample(case.n, rng))
    x = density.diagonal_points()
    errors = model.pdf(x) - density.pdf(x + cells_at(model.transforms_, x)[0][0])
    return [
        {
            "level": level,
            "error": error,
            "bound": paper_bounds.single_estimation(case.d, level, case.n, h),
        }
        for level, error in zip(density.pdf(x), errors, strict=True)
    ]


def analyse(rows: pd.DataFrame, d: int, n: int) -> Check:
    """The ratio of standard deviation to bound, at the point where it is least."""
    squares = ((rows["error"] / rows["bound"]) ** 2).groupby(rows["level"])
    ratio = min(root_mean_interval(values) for _, values in squares)
    limit = min(
        paper_bounds.single_estimation_threshold(d, 1.0, Ramp(d).holder_constant, level)
        for level in squares.groups
    )
    start = first_size(lambda n: _bandwidth(d, n) <= limit)
    check = judge(
        at_least,
        ratio,
        1.0,
        0.0,
        replicates=squares.size().min(),
        claim="single-estimation-floor",
        paper_label="OracleInequality::LTwoCounter",
        case={"d": d, "n": n, "from n": start},
        quantity="standard deviation / bound",
        plot="variance-floor",
    )
    return (
        check
        if n >= start
        else replace(check, verdict="vacuous", note=f"claimed from n = {start:g}")
    )


def run(settings: Settings) -> Part:
    cases = [Case(d, n) for d in (1, 2) for n in (1000, 4000, 16_000)]
    replicates = settings.pick(quick=60, default=200, full=2000)
    table = run_replicates(measure, cases, replicates, settings, label="the variance floor")
    checks = [analyse(rows, *key) for key, rows in table.groupby(["d", "n"])]
    text = section("One histogram's standard deviation over its lower bound (at least 1)", checks)
    return Part("variance-floor", checks, table, _plot(table), text)


def _plot(table: pd.DataFrame) -> Figure:
    figure, axes = subplots(1, 2)
    for ax, (d, rows) in zip(axes.flat, table.groupby("d"), strict=True):
        rows = rows[rows["level"] == rows["level"].median()]
        squares = (rows["error"] ** 2).groupby(rows["n"])
        sd = np.sqrt(squares.mean())
        band(ax, sd.index, sd, 0.98 * squares.sem() / sd, color=COLORS["single"], label="measured")
        ax.plot(sd.index, rows.groupby("n")["bound"].first(), **THEORY, label="lower bound")
        log_axes(ax, "$n$", "standard deviation at $x=0$")
        ax.set_title(f"The variance floor, $d={d}$")
        ax.legend()
    return figure
