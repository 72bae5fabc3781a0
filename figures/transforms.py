"""Figure 1: histogram transforms, composed of random rotations, stretchings and translations."""

from dataclasses import replace

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from hte.arrays import Array
from hte.study.plots import COLORS, subplots
from hte.transforms import Transforms

_REACH = 12  # grid lines on each side of the origin


def grid_lines(transforms: Transforms, t: int) -> Array:
    """The edges of transform t's cells in the plane, as pairs of end points."""
    lines = np.array([[[k, -_REACH], [k, _REACH]] for k in range(-_REACH, _REACH + 1)])
    return transforms.invert(t, np.concatenate([lines, lines[:, :, ::-1]]))


def draw(seed: int) -> Figure:
    """Above, one transform built step by step; below, four more draws."""
    rng = np.random.default_rng(seed)
    points, drawn = 0.55 * rng.normal(size=(120, 2)), Transforms.draw(5, 2, (0.4, 1.1), rng)
    unshifted = replace(drawn, shifts=0 * drawn.shifts)
    unrotated = replace(unshifted, rotations=np.tile(np.eye(2), (5, 1, 1)))
    panels = [
        (r"$\lfloor x\rfloor$", replace(unrotated, stretches=np.ones((5, 2))), 0),
        (r"stretch: $\lfloor Sx\rfloor$", unrotated, 0),
        (r"rotate: $\lfloor RSx\rfloor$", unshifted, 0),
        (r"shift: $\lfloor RSx+b\rfloor$", drawn, 0),
        *((f"another draw, $H_{t + 1}$", drawn, t) for t in range(1, 5)),
    ]
    figure, axes = subplots(2, 4, panel=(1.75, 1.95), sharex=True, sharey=True)
    for ax, (title, transforms, t) in zip(axes.flat, panels, strict=True):
        corner = np.floor(transforms.apply(t, [0.2, 0.2]))
        cell = transforms.invert(t, corner + np.array([[0, 0], [1, 0], [1, 1], [0, 1]]))
        ax.fill(*cell.T, color=COLORS["single"], alpha=0.35, linewidth=0)
        ax.add_collection(
            LineCollection(
                list(grid_lines(transforms, t)), colors=COLORS["ensemble"], linewidths=0.7
            )
        )
        ax.plot(*points.T, ".", color="0.3", markersize=1.8)
        ax.plot(0.2, 0.2, "*", color="black", markersize=6)
        ax.set(
            xlim=(-1.6, 1.6),
            ylim=(-1.6, 1.6),
            aspect="equal",
            title=title,
            xlabel="$x_1$",
            ylabel="$x_2$",
        )
        ax.label_outer()
    figure.supxlabel(r"Shaded: the cell $A_H(x)$ of the starred point.", fontsize="small")
    return figure
