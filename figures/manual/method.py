"""Draw the method in one picture: a random grid, its histogram, the ensemble and the truth."""

import argparse
from collections.abc import Sequence

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from scipy import stats

from figures.transforms import grid_lines
from hte import HTE
from hte.study.cli import Parser, run_command
from hte.study.plots import COLORS, save_figure, subplots
from hte.study.settings import Settings

_DENSITY = stats.multivariate_normal(cov=[[0.5, 0.2], [0.2, 0.3]])  # tilted, as the grid is
_VIEW = (-2.0, 2.0)  # on both axes: about three standard deviations
_POINTS = 1000  # enough for the ensemble to look like the truth
_BIN_WIDTHS = (0.35, 0.7)  # wide enough to see each cell
_HISTOGRAMS = 100  # as in the experiments
_PIXELS = 400  # along each side, so that the edges of cells look straight


def draw(seed: int) -> Figure:
    """The four panels, for the sample and the transforms that ``seed`` gives."""
    rng = np.random.default_rng(seed)
    X = _DENSITY.rvs(_POINTS, random_state=rng)
    single = HTE(1, bandwidth=_BIN_WIDTHS, random_state=rng).fit(X)
    ensemble = HTE(_HISTOGRAMS, bandwidth=_BIN_WIDTHS, random_state=rng).fit(X)

    figure, axes = subplots(2, 2, panel=(3.2, 3.0), sharex=True, sharey=True)
    first, *others = axes.flat
    lines = list(grid_lines(single.transforms_, 0))
    first.add_collection(LineCollection(lines, colors=COLORS["single"], linewidths=0.7))
    first.plot(X[:, 0], X[:, 1], ".", color="0.2", markersize=1.8)
    first.set_title("1. The sample $D$ and a random grid")

    side = np.linspace(*_VIEW, _PIXELS)
    pixels = np.dstack(np.meshgrid(side, side)).reshape(-1, 2)
    surfaces = {
        "2. Its histogram $f_{D,H}$": single.pdf(pixels),
        f"3. The mean of {_HISTOGRAMS} such, $f_{{D,E}}$": ensemble.pdf(pixels),
        "The true density $f$": _DENSITY.pdf(pixels),
    }
    highest = max(values.max() for values in surfaces.values())
    for ax, (title, values) in zip(others, surfaces.items(), strict=True):
        square = values.reshape(_PIXELS, _PIXELS)
        image = ax.imshow(
            square, origin="lower", extent=(*_VIEW, *_VIEW), cmap="Blues", vmin=0, vmax=highest
        )
        ax.set_title(title)
    for ax in axes.flat:
        ax.set(xlim=_VIEW, ylim=_VIEW, aspect="equal", xlabel="$x_1$", ylabel="$x_2$")
        ax.label_outer()
    figure.colorbar(image, ax=axes, shrink=0.5, label="density")
    return figure


def _action(settings: Settings, _: argparse.Namespace) -> None:
    save_figure(draw(settings.seed), settings.out / "manual", "method")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    return run_command(Parser("figures.manual.method", __doc__), _action, argv)


if __name__ == "__main__":
    raise SystemExit(main())
