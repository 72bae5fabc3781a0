"""The ensemble's approximation bound, which fails at the boundary and in high dimension.

Three densities: a ``wave`` in the interior, where it should hold; a ramp at the ``edge`` of its
support; and the ``dome`` c G(|x|), with G(r) = 1 - r^2 / 2 up to 1 and then (2 - r)^2 / 2 up to 2,
at its summit. The dome has c_L = c, so its ratio of error to bound is that for c = 1.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hte.arrays import Array
from hte.densities import HolderDensity
from hte.study.runner import run_replicates
from hte.study.settings import Settings
from hte.transforms import Transforms
from theory_checks.bias_variance.ratios import MARGIN, ratio_plot
from theory_checks.claims.formatting import section
from theory_checks.claims.parts import Part
from theory_checks.paper import bounds as paper_bounds
from theory_checks.paper.clipped import ClippedPartition
from theory_checks.paper.population import cells_at, population_histograms
from theory_checks.paper.ramp import Ramp
from theory_checks.slopes import root_mean_interval
from theory_checks.verdicts import Check, at_most, judge

_TRANSFORMS = 400


@dataclass(frozen=True)
class Case:
    density: str
    d: int
    alpha: float
    h: float
    c0: float
    T: int


CASES = (
    *(Case("wave", d, alpha, 0.01, 0.5, 100) for d in (1, 2) for alpha in (0.5, 1.0)),
    Case("edge", 1, 1.0, 1e-3, 0.5, 10_000),
    # A cell's diameter, h sqrt(d), stays within the dome's quadratic cap.
    *(Case("dome", d, 1.0, 0.2, 0.999, 100_000) for d in (2, 8, 13, 20)),
)


def _errors(case: Case, transforms: Transforms) -> tuple[Array, float]:
    """f_{P,H}(x) - f(x) for each transform and point, and the density's c_L."""
    if case.density == "wave":
        wave = HolderDensity(case.d, 1, case.alpha, diagonal=True)
        x = np.outer(np.linspace(0.5, 0.5 + 0.25 / case.d, 5), np.ones(case.d))  # crest to trough
        return population_histograms(wave, transforms, x) - wave.pdf(x), wave.holder_constant
    if case.density == "edge":
        ramp, x = Ramp(1, r=1.0, tilt=1.0), np.ones((1, 1))
        partitions = (ClippedPartition(transforms, -1, 1, t) for t in range(len(transforms)))
        return np.array([p.population(ramp, x) for p in partitions]) - ramp.pdf(
            x
        ), ramp.holder_constant
    offsets, edges = cells_at(transforms, np.zeros((1, case.d)))
    return -((offsets**2).sum(axis=2) + (edges**2).sum(axis=(2, 3)) / 12) / 2, 1.0


def measure(case: Case, rng: np.random.Generator) -> list[dict[str, float]]:
    """An unbiased estimate of bias^2 + variance / T at each point."""
    transforms = Transforms.draw(_TRANSFORMS, case.d, (case.c0 * case.h, case.h), rng)
    errors, c_l = _errors(case, transforms)
    mse = errors.mean(axis=0) ** 2 + errors.var(axis=0, ddof=1) * (1 / case.T - 1 / _TRANSFORMS)
    return [{"point": point, "mse": value, "c_l": c_l} for point, value in enumerate(mse)]


def analyse(rows: pd.DataFrame, case: Case) -> list[Check]:
    rows = rows[rows["point"] == rows.groupby("point")["mse"].mean().idxmax()]
    arguments = (case.d, case.alpha, rows["c_l"].iloc[0], case.h, case.c0, case.T)
    checks = []
    # The repair claims nothing at the edge.
    for reading in ("as stated",) if case.density == "edge" else ("as stated", "repaired"):
        bound = paper_bounds.ensemble_approximation(*arguments, repaired=reading == "repaired")
        checks.append(
            judge(
                at_most,
                root_mean_interval(rows["mse"] / bound**2),
                1.0,
                MARGIN,
                replicates=len(rows),
                claim="ensemble-approximation-bound",
                paper_label="ApproximationError::LTwo",
                reading=reading,
                case={"density": case.density, "d": case.d, "alpha": case.alpha, "T": case.T},
                quantity="error / bound",
                plot="upper-bound",
                details={"bound": bound, "h": case.h, "c0": case.c0},
            )
        )
    return checks


def run(settings: Settings) -> Part:
    replicates = settings.pick(quick=8, default=30, full=200)
    table = run_replicates(measure, CASES, replicates, settings, label="the ensemble's upper bound")
    groups = table.groupby(["density", "d", "alpha", "h", "c0", "T"], sort=False)
    checks = [check for key, rows in groups for check in analyse(rows, Case(*key))]
    title = "The ensemble's approximation error over its upper bound"
    figure = ratio_plot(checks, f"{title}: above 1 breaks it", log=True)
    return Part("upper-bound", checks, table, figure, section(f"{title} (at most 1)", checks))
