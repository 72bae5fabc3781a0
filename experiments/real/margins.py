"""A picture of a fitted density in any dimension: its margins in one column and in two."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hte import AutoHTE
from hte.arrays import Array
from hte.study.plots import COLORS, subplots

_PLOTTED_COLUMNS = 4  # more panels than 4 by 4 are too small to read
_DRAWS = 400_000  # about 100 for each bin of a pair, so that their noise hardly shows
_BINS = 60  # along each axis; even, since the data's own histogram joins them in pairs
_SHOWN_QUANTILES = (0.002, 0.998)  # a far outlier must not squeeze the rest into one bin
_PADDING = 0.08  # of the shown range, on each side: room for the tails of the estimate
_SHOWN_ROWS = 400  # more dots would hide the density beneath them
_LONGEST_NAME = 30  # characters that fit beside a panel


def plot(model: AutoHTE, values: Array, names: Sequence[str], rng: np.random.Generator) -> Figure:
    """Plot the fitted density's margins, from exact draws.

    Parameters
    ----------
    model : AutoHTE
        Fitted to ``values``.
    values : array of shape (n, d)
    names : sequence of d str
    rng : Generator
        The source of the draws.

    Returns
    -------
    Figure
        Single columns on the diagonal, and pairs of columns below it.
    """
    shown = min(len(names), _PLOTTED_COLUMNS)
    draws = model.sample(_DRAWS, rng)
    edges = _bin_edges(values)
    panel = (5.0, 3.4) if shown == 1 else (2.7, 2.4)
    figure, axes = subplots(shown, shown, panel=panel)
    for (row, column), ax in np.ndenumerate(axes):
        if column > row:
            ax.set_axis_off()
            continue
        if column == row:
            _draw_single(ax, values[:, column], draws[:, column], edges[column])
            ylabel = "density"
        else:
            pair = [column, row]
            _draw_pair(ax, values[:, pair], draws[:, pair], edges[pair])
            ylabel = names[row]
        ax.set_xlim(edges[column, 0], edges[column, -1])
        # A name with $ signs is not a formula.
        ax.set_xlabel(names[column][:_LONGEST_NAME], parse_math=False)
        ax.set_ylabel(ylabel[:_LONGEST_NAME], parse_math=False)
    axes[0, 0].legend(fontsize="small")
    title = "The fitted density"
    if shown < len(names):
        title += f": the first {shown} columns"
    figure.suptitle(title)
    return figure


def _bin_edges(values: Array) -> Array:
    """Evenly spaced edges for each column, of shape (d, _BINS + 1)."""
    low, high = np.quantile(values, _SHOWN_QUANTILES, axis=0)
    extent = np.where(high > low, high - low, np.ptp(values, axis=0))
    padding = _PADDING * extent
    return np.linspace(low - padding, high + padding, _BINS + 1).T


def _draw_single(ax: Axes, values: Array, draws: Array, edges: Array) -> None:
    """One column: the data as bars, and the estimate as a line."""
    width = edges[1] - edges[0]
    wide_edges = edges[::2]  # the data are fewer than the draws, and need wider bins
    data_counts, _ = np.histogram(values, wide_edges)
    data_density = data_counts / len(values) / (2 * width)
    ax.stairs(data_density, wide_edges, fill=True, color="0.85", label="data")

    draw_counts, _ = np.histogram(draws, edges)
    centres = edges[1:] - width / 2
    ax.plot(centres, draw_counts / len(draws) / width, color=COLORS["AutoHTE"], label="AutoHTE")


def _draw_pair(ax: Axes, values: Array, draws: Array, edges: Array) -> None:
    """Two columns, x then y: the estimate as shading, and some of the data as dots."""
    x_edges, y_edges = edges
    counts, _, _ = np.histogram2d(draws[:, 0], draws[:, 1], (x_edges, y_edges))
    shade = np.sqrt(counts.T)  # the root keeps the thin regions visible
    ax.pcolormesh(x_edges, y_edges, shade, cmap="RdPu", rasterized=True)
    ax.plot(values[:_SHOWN_ROWS, 0], values[:_SHOWN_ROWS, 1], ".", color="0.1", markersize=1)
    ax.set_ylim(y_edges[0], y_edges[-1])
