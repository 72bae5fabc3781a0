"""The three oracle inequalities, at the theorems' bandwidth for a Lipschitz density on B_2."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hte import HTE
from hte.arrays import Array
from hte.study.plots import COLORS, THEORY, band, log_axes, subplots
from hte.study.settings import Settings
from theory_checks.bounds.inequality import (
    first_size,
    inequality_check,
    inequality_section,
    theorem_h_lo,
)
from theory_checks.claims.claim import Claim
from theory_checks.claims.estimator import fitted
from theory_checks.paper import bounds as paper_bounds
from theory_checks.paper.bandwidths import RATIO
from theory_checks.paper.clipped import ClippedPartition
from theory_checks.paper.population import cells_at
from theory_checks.paper.ramp import Ramp
from theory_checks.verdicts import Check

_RADIUS, _TAU, _T = 2.0, 5.0, 4
_POINTS_PER_CELL = 4
#: Each quantity's statement and title. The last drops the sup bound's restriction to the interior.
QUANTITIES = {
    "l1": ("OracleInequalityL1", "Estimation error in L1"),
    "sup": ("OracleInequalityInftyNorm", "Sup estimation error of one histogram, in the interior"),
    "ensemble-sup": (
        "OracleInequality::LOne",
        "Sup estimation error of an ensemble, in the interior",
    ),
    "sliver-sup": (
        None,
        "Control: the sup bound up to the edge, where cells are clipped to slivers",
    ),
}


@dataclass(frozen=True)
class Case:
    d: int
    n: int


def bound(quantity: str, d: int, n: float) -> float:
    h_lo = theorem_h_lo(n, d, 1.0)
    if quantity == "l1":
        return paper_bounds.l1_estimation(d, _RADIUS, n, h_lo)
    return paper_bounds.sup_estimation(d, Ramp(d, _RADIUS).maximum, n, h_lo, _TAU)


def _trivial(quantity: str, d: int) -> float:
    """Two densities are within 2 in L1, and the estimate 0 is within sup f of the truth."""
    return 2.0 if quantity == "l1" else Ramp(d, _RADIUS).maximum


def measure(case: Case, rng: np.random.Generator) -> list[dict[str, Any]]:
    d, density = case.d, Ramp(case.d, _RADIUS)
    h = theorem_h_lo(case.n, d, 1.0) / RATIO
    model = fitted(density.sample(case.n, rng), h, _T, rng)

    partition = ClippedPartition(model.transforms_, -_RADIUS, _RADIUS)
    cells = partition.cells()
    deviation = np.abs(_shares(model, cells) - partition.masses(density, cells, order=2))
    volumes = partition.volumes(cells)
    whole = np.isclose(volumes, partition.whole_volume)  # these cover the interior, and more

    reach = _RADIUS - math.sqrt(d) * h
    x = rng.uniform(-reach, reach, size=(_POINTS_PER_CELL * len(cells), d))
    centres = x + cells_at(model.transforms_, x)[0].mean(axis=0)  # f is linear: its cell mean
    values = {
        "l1": deviation.sum(),
        "sup": (deviation / volumes)[whole].max(),
        "ensemble-sup": np.abs(model.pdf(x) - density.pdf(centres)).max(),
        "sliver-sup": (deviation / volumes).max(),
    }
    return [{"quantity": q, "value": v, "bound": bound(q, d, case.n)} for q, v in values.items()]


def _shares(model: HTE, cells: Array) -> Array:
    """The first histogram's share of the sample in each of the given cells."""
    indices, shares = model.cells(0)
    found = dict(zip(map(tuple, indices.tolist()), shares, strict=True))
    return np.array([found.get(tuple(cell), 0.0) for cell in cells.tolist()])


def analyse(rows: pd.DataFrame, quantity: str, d: int, n: int) -> Check:
    label, trivial = QUANTITIES[quantity][0], _trivial(quantity, d)
    return inequality_check(
        rows,
        allowed=1 / n if quantity == "l1" else math.exp(-_TAU),
        trivial=trivial if label else math.inf,
        informative_from=first_size(lambda n: bound(quantity, d, n) < trivial),
        claim=f"oracle-{quantity}",
        paper_label=label,
        reading="as stated" if label else "control",
        case={"d": d, "n": n},
        plot="oracle",
    )


def _cases(settings: Settings) -> dict[Case, int]:
    sizes = settings.pick(
        quick=(2**10, 2**17),
        default=(2**10, 2**14, 2**17, 2**20),
        full=(2**10, 2**14, 2**17, 2**20, 2**22),
    )
    replicates = settings.pick(quick=200, default=200, full=500)
    return {Case(d, n): replicates for d in (2, 1) for n in reversed(sizes)}


def _analyse(table: pd.DataFrame) -> list[Check]:
    # Slivers break the bound measurably often only where they are many: in the plane, at large n.
    many = (table["d"] == 2) & (table["n"] == table["n"].max())
    judged = table[(table["quantity"] != "sliver-sup") | many]
    return [analyse(rows, *key) for key, rows in judged.groupby(["quantity", "d", "n"])]


def _describe(checks: Sequence[Check]) -> str:
    return "\n\n".join(
        inequality_section(title, (c for c in checks if c.claim == f"oracle-{quantity}"))
        for quantity, (_, title) in QUANTITIES.items()
    )


def _plot(table: pd.DataFrame, checks: Sequence[Check]) -> Figure:
    figure, axes = subplots(2, 2, panel=(3.8, 2.9))
    styles = {
        "l1": ("measured", COLORS["single"]),
        "sup": ("one histogram", COLORS["single"]),
        "ensemble-sup": ("ensemble", COLORS["ensemble"]),
        "sliver-sup": ("with slivers (largest seen)", "0.55"),
    }
    for row, (d, rows) in zip(axes, table.groupby("d"), strict=True):
        for quantity, (label, color) in styles.items():
            values = rows[rows["quantity"] == quantity].groupby("n")["value"]
            ax, sizes = row[int(quantity != "l1")], values.mean().index
            if quantity == "sliver-sup":
                ax.plot(sizes, values.max(), "^", color=color, label=label)
            else:
                band(ax, sizes, values.mean(), 1.96 * values.sem(), color=color, label=label)
        for ax, quantity, norm in zip(row, ("l1", "sup"), ("$L_1$", "sup"), strict=True):
            n = np.geomspace(1e3, 1e10 if quantity == "l1" else 1e8, 40)
            ax.plot(n, [bound(quantity, d, size) for size in n], **THEORY, label="bound")
            ax.axhline(_trivial(quantity, d), color="0.6", linestyle=":", label="trivial bound")
            log_axes(ax, "$n$", f"{norm} estimation error")
            ax.set_title(f"{norm} oracle inequality, $d={d}$")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure


CLAIM = Claim(
    name="oracle",
    title="The oracle inequalities",
    statements=[label for label, _ in QUANTITIES.values() if label],
    cases=_cases,
    measure=measure,
    analyse=_analyse,
    plot=_plot,
    describe=_describe,
)
