"""Figure 4: the configuration in the paper's VC argument, for d = 3.

Parallel planes each hold d points of one class, in alternation, with one more point beyond each
end. That p splits cannot separate these d p + 2 points does not bound the VC dimension, because
other configurations of that size can be shattered: see docs/errata.md.
"""

import numpy as np
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from hte.arrays import Array
from hte.study.plots import PALETTE, subplots

_COLORS = (PALETTE[1], PALETTE[0])
_TRIANGLE = np.array([[-0.55, -0.45], [0.55, -0.4], [0.0, 0.62]])


def configuration(p: int) -> tuple[Array, np.ndarray]:
    """The 3 p + 2 points, and their classes: 0 for A and 1 for B."""
    planes = [np.column_stack([np.full(3, i + 1.0), _TRIANGLE]) for i in range(p)]
    points = np.vstack([[0.0, 0, 0], *planes, [p + 1.0, 0, 0]])
    return points, (points[:, 0].astype(int) + 1) % 2


def draw() -> Figure:
    splits = (1, 2, 4)
    options = {"projection": "3d", "computed_zorder": False}
    figure, axes = subplots(1, 3, panel=(2.4, 2.2), subplot_kw=options)
    for ax, p in zip(axes.flat, splits, strict=True):
        points, classes = configuration(p)
        for i in range(1, p + 1):
            square = [[i, y, z] for y, z in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
            ax.add_collection3d(
                Poly3DCollection(
                    [square],
                    facecolor=_COLORS[(i + 1) % 2],
                    edgecolor="0.4",
                    alpha=0.2,
                    linewidth=0.5,
                )
            )
        ax.plot([0, p + 1], [0, 0], [0, 0], ":", color="0.4", linewidth=0.8)
        for label, color in enumerate(_COLORS):
            style = {
                "s": 36,
                "color": color,
                "edgecolors": "0.15",
                "linewidths": 0.5,
                "depthshade": False,
                "clip_on": False,
            }
            ax.scatter(
                *points[classes == label].T,
                marker="os"[label],
                label=f"class {'AB'[label]}",
                zorder=5,
                **style,
            )
        ax.set(xlim=(0, p + 1), ylim=(-1, 1), zlim=(-1, 1), title=f"$p={p}$: {len(points)} points")
        ax.set_box_aspect((p + 1, 2, 2), zoom=1 + p / 25)
        ax.view_init(elev=14, azim=-68)
        ax.set_axis_off()
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure
