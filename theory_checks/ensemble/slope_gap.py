"""Single against ensemble on the same samples, on smooth and on rough densities."""

import functools
import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hte.study.plots import COLORS, THEORY, band, legend_beneath, log_axes, subplots
from hte.study.runner import run_replicates
from hte.study.settings import Settings
from theory_checks.claims.estimator import estimate
from theory_checks.claims.formatting import holder_class, section
from theory_checks.claims.norms import Probe
from theory_checks.claims.parts import Part
from theory_checks.exact_risk import best_bandwidth, least_risk
from theory_checks.rates.scenarios import EXACT_SIZES, Scenario
from theory_checks.slopes import (
    fit_exact_slope,
    fit_slope,
    fit_slope_difference,
    root_mean_interval,
)
from theory_checks.verdicts import SLOPE_MARGIN, Check, at_least, at_most, equal_to, judge

_ROUGH_T = 50  # far more than the rough theorems use, to give the ensemble every chance
_SINGLES = 4  # one histogram is cheap and noisy, so each sample gets several
_POINTS = 2048


@dataclass(frozen=True)
class Case:
    d: int
    k: int
    alpha: float
    n: int

    @property
    def scenario(self) -> Scenario:
        return Scenario(self.d, self.k, self.alpha, "ensemble")

    @property
    def n_transforms(self) -> int:
        return self.scenario.n_transforms(self.n) if self.k == 1 else _ROUGH_T


def measure(case: Case, rng: np.random.Generator) -> dict[str, float]:
    density = case.scenario.box
    X, probe = density.sample(case.n, rng), Probe.draw(density, _POINTS, rng)

    def error(T: int, fits: int) -> float:
        h = best_bandwidth(density, case.n, T)
        values = [estimate(X, probe.points, h, T, rng) for _ in range(fits)]
        return probe.errors(np.array(values))["l2"]

    return {"single": error(1, _SINGLES), "ensemble": error(case.n_transforms, 1)}


def analyse(rows: pd.DataFrame, d: int, k: int, alpha: float) -> list[Check]:
    """Both slopes and their difference, by simulation and by exact risk."""
    cases = [Case(d, k, alpha, n) for n in EXACT_SIZES]
    scenario = cases[0].scenario
    single = np.array([least_risk(scenario.box, case.n, 1) for case in cases])
    ensemble = np.array([least_risk(scenario.box, c.n, c.n_transforms) for c in cases])
    fits = {
        "simulation": (
            fit_slope(rows["n"], rows["single"], rms=True),
            fit_slope(rows["n"], rows["ensemble"], rms=True),
            fit_slope_difference(rows["n"], rows["ensemble"], rows["single"]),
        ),
        "exact": tuple(
            fit_exact_slope(EXACT_SIZES, e) for e in (single, ensemble, ensemble / single)
        ),
    }
    gap = 1 / (2 + d) - scenario.rate
    claims = (
        [
            ("single-slope-floor", "thm::LowerBoundSingles", "single", at_least, -1 / (2 + d), 0),
            ("ensemble-slope", "cor::ensemblerateP", "ensemble", at_most, -scenario.rate, 1),
            ("slope-gap", "thm::LowerBoundSingles", "difference", at_most, gap, 2),
        ]
        if k == 1
        else [("no-slope-gap-when-rough", None, "difference", equal_to, 0.0, 2)]
    )
    case = {"d": d, "k": k, "alpha": alpha}
    check = functools.partial(judge, plot="slope-gap")
    checks = [
        check(
            rule,
            curves[index].estimate,
            expected,
            SLOPE_MARGIN[method],
            replicates=curves[index].replicates,
            claim=claim,
            paper_label=label,
            case={**case, "estimator": name, "by": method},
            quantity="slope difference" if name == "difference" else "slope",
        )
        for method, curves in fits.items()
        for claim, label, name, rule, expected, index in claims
    ]
    if k == 0:
        ratio = root_mean_interval((rows["ensemble"] / rows["single"]) ** 2)
        fields = {"claim": "constant-gain-when-rough", "paper_label": None, "case": case}
        quantity = "ensemble / single error"
        checks.append(
            check(at_most, ratio, 1.0, 0.0, replicates=len(rows), quantity=quantity, **fields)
        )
    return checks


def run(settings: Settings) -> Part:
    dims = settings.pick(quick=(1,), default=(1, 2), full=(1, 2))
    smooth = settings.pick(quick=(1.0,), default=(1.0,), full=(0.5, 1.0))
    cells = settings.pick(quick=800, default=2000, full=10_000)
    classes = [*((1, alpha) for alpha in smooth), (0, 0.5)]
    cases = [
        Case(d, k, alpha, n)
        for k, alpha in classes
        for d in dims
        for n in Scenario(d, k, alpha, "single").sizes(7)
    ]
    table = run_replicates(
        measure,
        cases,
        lambda case: max(10, math.ceil(cells / case.scenario.cells(case.n))),
        settings,
        label="single against ensemble",
    )
    groups = table.groupby(["d", "k", "alpha"], sort=False)
    checks = [check for key, rows in groups for check in analyse(rows, *key)]
    titles = {
        "Smooth densities: the ensemble's slope is steeper": lambda c: c.case["k"] == 1,
        "Rough densities: the slopes are equal...": lambda c: c.claim.startswith("no-slope"),
        "...and the ensemble's error is a constant fraction": lambda c: c.claim.startswith("const"),
    }
    text = "\n\n".join(section(title, filter(keep, checks)) for title, keep in titles.items())
    return Part("slope-gap", checks, table, _plot(table, len(dims), len(classes)), text)


def _plot(table: pd.DataFrame, dims: int, classes: int) -> Figure:
    figure, axes = subplots(dims, classes)
    groups = table.groupby(["d", "k", "alpha"], sort=False)
    for ax, ((d, k, alpha), rows) in zip(axes.T.flat, groups, strict=True):
        for name, s in (("single", min(k + alpha, 1)), ("ensemble", k + alpha)):
            fit = fit_slope(rows["n"], rows[name], rms=True)
            n, error = fit.table["n"], fit.table["error"]
            label = f"{name}: slope −{-fit.slope:.3f}±{fit.interval[1] - fit.slope:.3f}"
            band(ax, n, error, 1.96 * fit.table["standard_error"], color=COLORS[name], label=label)
            (line,) = ax.plot(n, error[0] * (n / n[0]) ** (-s / (2 * s + d)), **THEORY)
        line.set_label("theory")
        log_axes(ax, "$n$", "$L_2$ error")
        gain = "a faster rate" if k == 1 else "only a constant"
        ax.set_title(f"{holder_class(k, alpha, latex=True)}, $d={d}$: {gain}")
        legend_beneath(ax)
    return figure
