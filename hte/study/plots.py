"""One look for every plot."""

import io
import logging
from pathlib import Path
from typing import Any

import numpy as np
import seaborn as sns
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator
from numpy.typing import ArrayLike

from hte.study.files import write_atomically

PALETTE: list[str] = sns.color_palette("colorblind").as_hex()
#: One colour per estimator, everywhere. The paper calls the grid ensemble NHTE.
COLORS = {
    "single": PALETTE[3],
    "ensemble": PALETTE[0],
    "NHTE": PALETTE[0],
    "AHTE": PALETTE[2],
    "AutoHTE": PALETTE[4],
    "KDE": PALETTE[1],
}
#: Line style of whatever the paper predicts: ``ax.plot(x, y, **THEORY)``.
THEORY: dict[str, Any] = {"color": "0.15", "linestyle": "--", "linewidth": 1.0}

# Embedding the math fonts in a PDF logs a harmless complaint about their timestamps.
logging.getLogger("fontTools.ttLib.tables._h_e_a_d").setLevel(logging.ERROR)

_RC = {
    "mathtext.fontset": "dejavusans",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "lines.markersize": 3.5,
}


def ensemble_colors(estimator: str, count: int) -> list[tuple[float, float, float]]:
    """Shades of an estimator's colour, darker for a larger ensemble."""
    return [
        sns.set_hls_values(COLORS[estimator], l=light, s=0.65)
        for light in np.linspace(0.62, 0.22, count)
    ]


def subplots(
    rows: int = 1, columns: int = 1, *, panel: tuple[float, float] = (3.4, 2.7), **options: Any
) -> tuple[Figure, np.ndarray]:
    """A styled figure and its (rows, columns) array of axes. ``panel`` is in inches."""
    sns.set_theme(context="paper", style="ticks", palette=PALETTE, rc=_RC)
    figure = Figure(figsize=(panel[0] * columns, panel[1] * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def band(ax: Axes, x: ArrayLike, mean: ArrayLike, half_width: ArrayLike, **style: Any) -> None:
    """A line through ``mean`` inside its error band."""
    x, mean, half_width = np.asarray(x), np.asarray(mean), np.asarray(half_width)
    (line,) = ax.plot(x, mean, **{"marker": "o", **style})
    ax.fill_between(
        x, mean - half_width, mean + half_width, color=line.get_color(), alpha=0.2, lw=0
    )


def log_axes(ax: Axes, xlabel: str, ylabel: str) -> None:
    """Make a finished panel log-log, with plain numbers on an axis that spans few decades."""
    ax.set(xscale="log", yscale="log", xlabel=xlabel, ylabel=ylabel)
    for axis, (low, high) in ((ax.xaxis, ax.get_xlim()), (ax.yaxis, ax.get_ylim())):
        axis.set_minor_locator(NullLocator())
        if high / low < 250 and 1e-4 < low < 500:
            steps = (
                (1, 3) if high / low > 40 else (1, 2, 5) if high / low > 6 else (1, 1.5, 2, 3, 5, 7)
            )
            axis.set_major_locator(LogLocator(subs=steps))
            axis.set_major_formatter("{x:g}")


def legend_beneath(ax: Axes, loc: Any = "lower left") -> None:
    """A legend in room made for it below the curves of a logarithmic axis."""
    (low, high), entries = ax.get_ylim(), len(ax.get_legend_handles_labels()[1])
    ax.set_ylim(low * (low / high) ** (0.08 * entries), high)
    ax.legend(loc=loc, fontsize="small", labelspacing=0.2)


def save_figure(figure: Figure, folder: Path, name: str, *, journal: bool = False) -> None:
    """Write ``name.png`` and ``name.pdf``; for a ``journal``, at 300 dpi with TrueType fonts."""
    for suffix, metadata in (("png", {"Software": None}), ("pdf", {"CreationDate": None})):
        buffer = io.BytesIO()
        with rc_context({"pdf.fonttype": 42 if journal else 3}):  # 42 is slow to embed
            figure.savefig(buffer, format=suffix, dpi=300 if journal else 150, metadata=metadata)
        write_atomically(folder / f"{name}.{suffix}", buffer.getvalue())
        figure.set_layout_engine("none")  # the layout is settled; solving it again is slow
