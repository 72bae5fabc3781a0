"""The approximation error is (bias over H)^2 + (variance over H) / T: the order of each part."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hte.densities import HolderDensity
from hte.study.plots import COLORS, THEORY, band, legend_beneath, log_axes, subplots
from hte.study.runner import run_replicates
from hte.study.settings import Settings
from hte.transforms import Transforms
from theory_checks.claims.formatting import section
from theory_checks.claims.parts import Part
from theory_checks.paper.bandwidths import mean_width_power, widths
from theory_checks.paper.population import cells_at, population_histograms
from theory_checks.slopes import SlopeFit, fit_slope, mean_interval
from theory_checks.verdicts import Check, equal_to, judge

MARGIN = 0.05
_BANDWIDTHS = 2.0 ** -np.arange(8, 15)
_SIZES = (1, 2, 4, 8, 16, 32)
_POINTS, _TRANSFORMS, _ENSEMBLES = 48, 64, 6


@dataclass(frozen=True)
class Case:
    d: int
    alpha: float


def measure(case: Case, rng: np.random.Generator) -> list[dict[str, Any]]:
    density, rows = HolderDensity(case.d, 1, case.alpha, diagonal=True), []
    for h in _BANDWIDTHS:
        x = rng.uniform(*density.interior, size=(_POINTS, case.d))
        offsets, edges = cells_at(Transforms.draw(_TRANSFORMS, case.d, widths(h), rng), x)
        values = density.cell_mean(x + offsets, edges)
        # A cell and its mirror image through x are equally likely. Their average loses the noise
        # of order h, which would drown a bias of order h^2.
        bias = (values + density.cell_mean(x - offsets, edges)) / 2 - density.pdf(x)
        square = bias[::2].mean(axis=0) * bias[1::2].mean(axis=0)  # independent halves: unbiased
        variance = values.var(axis=0, ddof=1).mean()
        leading = mean_width_power(2) * h**2 * (density.gradient(x) ** 2).sum(axis=1).mean() / 12
        rows.append({"term": "squared bias", "at": h, "value": square.mean()})
        rows.append({"term": "variance", "at": h, "value": variance, "leading": leading})
    for T in _SIZES:
        x = rng.uniform(*density.interior, size=(_POINTS, case.d))
        draws = (Transforms.draw(T, case.d, widths(_BANDWIDTHS[0]), rng) for _ in range(_ENSEMBLES))
        means = [population_histograms(density, draw, x).mean(axis=0) for draw in draws]
        rows.append(
            {"term": "ensemble variance", "at": T, "value": np.var(means, axis=0, ddof=1).mean()}
        )
    return rows


def _fits(alpha: float, rows: pd.DataFrame) -> dict[str, tuple[SlopeFit, float]]:
    """Each term's fitted power law, and the exponent that the paper gives it."""
    expected = {"squared bias": 2 * (1 + alpha), "variance": 2.0, "ensemble variance": -1.0}
    terms = dict(iter(rows.groupby("term")))
    return {
        term: (fit_slope(terms[term]["at"], terms[term]["value"]), e)
        for term, e in expected.items()
    }


def analyse(rows: pd.DataFrame, d: int, alpha: float) -> list[Check]:
    replicates = rows["replicate"].nunique()
    check = functools.partial(
        judge, equal_to, replicates=replicates, paper_label=None, plot="exponents"
    )
    checks = [
        check(
            fit.estimate,
            expected,
            MARGIN,
            claim=term.replace(" ", "-") + "-exponent",
            case={"d": d, "alpha": alpha, "term": f"{term} in {'T' if expected < 0 else 'h'}"},
            quantity="exponent",
        )
        for term, (fit, expected) in _fits(alpha, rows).items()
    ]
    finest = rows[(rows["term"] == "variance") & (rows["at"] == _BANDWIDTHS[-1])]
    ratio = mean_interval(finest["value"] / finest["leading"])
    fields: dict[str, Any] = {
        "case": {"d": d, "alpha": alpha},
        "quantity": "variance / leading term",
    }
    return [*checks, check(ratio, 1.0, MARGIN, claim="variance-constant", **fields)]


def run(settings: Settings) -> Part:
    dims = settings.pick(quick=(1,), default=(1, 2), full=(1, 2, 3))
    alphas = settings.pick(quick=(0.5, 1.0), default=(0.5, 1.0), full=(0.25, 0.5, 0.75, 1.0))
    cases = [Case(d, alpha) for alpha in alphas for d in dims]
    replicates = settings.pick(quick=24, default=60, full=200)
    table = run_replicates(measure, cases, replicates, settings, label="bias and variance over H")
    checks = [c for key, rows in table.groupby(["d", "alpha"]) for c in analyse(rows, *key)]
    text = (
        section("Exponents", (c for c in checks if c.quantity == "exponent")),
        section(
            "Variance over E|S^-1 grad f|^2 / 12", (c for c in checks if c.quantity != "exponent")
        ),
    )
    return Part("exponents", checks, table, _plot(table[table["d"] == dims[-1]]), "\n\n".join(text))


def _plot(table: pd.DataFrame) -> Figure:
    figure, axes = subplots(table["alpha"].nunique(), 2)
    for (by_h, by_t), ((d, alpha), rows) in zip(axes, table.groupby(["d", "alpha"]), strict=True):
        colors = (COLORS["ensemble"], COLORS["single"], COLORS["single"])
        for (term, (fit, expected)), color in zip(_fits(alpha, rows).items(), colors, strict=True):
            ax, at, value = by_t if expected < 0 else by_h, fit.table["n"], fit.table["error"]
            label = f"{term}: {fit.slope:.3f} (theory {expected:g})".replace("-", "−")
            band(ax, at, value, 1.96 * fit.table["standard_error"], color=color, label=label)
            ax.plot(at, value[0] * (at / at[0]) ** expected, **THEORY)
        log_axes(by_h, "bandwidth $h$", "part of the squared error")
        log_axes(by_t, "number of histograms $T$", "variance over $H$")
        by_h.set_title(rf"$\alpha={alpha:g}$, $d={d}$: the variance over $H$ leads")
        by_t.set_title("and averaging removes it")
        legend_beneath(by_h, "lower right")
        legend_beneath(by_t)
    return figure
