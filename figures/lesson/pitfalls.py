"""Step 7: how a check of a rate misleads."""

import numpy as np

from figures.lesson import trials
from figures.lesson.scene import Axis, Control, Frame, Mark, Panel, Scene, band, signed
from hte.study.runner import run_replicates
from hte.study.settings import Settings
from theory_checks.paper.rates import holder_rate
from theory_checks.slopes import fit_slope

_REPLICATES, _REPEATS = (3, 10, 40), 4


def pitfalls(settings: Settings) -> Scene:
    cases = map(trials.Case, trials.DENSITIES)
    table = run_replicates(
        trials.measure, cases, _REPLICATES[-1] * _REPEATS, settings, label="the lesson's trials"
    )
    claim = -holder_rate(0.5, 1)

    def frame(sizes: int, density: str, replicates: int, repeat: int) -> Frame:
        first = (repeat - 1) * _REPLICATES[-1]
        chosen = table["replicate"].between(first, first + replicates - 1) & (
            table["density"] == density
        )
        rows, marks, readouts = (
            table[chosen & table["n"].isin(trials.SIZES[:sizes])],
            [],
            {"claimed slope": signed(claim)},
        )
        for (rule, errors), style in zip(
            rows.groupby("rule"), ("ensemble", "variance"), strict=True
        ):
            fit = fit_slope(errors["n"], errors["error"], rms=True)
            n, error, half = fit.table["n"], fit.table["error"], 2 * fit.table["standard_error"]
            marks += [
                band(n, (error - half).clip(1e-3), error + half, style),
                Mark("line", style, n, error, rule),
                Mark("dots", style, n, error),
            ]
            readouts[f"slope at the {rule}"] = (
                f"{signed(fit.slope)} ± {fit.interval[1] - fit.slope:.3f}"
            )
        every = np.array(trials.SIZES)
        marks.append(
            Mark("line", "truth", every, 0.45 * (every / every[0]) ** claim, "claimed slope")
        )
        axes = Axis("sample size n", 200, 45_000, log=True), Axis("error", 0.015, 0.6, log=True)
        return Frame([Panel("A simulated check", *axes, marks)], readouts)

    controls = [
        Control("range of n", (3, 5, 8), 0, lambda count: f"× {2 ** (count - 1)}"),
        Control("density", list(trials.DENSITIES), 0, str),
        Control("replicates", _REPLICATES),
        Control("repeat", range(1, _REPEATS + 1), 0, "run {}".format),
    ]
    return Scene(controls, frame)
