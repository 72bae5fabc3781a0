"""Error against time, and cost against n, d and T."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from hte.study.plots import COLORS, PALETTE, log_axes, subplots

_OURS = {"HTE": COLORS["NHTE"], "AdaptiveHTE": COLORS["AHTE"]}
_KERNELS = ("scipy gaussian_kde", "sklearn KernelDensity", "KDEpy FFTKDE")


def label(row: pd.Series) -> str:
    """The contender, with whatever sets this job apart."""
    extras = [f"T={row['T']}"] * (row["contender"] in _OURS) + ["2 threads"] * (row["threads"] == 2)
    return ", ".join([row["contender"], *extras])


def error_against_time(peers: pd.DataFrame) -> Figure:
    figure, ((ax,),) = subplots(panel=(7.0, 3.4))
    for (_, row), marker in zip(peers.iterrows(), "osD^vP*Xp", strict=False):
        color = _OURS.get(
            row["contender"], COLORS["KDE"] if row["contender"] in _KERNELS else PALETTE[7]
        )
        ax.errorbar(
            row["seconds"],
            row["MAE"],
            1.96 * row["MAE_se"],
            fmt=marker,
            ms=6,
            color=color,
            label=label(row),
        )
    log_axes(ax, "seconds to fit and score 10,000 points", "MAE, with a 95% interval")
    ax.set_title(f"{peers['n'].iloc[0]:,} normal points in the plane")
    figure.legend(loc="outside right center", fontsize="small")
    return figure


def cost(sweeps: Mapping[str, pd.DataFrame]) -> Figure:
    figure, axes = subplots(2, len(sweeps), panel=(3.0, 2.4))
    for column, (name, table) in zip(axes.T, sweeps.items(), strict=True):
        for ax, quantity, text in zip(
            column, ("seconds", "megabytes"), ("seconds", "extra memory, MB"), strict=True
        ):
            for contender, rows in table.groupby("contender"):
                fixed = ", ".join(
                    f"{other}={rows[other].iloc[0]:,}" for other in "ndT" if other != name
                )
                values = rows[quantity].clip(lower=1 if quantity == "megabytes" else 0)
                ax.plot(
                    rows[name], values, "o-", color=_OURS[contender], label=f"{contender}: {fixed}"
                )
            log_axes(ax, f"${name}$", text)
        column[0].legend(fontsize="x-small", loc="lower center", bbox_to_anchor=(0.5, 1))
    return figure
