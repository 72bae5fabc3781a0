"""Steps 4 to 6: how smoothness, averaging and dimension set the rate."""

import functools
import math
from dataclasses import replace

import numpy as np

from figures.lesson.histograms import BUMP, BUMP_X
from figures.lesson.scene import Axis, Control, Frame, Mark, Panel, Scene, signed
from figures.transforms import grid_lines
from hte.arrays import Array
from hte.densities import HolderDensity
from hte.transforms import Transforms
from theory_checks.exact_risk import least_risk
from theory_checks.paper.bandwidths import widths
from theory_checks.paper.population import population_histograms
from theory_checks.paper.rates import holder_rate
from theory_checks.slopes import fit_exact_slope

SIZES = np.logspace(3, 12, 19)
_SIZE_AXIS = Axis("sample size n", SIZES[0], SIZES[-1], log=True)
_GRIDS_SHOWN = 8


@functools.cache
def _errors(density: HolderDensity, T: float) -> Array:
    return np.array([least_risk(density, n, T) for n in SIZES])


def _slope(density: HolderDensity, T: float, part: slice) -> str:
    return signed(fit_exact_slope(SIZES[part], _errors(density, T)[part]).slope)


def smoothness() -> Scene:
    alphas = (0.25, 0.5, 0.75, 1.0)

    def frame(alpha: float, zoom: int) -> Frame:
        density, offsets = HolderDensity(1, 0, alpha), np.linspace(-0.25, 0.25, 601) / zoom
        values = density.pdf(0.4137 + offsets[:, None])  # an ordinary point, not a crest
        height = float(np.ptp(values))
        window = Axis("density", values.min() - 0.1 * height, values.max() + 0.1 * height)
        curves = [
            Mark("line", "faint", SIZES, _errors(HolderDensity(1, 0, other), 1), "other α")
            for other in alphas
        ]
        curves.append(Mark("line", "single", SIZES, _errors(density, 1), f"α = {alpha:g}"))
        panels = [
            Panel(
                "The density, magnified",
                Axis("position in the window", -1, 1),
                window,
                [Mark("line", "data", offsets / offsets[-1], values)],
            ),
            Panel(
                "One histogram at its best h", _SIZE_AXIS, Axis("error", 1e-4, 1, log=True), curves
            ),
        ]
        readouts = {
            "height of the wiggles": f"{height:.3g}",
            "slope at large n": _slope(density, 1, slice(-7, None)),
            "theory": signed(-holder_rate(alpha, 1)),
        }
        return Frame(panels, readouts)

    controls = [
        Control("smoothness α", alphas, 1, "{:g}".format),
        Control("zoom", [4**j for j in range(6)], 0, "× {:,}".format),
    ]
    return Scene(controls, frame)


def averaging(seed: int) -> Scene:
    counts, rng = (1, 2, 4, 8, 32, 128, 512, 2048), np.random.default_rng(seed)
    teeth = population_histograms(
        BUMP, Transforms.draw(counts[-1], 1, widths(0.1), rng), BUMP_X
    ) - BUMP.pdf(BUMP_X)
    plane = Transforms.draw(_GRIDS_SHOWN, 2, widths(1.0), rng)

    def frame(T: int) -> Frame:
        error, shown = teeth[:T].mean(axis=0), min(T, _GRIDS_SHOWN)
        sawtooth = [
            Mark("line", "faint", BUMP_X, tooth, "single histograms")
            for tooth in teeth[: min(T, 4)]
        ]
        sawtooth.append(Mark("line", "ensemble", BUMP_X, error, "their average"))
        grids = [
            Mark(
                "segments",
                "ensemble thin" if t == shown - 1 else "faint",
                *grid_lines(plane, t).reshape(-1, 2).T,
            )
            for t in range(shown)
        ]
        curves = [
            Mark("line", "single", SIZES, _errors(BUMP, 1), "T = 1"),
            Mark("line", "truth", SIZES, _errors(BUMP, math.inf), "T = ∞"),
            Mark("line", "ensemble", SIZES, _errors(BUMP, T), "your T"),
        ]
        local = [
            replace(curve, x=SIZES[1:], y=np.diff(np.log(curve.y)) / np.diff(np.log(SIZES)))
            for curve in curves
        ]
        panels = [
            Panel(
                "The sawtooth cancels",
                Axis("x", *BUMP.interior),
                Axis("mean − truth", -0.55, 0.55),
                sawtooth,
            ),
            Panel(
                f"In the plane: {shown} of the grids",
                Axis("x₁", -1, 1),
                Axis("x₂", -1, 1),
                grids,
                square=True,
            ),
            Panel(
                "So the error falls faster", _SIZE_AXIS, Axis("error", 1e-5, 0.3, log=True), curves
            ),
            Panel("Until the slope bends back", _SIZE_AXIS, Axis("slope", -0.42, -0.31), local),
        ]
        readouts = {
            "error of the average": f"{np.sqrt(np.mean(error**2)):.3g}",
            "slope at small n": _slope(BUMP, T, slice(5)),
            "slope at large n": _slope(BUMP, T, slice(-5, None)),
        }
        return Frame(panels, readouts)

    return Scene([Control("histograms averaged, T", counts, 5)], frame)


def dimension() -> Scene:
    dims, classes = list(range(1, 21)), (0.5, 1.0, 2.0)

    def rate(d: int, s: float) -> float:
        return holder_rate(s, d)

    def factor(d: int, s: float) -> float:
        return 2 ** (1 / rate(d, s))

    def frame(d: int, s: float) -> Frame:
        marks = [
            Mark("line", "faint", dims, [factor(k, other) for k in dims], "other s")
            for other in classes
        ]
        marks.append(Mark("line", "ensemble", dims, [factor(k, s) for k in dims], f"s = {s:g}"))
        marks.append(Mark("dots", "data", d, factor(d, s), "your d"))
        panel = Panel(
            "The price of half the error",
            Axis("dimension d", 0, 21),
            Axis("times as much data", 1, 1e13, log=True),
            marks,
        )
        readouts = {
            "slope": signed(-rate(d, s)),
            "times as much data": f"{factor(d, s):,.{int(factor(d, s) < 100)}f}",
            "1,000 points become": f"{1000 * factor(d, s):,.0f}",
        }
        return Frame([panel], readouts)

    return Scene(
        [Control("dimension d", dims, 4), Control("smoothness s", list(classes), 2, "{:g}".format)],
        frame,
    )
