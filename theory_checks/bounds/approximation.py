"""The two approximation propositions of section 4.1, on clipped cells."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

from hte.densities import HolderDensity, ProductDensity
from hte.study.plots import COLORS, THEORY, band, log_axes, subplots
from hte.study.settings import Settings
from theory_checks.bounds.consistency import DENSITIES, RADIUS, READINGS
from theory_checks.bounds.inequality import (
    first_size,
    inequality_check,
    theorem_h_lo,
)
from theory_checks.bounds.vanishing import draw_errors, vanishing_check
from theory_checks.claims.claim import Claim
from theory_checks.claims.estimator import draw_transforms
from theory_checks.claims.norms import l1_between_densities
from theory_checks.paper import bounds as paper_bounds
from theory_checks.paper.bandwidths import RATIO
from theory_checks.paper.clipped import ClippedPartition
from theory_checks.verdicts import Check

_POINTS = 1024
_ORDER = 6  # of the quadrature; these densities are not polynomials
_WIDTHS = (1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32)
_SUP_WIDTHS = (0.1, 0.03, 0.01)
_RADII = (1.0, 4.0, 16.0)


@dataclass(frozen=True)
class Case:
    d: int


def _partition(
    d: int, h: float, low: float, high: float, rng: np.random.Generator
) -> ClippedPartition:
    return ClippedPartition(draw_transforms(d, h, 1, rng), low, high)


def measure(case: Case, rng: np.random.Generator) -> list[dict[str, Any]]:
    return [*_l1_limit(case.d, rng), *_sup_bound(case.d, rng), *_l1_from_sup(case.d, rng)]


def _cauchy_outside(d: int, r: float) -> float:
    return float(1 - (1 - 2 * stats.cauchy.sf(r)) ** d)


def _l1_limit(d: int, rng: np.random.Generator) -> list[dict[str, Any]]:
    rows = []
    for kind in ("discontinuous", "heavy-tailed"):
        density = ProductDensity(DENSITIES[kind][0], d)
        draws = density.sample(_POINTS // 2, rng)
        for variant, r in (("fixed B_r", RADIUS), ("unclipped", math.inf)):
            lost = _cauchy_outside(d, r) if kind == "heavy-tailed" else 0.0
            # Outside the box the error is exactly the lost mass, so only the inside is sampled.
            x = draws[(np.abs(draws) <= r).all(axis=1)]
            for h in _WIDTHS:
                values = _partition(d, h, -r, r, rng).population(density, x, _ORDER)
                error = (1 - lost) * l1_between_densities(values, density.pdf(x)) + lost
                rows.append(
                    {"claim": "limit", "density": kind, "variant": variant, "h": h, "value": error}
                )
    return rows


def _sup_bound(d: int, rng: np.random.Generator) -> list[dict[str, Any]]:
    rows = []
    for alpha in (0.5, 1.0):
        density, x = HolderDensity(d, 0, alpha), rng.random((_POINTS, d))
        x[: _POINTS // 2, 0] = np.round(4 * x[: _POINTS // 2, 0]) / 4  # crests and the box's edge
        for h in _SUP_WIDTHS:
            values = _partition(d, h, 0, 1, rng).population(density, x, _ORDER)
            value = np.abs(values - density.pdf(x)).max()
            bound = paper_bounds.sup_approximation(d, alpha, density.holder_constant, h)
            rows.append({"claim": "sup", "alpha": alpha, "h": h, "value": value, "bound": bound})
    return rows


def _l1_from_sup(d: int, rng: np.random.Generator) -> list[dict[str, Any]]:
    density, rows = ProductDensity("cauchy", d), []
    for r in _RADII:
        partition, outside = _partition(d, 0.25, -r, r, rng), _cauchy_outside(d, r)
        # Separate points for the two sides: on shared ones a mean is below a maximum by itself.
        even, likely = rng.uniform(-r, r, (_POINTS, d)), density.sample(_POINTS, rng).clip(-r, r)
        inside, peak = (
            np.abs(partition.population(density, x) - density.pdf(x)) for x in (even, likely)
        )
        value = (2 * r) ** d * inside.mean() + outside
        bound = paper_bounds.l1_from_sup(d, r, peak.max(), outside)
        rows.append({"claim": "relation", "r": r, "value": value, "bound": bound})
    return rows


def _sup_check(rows: pd.DataFrame, d: int, alpha: float, h: float) -> Check:
    density = HolderDensity(d, 0, alpha)

    def informative(n: float) -> bool:
        h_hi = theorem_h_lo(n, d, alpha) / RATIO
        return (
            paper_bounds.sup_approximation(d, alpha, density.holder_constant, h_hi)
            < density.maximum
        )

    return inequality_check(
        rows,
        allowed=0,
        trivial=density.maximum,
        informative_from=first_size(informative),
        claim="sup-approximation-bound",
        paper_label="ApproximationError",
        case={"d": d, "alpha": alpha, "h": h},
        plot="approximation",
    )


def analyse(table: pd.DataFrame) -> tuple[list[Check], list[Check], list[Check]]:
    limit, sup, relation = (table[table["claim"] == name] for name in ("limit", "sup", "relation"))
    limits = [
        vanishing_check(
            1 / rows["h"],
            rows["value"],
            claim="l1-approximation-vanishes",
            paper_label="ApproximationError",
            reading=READINGS[variant],
            case={"density": density, "d": d, "variant": variant},
            plot="approximation",
        )
        for (density, d, variant), rows in limit.groupby(["density", "d", "variant"])
    ]
    sups = [_sup_check(rows, *key) for key, rows in sup.groupby(["d", "alpha", "h"])]
    relations = [
        inequality_check(
            rows,
            allowed=0,
            trivial=2.0,
            informative_from=_relation_informative_from(d, r, rows),
            claim="l1-from-sup",
            paper_label="L1LInftyRelation",
            case={"d": d, "r": r},
            plot="approximation",
        )
        for (d, r), rows in relation.groupby(["d", "r"])
    ]
    return limits, sups, relations


def _relation_informative_from(d: int, r: float, rows: pd.DataFrame) -> float:
    """The n at whose bandwidth the bound falls below 2, its sup term being proportional to h."""
    tail = 2 * _cauchy_outside(d, r)
    per_width = (rows["bound"].mean() - tail) / 0.25
    return first_size(lambda n: tail + per_width * theorem_h_lo(n, d, 1.0) / RATIO < 2)


def _cases(settings: Settings) -> dict[Case, int]:
    return dict.fromkeys([Case(2), Case(1)], settings.pick(quick=6, default=30, full=200))


def _analyse(table: pd.DataFrame) -> list[Check]:
    return [check for checks in analyse(table) for check in checks]


def _plot(table: pd.DataFrame, checks: Sequence[Check]) -> Figure:
    figure, axes = subplots(2, 3, panel=(3.2, 2.7))
    for (limit, sup, relation), (d, rows) in zip(axes, table.groupby("d"), strict=True):
        for variant, part in rows[rows["density"] == "heavy-tailed"].groupby("variant"):
            label = f"{variant} ({READINGS[variant]})".replace("B_r", "$B_r$")
            draw_errors(limit, part["h"], part["value"], READINGS[variant], label=label)
        log_axes(limit, "$h$", "$L_1$ approximation error")
        limit.set_title(f"Cauchy density, $d={d}$")
        panels = (
            (sup, rows[rows["alpha"] == 0.5], "h", "sup", r"Sup bound, $\alpha=0.5$"),
            (relation, rows[rows["claim"] == "relation"], "r", "$L_1$", "$L_1$ from sup"),
        )
        for ax, part, x, norm, title in panels:
            groups = part.groupby(x)
            value = groups["value"].mean()
            half = 1.96 * groups["value"].sem()
            band(ax, value.index, value, half, color=COLORS["single"], label="measured")
            ax.plot(value.index, groups["bound"].mean(), **THEORY, label="bound")
            log_axes(ax, f"${x}$", f"{norm} approximation error")
            ax.set_title(f"{title}, $d={d}$")
        for ax in (limit, sup, relation):
            ax.legend(fontsize="small")
    return figure


CLAIM = Claim(
    name="approximation",
    title="The approximation propositions",
    statements=["ApproximationError", "L1LInftyRelation"],
    cases=_cases,
    measure=measure,
    analyse=_analyse,
    plot=_plot,
)
