"""The single histogram's approximation floor, whose proof drops a cross term.

The density is a + g.z - (c_L / 2) (g.z / |g|) |z| near z = 0, with all entries of g equal. Its
gradient is c_L-Lipschitz, and its curvature works against its slope. On a small enough box, and
scaled to mass 1, it meets every assumption; the ratio of error to bound depends on neither.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hte.study.runner import run_replicates
from hte.study.settings import Settings
from hte.transforms import Transforms
from theory_checks.bias_variance.ratios import MARGIN, ratio_plot
from theory_checks.claims.formatting import section
from theory_checks.claims.parts import Part
from theory_checks.paper import bounds as paper_bounds
from theory_checks.paper.population import cells_at
from theory_checks.slopes import root_mean_interval
from theory_checks.verdicts import Check, at_least, judge

_C0, _SLOPE, _C_L = 0.999, 1e-4, 1.0
_TRANSFORMS, _NODES = 300, 32


@dataclass(frozen=True)
class Case:
    d: int
    reading: str


def measure(case: Case, rng: np.random.Generator) -> dict[str, float]:
    """The mean squared error at z = 0, with h at the largest value that the reading allows."""
    d, repaired = case.d, case.reading == "repaired"
    h = paper_bounds.single_approximation_threshold(d, 1.0, _C_L, _SLOPE, _C0, repaired=repaired)
    transforms = Transforms.draw(_TRANSFORMS, d, (_C0 * h, h), rng)
    offsets, edges = cells_at(transforms, np.zeros((1, d)))
    linear = _SLOPE * offsets[:, 0].sum(axis=1)
    # The curved part has no closed-form cell mean. Two independent quadratures multiply to an
    # unbiased square, and their error is part of the interval.
    errors = []
    for _ in range(2):
        nodes = rng.random((_TRANSFORMS, _NODES, d)) - 0.5
        z = offsets + np.concatenate([nodes, -nodes], axis=1) @ edges[:, 0]
        curved = z.sum(axis=2) / math.sqrt(d) * np.linalg.norm(z, axis=2)
        errors.append(linear - _C_L / 2 * curved.mean(axis=1))
    # The linear term's mean square over the shift is known, which removes most of the noise.
    known = _SLOPE**2 * (transforms.stretches**-2).sum(axis=1).mean() / 12
    mse = np.mean(errors[0] * errors[1]) * known / np.mean(linear**2)
    return {"h": h, "mse": mse, "bound": paper_bounds.single_approximation(d, _SLOPE, h, _C0)}


def analyse(rows: pd.DataFrame, case: Case) -> Check:
    return judge(
        at_least,
        root_mean_interval(rows["mse"] / rows["bound"] ** 2),
        1.0,
        MARGIN,
        replicates=len(rows),
        claim="single-approximation-floor",
        paper_label="ApproximationError::LTwoCounter",
        reading=case.reading,
        case={"d": case.d},
        quantity="error / bound",
        plot="lower-bound",
    )


def run(settings: Settings) -> Part:
    cases = [
        Case(d, reading) for d in (1, 2, 3, 10, 24, 50) for reading in ("as stated", "repaired")
    ]
    replicates = settings.pick(quick=4, default=12, full=100)
    table = run_replicates(measure, cases, replicates, settings, label="the single's lower bound")
    groups = table.groupby(["d", "reading"], sort=False)
    checks = [analyse(rows, Case(*key)) for key, rows in groups]
    title = "One histogram's approximation error over its lower bound"
    figure = ratio_plot(checks, f"{title}: below 1 breaks it", log=False)
    return Part("lower-bound", checks, table, figure, section(f"{title} (at least 1)", checks))
