"""Universal consistency in L1, on densities that no rate theorem covers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hte.densities import ProductDensity
from hte.study.plots import log_axes, subplots
from hte.study.settings import Settings
from theory_checks.bounds.vanishing import draw_errors, vanishing_check
from theory_checks.claims.claim import Claim
from theory_checks.claims.estimator import estimate, fitted
from theory_checks.claims.norms import l1_between_densities
from theory_checks.paper.clipped import ClippedPartition
from theory_checks.verdicts import Check

RADIUS = 2.0
#: The product density of each kind, and its unit of length.
DENSITIES = {
    "discontinuous": ("I", 1.0),
    "unbounded": ("arcsine", 1.0),
    "heavy-tailed": ("cauchy", 4.0),
}
READINGS = {
    "fixed B_r": "as stated",
    "unclipped": "repaired",
    "h stays fixed": "control",
    "n h^d stays bounded": "control",
}
_POINTS, _FITS = 4096, 6


@dataclass(frozen=True)
class Case:
    density: str
    d: int
    n: int


def measure(case: Case, rng: np.random.Generator) -> list[dict[str, Any]]:
    """The mean L1 error of a few single histograms, for each variant."""
    name, unit = DENSITIES[case.density]
    density, n = ProductDensity(name, case.d), case.n
    X, x = density.sample(n, rng), density.sample(_POINTS, rng)
    truth, h = density.pdf(x), unit * n ** (-1 / (2 + case.d))
    inside = X[(np.abs(X) <= RADIUS).all(axis=1)]

    def clipped() -> float:
        single, share = fitted(inside, h, 1, rng), len(inside) / n
        values = ClippedPartition(single.transforms_, -RADIUS, RADIUS).estimate(
            single.pdf, share, x
        )
        return l1_between_densities(values, truth) - (1 - share)  # its mass is only ``share``

    def unclipped(h: float, fits: int) -> float:
        errors = [l1_between_densities(estimate(X, x, h, 1, rng), truth) for _ in range(fits)]
        return float(np.mean(errors))

    errors = (
        np.mean([clipped() for _ in range(_FITS)]),
        unclipped(h, _FITS),
        unclipped(unit, 4 * _FITS),
        unclipped(unit * n ** (-1 / case.d), 2),
    )
    return [{"variant": name, "l1": error} for name, error in zip(READINGS, errors, strict=True)]


def analyse(rows: pd.DataFrame, density: str, d: int, variant: str) -> Check:
    return vanishing_check(
        rows["n"],
        rows["l1"],
        claim="consistency",
        paper_label=None if READINGS[variant] == "control" else "ConsistencyL1",
        reading=READINGS[variant],
        case={"density": density, "d": d, "variant": variant},
        plot="consistency",
    )


def _cases(settings: Settings) -> dict[Case, int]:
    dims = settings.pick(quick=(1,), default=(1, 2), full=(1, 2))
    sizes = settings.pick(quick=range(6, 17, 2), default=range(8, 19, 2), full=range(8, 21, 2))
    replicates = settings.pick(quick=6, default=10, full=30)
    return {Case(name, d, 2**j): replicates for d in dims for name in DENSITIES for j in sizes}


def _analyse(table: pd.DataFrame) -> list[Check]:
    groups = table.groupby(["density", "d", "variant"], sort=False)
    return [analyse(rows, *key) for key, rows in groups]


def _plot(table: pd.DataFrame, checks: Sequence[Check]) -> Figure:
    dims = table["d"].nunique()
    figure, axes = subplots(dims, len(DENSITIES), panel=(3.0, 2.7))
    panels = table.groupby(["density", "d"], sort=False)
    for ax, ((density, d), panel) in zip(axes.flat, panels, strict=True):
        for (variant, rows), marker in zip(
            panel.groupby("variant", sort=False), "os^v", strict=True
        ):
            name = (
                variant.replace("B_r", "$B_r$").replace("n h^d", "$nh^d$").replace("h s", "$h$ s")
            )
            label = f"{name} ({READINGS[variant]})"
            draw_errors(ax, rows["n"], rows["l1"], READINGS[variant], label=label, marker=marker)
        log_axes(ax, "$n$", "$L_1$ error")
        ax.set_title(f"{density}, $d={d}$")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


CLAIM = Claim(
    name="consistency",
    title="Consistency: is the L1 error still falling at the largest n? (slope)",
    statements=["ConsistencyL1"],
    cases=_cases,
    measure=measure,
    analyse=_analyse,
    plot=_plot,
)
