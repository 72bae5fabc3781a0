"""Covering counts against the radius."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hte.study.plots import PALETTE, THEORY, band, log_axes, subplots
from theory_checks.covering.analysis import KNOWN, interval_covering_number, paper_index, usable
from theory_checks.covering.measure import INTERVAL_LENGTH

_KEY = (
    "Solid: a net of the sampled sets, where fitted. Faint: too small, or saturated.\n"
    "Dotted: a lower bound for the whole class."
)


def _counts(ax: Axes, rows: pd.DataFrame, color: str, label: str) -> None:
    mean = rows.groupby("eps")[["net", "lower_bound"]].mean()
    ax.plot(1 / mean.index, mean["net"], color=color, alpha=0.3)
    ax.plot(1 / mean.index, mean["lower_bound"], ":", color=color)
    net = usable(rows).groupby("eps")["net"]
    band(ax, 1 / net.mean().index, net.mean(), 1.96 * net.sem(), color=color, label=label)


def _finish(ax: Axes, title: str, slope: float) -> None:
    log_axes(ax, r"$1/\varepsilon$", "sets")
    ax.set(title=title, xlim=ax.get_xlim(), ylim=ax.get_ylim())
    # From the corner, and short enough that an exponent in the thousands does not overflow.
    start, rise = ax.get_xlim()[0] * 1.05, 1e4
    ax.plot(
        [start, start * rise ** (1 / slope)], [1, rise], **THEORY, label=f"exponent {slope:.0f}"
    )
    ax.legend(fontsize="x-small", loc="lower right")


def lemma(table: pd.DataFrame, kind: str) -> Figure:
    figure, axes = subplots(2, table["d"].nunique(), panel=(3.6, 2.7))
    for ax, ((h, d), panel) in zip(axes.flat, table.groupby(["h", "d"]), strict=True):
        for (name, rows), color in zip(panel.groupby("Q"), PALETTE[1::-1], strict=True):
            _counts(ax, rows, color, f"{name} $Q$")
        _finish(ax, f"{kind}, $d={d}$, $h={h:g}$", paper_index(kind, d, h) - 1)
    figure.suptitle(f"{_KEY} Dashed: the paper's exponent.", fontsize="small")
    return figure


def known(table: pd.DataFrame) -> Figure:
    figure, axes = subplots(2, 2, panel=(3.6, 2.7))
    for ax, (kind, rows) in zip(axes.flat, table.groupby("kind"), strict=True):
        _counts(ax, rows, PALETTE[0], "measured")
        if kind not in KNOWN:
            eps = rows["eps"][rows["eps"] < INTERVAL_LENGTH / 2].unique()
            ax.plot(1 / eps, interval_covering_number(eps), color=PALETTE[3], label="exact")
        _finish(ax, kind, KNOWN[kind][1] if kind in KNOWN else 1)
    figure.suptitle(f"{_KEY} Dashed: the known limit on the exponent.", fontsize="small")
    return figure
