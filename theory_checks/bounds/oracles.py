"""What the three oracle inequalities share: where they are tried, and how their order is judged.

They draw cell counts, not points, so n can be 10^12. Every bin is as narrow as h_lo allows, which
is the least favourable case, and tau is log n, so that each bound may fail with probability 1 / n.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Unpack

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

from hte.arrays import Array
from hte.study.plots import COLORS, THEORY, log_axes, mean_band, subplots
from theory_checks.bounds.inequality import holds_with_probability, inequality_section
from theory_checks.claims.formatting import section
from theory_checks.claims.tables import by_case
from theory_checks.slopes import fit_slope
from theory_checks.verdicts import SLOPE_MARGIN, Check, Subject, at_most, judge

#: A wrong power of n shows along the first, and a wrong power of h along the second. At a fixed n
#: the sup error gains a logarithm in 1 / h, which no power could be told from.
Path = Literal["fixed h", "shrinking h"]

_SIZES = (10**6, 10**8, 10**10, 10**12)  # in the plane, the L1 bound bites from about the second
_ORDER = "slope of error / bound against n"


@dataclass(frozen=True)
class Case:
    """T histograms with bins of width h, for n points in d dimensions."""

    d: int
    path: Path
    n: int
    h: float
    T: int = 1

    @property
    def fields(self) -> dict[str, object]:
        """The ``case`` of its check."""
        return {"d": self.d, "path": self.path, "log10 n": round(math.log10(self.n))}


def along_both_paths(d: int, widest: float, T: int = 1) -> list[Case]:
    """A case for each n and path in ``d`` dimensions: h stays the ``widest``, or halves."""
    fixed = [Case(d, "fixed h", n, widest, T) for n in _SIZES]
    shrinking = [Case(d, "shrinking h", n, widest / 2**step, T) for step, n in enumerate(_SIZES)]
    return fixed + shrinking


def draw_shares(masses: Array, n: int, rng: np.random.Generator) -> Array:
    """The share of n points in each of some disjoint sets, whose ``masses`` have shape (m,)."""
    elsewhere = max(1 - masses.sum(), 0.0)
    return rng.multinomial(n, np.append(masses, elsewhere))[:-1] / n


def chance_of_straying(masses: Array, n: int, distance: Array | float) -> Array:
    """P(|share - mass| > distance) for each of the ``masses``: the exact binomial tails."""
    too_many = stats.binom.sf(np.floor(n * (masses + distance)), n, masses)
    too_few = stats.binom.cdf(np.ceil(n * (masses - distance)) - 1, n, masses)
    return too_many + too_few


def order_check(rows: pd.DataFrame, **subject: Unpack[Subject]) -> Check:
    """Judge the order of a bound, which its slack would hide: the error must not gain on it.

    Parameters
    ----------
    rows : DataFrame
        Of one path, with the columns ``n``, ``value`` and ``bound``.
    **subject
        What the check is about.

    Returns
    -------
    Check
    """
    fit = fit_slope(rows["n"], rows["value"] / rows["bound"])
    margin = SLOPE_MARGIN["simulation"]
    return judge(
        at_most, fit.estimate, 0.0, margin, replicates=fit.replicates, quantity=_ORDER, **subject
    )


def analyse_one_histogram(claim: str, statement: str, table: pd.DataFrame) -> list[Check]:
    """Judge one histogram's bound in each case, and its order along each path.

    Parameters
    ----------
    claim : str
        The name of the bound's checks.
    statement : str
        Its label in the paper.
    table : DataFrame
        With the columns ``value``, ``bound`` and ``trivial``, and with ``chance_at_least`` and
        ``chance_at_most`` for the probability of a violation.

    Returns
    -------
    list of Check
    """
    checks = [
        holds_with_probability(
            rows,
            (rows["chance_at_least"].min(), rows["chance_at_most"].max()),
            1 / case.n,
            float(rows["trivial"].iloc[0]),
            claim=claim,
            paper_label=statement,
            case=case.fields,
        )
        for case, rows in by_case(table, Case)
    ]
    return checks + [
        order_check(
            rows, claim=f"{claim}-order", paper_label=statement, case={"d": d, "path": path}
        )
        for (d, path), rows in table.groupby(["d", "path"])
    ]


def describe(title: str, checks: Sequence[Check]) -> str:
    """Two tables of ``checks`` under a ``title``: the bound itself, and its order."""
    bounds = [check for check in checks if "slack" in check.details]
    orders = [check for check in checks if check not in bounds]
    return f"{inequality_section(title, bounds)}\n\n{section(f'Its order: the {_ORDER}', orders)}"


def plot(norm: str, table: pd.DataFrame, checks: Sequence[Check]) -> Figure:
    """A panel for each dimension and path of the ``table``, for errors in the named ``norm``."""
    figure, axes = subplots(2, 2, panel=(3.6, 2.7))
    for ax, ((d, path), rows) in zip(axes.flat, table.groupby(["d", "path"]), strict=True):
        _draw_path(ax, rows)
        log_axes(ax, "$n$", f"{norm} estimation error")
        ax.set_title(f"$d={d}$, {path}")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def _draw_path(ax: Axes, rows: pd.DataFrame) -> None:
    for (T, own), marker in zip(rows.groupby("T"), "os", strict=False):
        color = COLORS["single" if T == 1 else "ensemble"]
        mean_band(ax, own["n"], own["value"], color=color, marker=marker, label=f"$T={T}$")
    bound = rows.groupby("n")["bound"].first()
    ax.plot(bound.index, bound, **THEORY, label="bound")
    ax.axhline(rows["trivial"].iloc[0], color="0.6", linestyle=":", label="trivial bound")
