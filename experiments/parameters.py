"""Section 5.4.2: the adaptive ensemble's ANLL and MAE against m, for T = 5, 20 and 100."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from experiments import simulations
from experiments.summaries import summarise
from hte.study.cli import run_study
from hte.study.plots import band, ensemble_colors, subplots
from hte.study.result import Result
from hte.study.runner import run_replicates
from hte.study.settings import Settings
from hte.study.text import text_table

_LARGEST_M = {"ANLL": 30, "MAE": 50}  # the paper's ranges


def run(settings: Settings) -> Result:
    runs = settings.pick(quick=2, default=5, full=20)
    table = run_replicates(
        simulations.parameters, simulations.SYNTHETIC, runs, settings, label="the parameter study"
    )
    rows = summarise(table, ["T", "m"])
    frame = pd.DataFrame(rows)
    best = frame.loc[frame.groupby(["dataset", "d", "metric", "T"])["mean"].idxmin()]
    lines = [
        [*key, *(f"{row.mean:.4g}±{row.se:.1g} (m={row.m})" for row in group.itertuples())]
        for key, group in best.groupby(["dataset", "d", "metric"])
    ]
    header = ["type", "d", "", *(f"T={T}" for T in simulations.STUDY_ENSEMBLES)]
    title = f"The lowest point of each curve ± its standard error, over {runs} runs"
    return Result(
        name="parameters",
        summary={"rows": rows},
        measurements=table,
        plots={"parameters": plot(table)},
        text=f"{title}\n{text_table(header, lines, indent=1, gap=1)}",
    )


def plot(table: pd.DataFrame) -> Figure:
    figure, axes = subplots(4, 4, panel=(2.3, 1.9))
    for pair, ((dataset, d), rows) in zip(
        axes.reshape(-1, 2), table.groupby(["dataset", "d"]), strict=True
    ):
        for ax, (metric, largest) in zip(pair, _LARGEST_M.items(), strict=True):
            curves = rows[rows["m"] <= largest].groupby("T")
            for (T, curve), color, marker in zip(
                curves, ensemble_colors("AHTE", 3), "os^", strict=True
            ):
                values = curve.groupby("m")[metric]
                mean, style = values.mean(), {"color": color, "marker": marker, "markersize": 2.2}
                band(ax, mean.index, mean, 1.96 * values.sem(), label=f"$T={T}$", **style)
            ax.set(xlabel="$m$", ylabel=metric, title=f"Type {dataset}, $d={d}$")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def main(argv: Sequence[str] | None = None) -> int:
    return run_study("experiments.parameters", __doc__, run, argv)


if __name__ == "__main__":
    raise SystemExit(main())
