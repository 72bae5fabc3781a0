"""Total error = estimation + approximation, each from samples and transforms of its own."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

from hte.densities import HolderDensity
from hte.study.plots import PALETTE, subplots
from hte.study.runner import run_replicates
from hte.study.settings import Settings
from hte.transforms import Transforms
from theory_checks.claims.estimator import fitted
from theory_checks.claims.formatting import section
from theory_checks.claims.parts import Part
from theory_checks.paper.bandwidths import widths
from theory_checks.paper.population import population_histograms
from theory_checks.verdicts import Check, equal_to, judge

MARGIN = 0.05
TERMS = ("total", "estimation", "approximation")
_N, _H, _POINTS, _FITS = 2000, 0.12, 256, 10


@dataclass(frozen=True)
class Case:
    d: int
    T: int
    term: str  # part of the case, so that each term has its own random stream


def measure(case: Case, rng: np.random.Generator) -> dict[str, float]:
    density, squares = HolderDensity(case.d, 1, 1.0), []
    for _ in range(_FITS):
        x = rng.uniform(*density.interior, size=(_POINTS, case.d))
        if case.term == "approximation":
            transforms = Transforms.draw(case.T, case.d, widths(_H), rng)
            values = population_histograms(density, transforms, x).mean(axis=0)
        else:
            model = fitted(density.sample(_N, rng), _H, case.T, rng)
            transforms, values = model.transforms_, model.pdf(x)
        if case.term == "estimation":
            target = population_histograms(density, transforms, x).mean(axis=0)
        else:
            target = density.pdf(x)
        squares.append(np.mean((values - target) ** 2))
    return {"mse": float(np.mean(squares))}


def analyse(rows: pd.DataFrame, d: int, T: int) -> Check:
    terms = rows.groupby("term")["mse"]
    (total, *parts), (total_se, *parts_se) = terms.mean()[list(TERMS)], terms.sem()[list(TERMS)]
    ratio, replicates = total / sum(parts), terms.size().min()
    relative_se = np.hypot(total_se / total, np.hypot(*parts_se) / sum(parts))
    half = float(stats.t.ppf(0.975, replicates - 1) * ratio * relative_se)
    return judge(
        equal_to,
        (ratio, (ratio - half, ratio + half)),
        1.0,
        MARGIN,
        replicates=replicates,
        claim="error-decomposition",
        paper_label=None,
        case={"d": d, "T": T},
        quantity="total / (estimation + approximation)",
        plot="decomposition",
    )


def run(settings: Settings) -> Part:
    cases = [Case(d, T, term) for d in (1, 2) for T in (1, 10) for term in TERMS]
    replicates = settings.pick(quick=40, default=250, full=1000)
    table = run_replicates(measure, cases, replicates, settings, label="the decomposition")
    checks = [analyse(rows, *key) for key, rows in table.groupby(["d", "T"])]
    text = section("Total error over estimation + approximation, measured independently", checks)
    return Part("decomposition", checks, table, _plot(table), text)


def _plot(table: pd.DataFrame) -> Figure:
    figure, ((ax,),) = subplots(panel=(5.5, 3.0))
    groups = table.groupby(["term", "d", "T"])["mse"]
    mean, half = groups.mean(), 1.96 * groups.sem()
    x, below = np.arange(len(mean["total"])), 0.0
    for term, color in (("approximation", PALETTE[1]), ("estimation", PALETTE[9])):
        ax.bar(x - 0.18, mean[term], 0.34, bottom=below, yerr=half[term], color=color, label=term)
        below = mean[term]
    ax.bar(x + 0.18, mean["total"], 0.34, yerr=half["total"], color="0.6", label="total")
    ax.set_xticks(x, [f"$d={d}$, $T={T}$" for d, T in mean["total"].index])
    ax.set(ylabel="mean squared error", title="The two parts add up to the total")
    ax.legend()
    return figure
