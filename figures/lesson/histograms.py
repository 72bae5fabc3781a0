"""Steps 1 to 3: a histogram, its two kinds of error, and the rate at which their sum can fall."""

import functools

import numpy as np

from figures.lesson.scene import Axis, Control, Frame, Mark, Panel, Scene, band, signed
from hte import reference
from hte.arrays import Array
from hte.densities import HolderDensity, ProductDensity
from theory_checks.claims.estimator import fitted
from theory_checks.exact_risk import best_bandwidth, error_terms, least_risk, risk
from theory_checks.paper.population import population_histograms
from theory_checks.slopes import fit_exact_slope

BUMP = HolderDensity(1, 1, 1.0)
BUMP_X = np.linspace(*BUMP.interior, 401)[:, None]
_WIDTHS = np.geomspace(0.002, 0.25, 60)
_WIDTH_AXIS = Axis("bin width h", 0.002, 0.25, log=True)
_GOLDEN = (5**0.5 - 1) / 2  # its multiples spread any number of shifts evenly


def shifting(seed: int) -> Scene:
    density, x = ProductDensity("beta"), np.linspace(0, 0.7, 421)[:, None]
    sample, shifts = density.sample(60, seed), [i / 10 for i in range(10)]

    @functools.cache
    def average(shift: float, T: int) -> Array:
        transforms = [
            (np.eye(1), np.array([1 / 0.14]), np.array([-shift - t * _GOLDEN])) for t in range(T)
        ]
        return reference.ensemble(sample, x, transforms)

    def frame(shift: float, T: int) -> Frame:
        others = np.array([average(other, T) for other in shifts])
        marks = [
            band(x, others.min(axis=0), others.max(axis=0), "neutral", "range over shifts"),
            Mark("line", "truth", x, density.pdf(x), "true density"),
            Mark("line", "single" if T == 1 else "ensemble", x, average(shift, T), "estimate"),
            Mark(
                "segments", "data", np.repeat(sample, 2), np.tile([0, 0.2], len(sample)), "the data"
            ),
        ]
        readouts = {
            "estimate at x = 0.2": f"{average(shift, T)[120]:.2f}",
            "mean height of the grey range": f"{np.ptp(others, axis=0).mean():.2f}",
        }
        return Frame(
            [Panel("The same 60 points", Axis("x", 0, 0.7), Axis("density", 0, 5), marks)], readouts
        )

    controls = [
        Control("shift, in bins", shifts),
        Control("histograms averaged, T", (1, 2, 4, 8, 32)),
    ]
    return Scene(controls, frame)


def bias_and_variance(seed: int) -> Scene:
    def frame(n: int, h: float) -> Frame:
        model = fitted(BUMP.sample(n, seed), h, 1, np.random.default_rng(seed))
        mean = population_histograms(BUMP, model.transforms_, BUMP_X)[0]
        volume = np.exp(model.transforms_.log_volumes[0])
        spread = 2 * np.sqrt(mean * (1 - mean * volume) / (n * volume))  # a count is binomial
        picture = [
            band(BUMP_X, mean - spread, mean + spread, "variance", "± 2 standard deviations"),
            Mark("line", "truth", BUMP_X, BUMP.pdf(BUMP_X), "true density"),
            Mark("line", "bias", BUMP_X, mean, "exact mean"),
            Mark("line", "single", BUMP_X, model.pdf(BUMP_X), "one estimate"),
        ]
        terms, best = (
            np.array([error_terms(BUMP, n, w, 1) for w in _WIDTHS]),
            best_bandwidth(BUMP, n, 1),
        )
        bias, variance = error_terms(BUMP, n, h, 1)
        curve = [
            Mark("line", "bias", _WIDTHS, terms[:, 0], "bias²"),
            Mark("line", "variance", _WIDTHS, terms[:, 1], "variance"),
            Mark("line", "data", _WIDTHS, terms.sum(axis=1), "their sum"),
            Mark("dots", "data", best, least_risk(BUMP, n, 1) ** 2, "minimum"),
            Mark("dots", "single", h, bias + variance, "your h"),
        ]
        panels = [
            Panel("One histogram", Axis("x", *BUMP.interior), Axis("density", 0, 3), picture),
            Panel(
                "Its mean squared error",
                _WIDTH_AXIS,
                Axis("squared error", 1e-4, 3, log=True),
                curve,
            ),
        ]
        numbers = {"bias²": bias, "variance": variance, "sum": bias + variance, "best h": best}
        return Frame(panels, {name: f"{value:.3g}" for name, value in numbers.items()})

    sizes = Control("sample size n", (100, 300, 1000, 3000, 10_000, 30_000, 100_000), 2)
    widths = Control(
        "bin width h", (0.005, 0.008, 0.012, 0.02, 0.03, 0.05, 0.08, 0.12, 0.18, 0.25), 7
    )
    return Scene([sizes, widths], frame)


def path_of_the_minimum() -> Scene:
    sizes = [500 * 2**j for j in range(13)]
    error_axis = Axis("error", 0.005, 1, log=True)

    def frame(n: int) -> Frame:
        seen = [size for size in sizes if size <= n]
        widths, errors = (
            [best_bandwidth(BUMP, m, 1) for m in seen],
            [least_risk(BUMP, m, 1) for m in seen],
        )
        curves = [
            Mark(
                "line",
                "single" if m == n else "faint",
                _WIDTHS,
                [risk(BUMP, m, w, 1) for w in _WIDTHS],
            )
            for m in seen
        ]
        trace = [
            Mark("line", "single", seen, errors),
            Mark("dots", "data", seen, errors, "the same minima"),
        ]
        panels = [
            Panel(
                "One curve for each n",
                _WIDTH_AXIS,
                error_axis,
                [*curves, Mark("dots", "data", widths, errors, "minima")],
            ),
            Panel(
                "The minima against n", Axis("sample size n", 300, 3e6, log=True), error_axis, trace
            ),
        ]
        slope = signed(fit_exact_slope(seen, errors).slope) if len(seen) > 2 else "raise n"
        return Frame(
            panels,
            {"best h": f"{widths[-1]:.3g}", "least error": f"{errors[-1]:.3g}", "slope": slope},
        )

    return Scene([Control("sample size n", sizes, 4)], frame)
