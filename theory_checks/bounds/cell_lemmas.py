"""The lemma that writes the estimation error by cells, and the lemma that describes a cell."""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

from hte.densities import ProductDensity
from hte.study.plots import PALETTE, THEORY, subplots
from hte.study.runner import run_replicates
from hte.study.settings import Settings
from hte.transforms import Transforms
from theory_checks.claims.estimator import fitted
from theory_checks.claims.formatting import section
from theory_checks.claims.parts import Part
from theory_checks.paper.bandwidths import widths
from theory_checks.paper.clipped import ClippedPartition
from theory_checks.slopes import mean_interval
from theory_checks.verdicts import Check, at_most, equal_to, judge

IDENTITY_MARGIN, UNIFORM_MARGIN = 0.02, 0.03
_RADIUS, _H, _N = 1.0, 1.0, 500  # few cells and a heavy tail, so that the outside cell matters
_PROBES, _SHIFTS = 200, 2000


@dataclass(frozen=True)
class Case:
    d: int


def measure_identity(case: Case, rng: np.random.Generator) -> dict[str, float]:
    """The norms from the estimator's values on a fine grid, and the sums from counting by hand."""
    d, density = case.d, ProductDensity("cauchy", case.d)
    X = density.sample(_N, rng)
    inside = X[(np.abs(X) <= _RADIUS).all(axis=1)]
    single, share = fitted(inside, _H, 1, rng), len(inside) / _N
    partition = ClippedPartition(single.transforms_, -_RADIUS, _RADIUS)

    cells = partition.cells()
    counts = (partition.locate(inside)[:, None] == cells).all(axis=2).sum(axis=0)
    masses = partition.masses(density, cells)
    deviation = np.abs(counts / _N - masses)

    x = _RADIUS * (2 * stats.qmc.Sobol(d, rng=rng).random_base2(12) - 1)
    error = np.abs(partition.estimate(single, share, x) - partition.population(density, x))
    seen = (partition.locate(x)[:, None] == cells).all(axis=2).any(axis=0)  # a grid misses slivers
    return {
        "l1": (2 * _RADIUS) ** d * error.mean(),
        "sum_inside": deviation.sum(),
        "outside": abs(share - masses.sum()),
        "sup": error.max(),
        "cell_sup": (deviation / partition.volumes(cells))[seen].max(),
    }


def analyse_identity(rows: pd.DataFrame, d: int) -> list[Check]:
    ratios = (
        (
            "l1",
            "as stated",
            "L1, outside cell included",
            rows["l1"] / (rows["sum_inside"] + rows["outside"]),
        ),
        ("l1", "repaired", "L1, cells of B_r only", rows["l1"] / rows["sum_inside"]),
        ("sup", "as stated", "sup", rows["sup"] / rows["cell_sup"]),
    )
    return [
        judge(
            equal_to,
            mean_interval(ratio),
            1.0,
            IDENTITY_MARGIN,
            replicates=len(rows),
            claim=f"{norm}-error-by-cells",
            paper_label="FundamentalLemma",
            reading=reading,
            case={"d": d, "norm": name},
            quantity="norm / expression in cells",
            plot="cell-lemmas",
        )
        for norm, reading, name, ratio in ratios
    ]


def measure_shape(case: Case, rng: np.random.Generator) -> dict[str, Any]:
    """Fit to the one point x, so that the density is positive exactly on its cell, and probe it."""
    x = rng.normal(size=(1, case.d))
    single = fitted(x, _H, 1, rng)
    within = single.transforms_.apply(0, x) % 1
    z = rng.uniform(-1, 1, size=(_PROBES, case.d))
    described = ((z >= -within) & (z <= 1 - within)).all(axis=1)
    actual = single.pdf(x + np.linalg.solve(single.transforms_.matrices[0], z.T).T) > 0
    # Near the origin R S x is small, so only the shift can make b' uniform.
    many = Transforms.draw(_SHIFTS, case.d, widths(_H), rng)
    positions = (many.matrices @ np.full(case.d, 0.1) + many.shifts) % 1
    below = (positions[:, None] <= _corners(case.d)).all(axis=2).mean(axis=0)
    return {"mismatches": (described != actual).sum(), "cdf": below}


def _corners(d: int) -> np.ndarray:
    return np.array(list(itertools.product((0.25, 0.5, 0.75, 1.0), repeat=d)))


def analyse_shape(rows: pd.DataFrame, d: int) -> list[Check]:
    fields: dict[str, Any] = {
        "paper_label": "binset",
        "replicates": len(rows),
        "plot": "cell-lemmas",
    }
    wrong = float(rows["mismatches"].sum())
    truth = _corners(d).prod(axis=1)
    distance = float(np.abs(np.mean(rows["cdf"].tolist(), axis=0) - truth).max())
    half = math.sqrt(math.log(2 * len(truth) / 0.05) / (2 * _SHIFTS * len(rows)))  # Hoeffding
    return [
        judge(
            at_most,
            (wrong, (wrong, wrong)),
            0.0,
            0.0,
            claim="cell-shape",
            case={"d": d, "what": f"misplaced of {_PROBES * len(rows)} points"},
            quantity="misplaced points",
            **fields,
        ),
        judge(
            at_most,
            (distance, (max(distance - half, 0), distance + half)),
            0.0,
            UNIFORM_MARGIN,
            claim="cell-position-uniform",
            case={"d": d, "what": "distance of b' from uniform"},
            quantity="largest gap between distribution functions",
            **fields,
        ),
    ]


def run(settings: Settings) -> Part:
    replicates = settings.pick(quick=20, default=60, full=400)
    identity = run_replicates(
        measure_identity, [Case(1), Case(2)], replicates, settings, label="error by cells"
    )
    shape = run_replicates(
        measure_shape, map(Case, (1, 2, 3)), replicates, settings, label="a cell's shape"
    )
    identities = [c for d, rows in identity.groupby("d") for c in analyse_identity(rows, d)]
    shapes = [c for d, rows in shape.groupby("d") for c in analyse_shape(rows, d)]
    text = (
        section("The estimation error over its expression in cells (claimed equal)", identities),
        section("The cell of x is x + (R S)^-1 [-b', 1 - b'], with b' uniform", shapes),
    )
    table = pd.concat([identity, shape.drop(columns="cdf")])
    return Part(
        "cell-lemmas", identities + shapes, table, _plot(identity, shape), "\n\n".join(text)
    )


def _plot(identity: pd.DataFrame, shape: pd.DataFrame) -> Figure:
    figure, ((sums, uniform),) = subplots(1, 2, panel=(3.6, 3.0))
    stated = identity["sum_inside"] + identity["outside"]
    sums.plot(stated, identity["l1"], "o", color=PALETTE[3], label="as stated")
    sums.plot(identity["sum_inside"], identity["l1"], "s", color=PALETTE[0], label="repaired")
    sums.set(xlabel=r"$\Sigma_j\, |D(A_j)-P(A_j)|$", ylabel=r"$\|f_{D,H}-f_{P,H}\|_1$")
    sums.set_title("The outside cell breaks the equality")
    for d, rows in shape.groupby("d"):
        measured = np.mean(rows["cdf"].tolist(), axis=0)
        uniform.plot(
            _corners(d).prod(axis=1), measured, "os^"[d - 1], mfc="none", ms=7, label=f"$d={d}$"
        )
    uniform.set(xlabel="volume of a corner box", ylabel="share of positions $b'$ in it")
    uniform.set_title("A point is uniform within its cell")
    for ax in (sums, uniform):
        ax.axline((0, 0), slope=1, **THEORY)
        ax.legend(fontsize="small", loc="upper left")
    return figure
