"""Growth functions, and the labellings of a shattered set."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from hte.arrays import Array
from hte.study.plots import PALETTE, THEORY, subplots
from theory_checks.vc.family import Family, sauer

_PIXELS = 120


def growth(best: Mapping[Family, pd.DataFrame], shattered: Mapping[Family, int]) -> Figure:
    figure, axes = subplots(-(-len(best) // 6), 6, panel=(2.5, 2.1))
    for ax, (family, rows) in zip(axes.flat, best.items(), strict=False):
        k, broken = rows["k"].to_numpy(), shattered[family] > family.claimed
        color = PALETTE[3] if broken else PALETTE[0]
        ax.axhline(1, color="0.8", linewidth=3, label="all $2^k$: shattered", zorder=0)
        ax.plot(
            k,
            [sauer(int(size), family.claimed) / 2**size for size in k],
            **THEORY,
            label="Sauer's bound, if the paper is right",
        )
        marks = (
            ("growth function", "o", color),
            ("exact for these points", "s", color),
            ("lower bound", "o", "none"),
        )
        for status, marker, face in marks:
            shown = rows[rows["count_is"] == status]
            ax.plot(
                shown["k"],
                shown["traces"] / 2.0 ** shown["k"],
                marker,
                color=color,
                mfc=face,
                label=f"count: {status}",
            )
        ax.set_ylim(0, 1.08)
        ax.set(
            xlabel="points $k$", ylabel="labellings / $2^k$", title=f"{family.name}, $d={family.d}$"
        )
        ax.title.set_fontsize("small")
        ax.locator_params(axis="x", integer=True)
        text = f"shatters {shattered[family]}\npaper: at most {family.claimed}"
        ax.text(0.04, 0.06, text, transform=ax.transAxes, va="bottom", size="small", color=color)
    for ax in axes.flat[len(best) :]:
        ax.set_axis_off()
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


def labellings(certificate: Mapping[str, Any], title: str) -> Figure:
    """A tile for each labelling of six points in the plane, with its witness shaded."""
    points = _floats(certificate["points"])
    margin = 0.9 if certificate["family"]["kind"] == "cell" else 0.15
    centre, side = (
        (points.max(axis=0) + points.min(axis=0)) / 2,
        np.ptp(points, axis=0).max() * (1 + margin),
    )
    ticks = (np.arange(_PIXELS) + 0.5) / _PIXELS - 0.5
    pixels = centre + side * np.stack(np.meshgrid(ticks, ticks), axis=-1)
    figure, ((ax,),) = subplots(panel=(8.0, 8.3))
    shades = ListedColormap(["0.95", "#a8cfe8"])
    for index, (labels, witness) in enumerate(sorted(certificate["witnesses"].items())):
        place = 1.06 * np.array([index % 8, -(index // 8)])
        extent = (place[0] - 0.5, place[0] + 0.5, place[1] - 0.5, place[1] + 0.5)
        options = {"origin": "lower", "cmap": shades, "vmin": 0, "vmax": 1, "extent": extent}
        ax.imshow(_covers(witness, pixels), **options)
        faces = [PALETTE[0] if label == "1" else "white" for label in labels]
        ax.scatter(
            *(place + (points - centre) / side).T, s=14, c=faces, edgecolors="0.1", linewidths=0.6
        )
    ax.set(
        xlim=(-0.55, 7.97),
        ylim=(-7.97, 0.55),
        title=f"{title}: the shaded set holds exactly the filled points",
    )
    ax.set_axis_off()
    return figure


def _floats(values: Any) -> Array:
    return np.vectorize(lambda text: float(Fraction(text)))(values)


def _covers(witness: Any, x: Array) -> np.ndarray:
    if witness in (0, 1):
        return np.full(x.shape[:-1], bool(witness))
    if "cells" in witness:
        z = x * _floats(witness["stretch"]) @ _floats(witness["rotation"]).T + _floats(
            witness["shift"]
        )
        return (np.floor(z) == witness["cells"][0]).all(axis=-1)
    below = x @ _floats(witness["normal"]) < _floats(witness["offset"])
    return np.where(below, _covers(witness["below"], x), _covers(witness["above"], x))
