"""Section 5.2: MAE against n for ensembles of 1, 2, 5 and 20 histograms, on Beta(3, 10)^2."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from experiments import simulations
from experiments.summaries import summarise
from hte.study.cli import run_study
from hte.study.plots import COLORS, band, ensemble_colors, subplots
from hte.study.result import Result
from hte.study.runner import run_replicates
from hte.study.settings import Settings
from hte.study.text import text_table

SIZES = (10, 20, 50, 100, 150, 200, 300, 400, 500, 600, 800, 1000)


def run(settings: Settings) -> Result:
    cases = [simulations.Case("beta", 2, n, tests=1000) for n in SIZES]
    runs = settings.pick(quick=5, default=30, full=50)
    table = run_replicates(simulations.toy, cases, runs, settings, label="the toy example")
    rows = summarise(table, ["n", "T"])
    lines = [[n, *(f"{r['mean']:.3f}±{r['se']:.3f}" for r in rows if r["n"] == n)] for n in SIZES]
    header = ["n", *(f"T={T}" for T in simulations.TOY_ENSEMBLES)]
    return Result(
        name="toy",
        summary={"rows": rows},
        measurements=table,
        plots={"toy": plot(table)},
        text=f"MAE ± its standard error, over {runs} runs\n{text_table(header, lines)}",
    )


def plot(table: pd.DataFrame) -> Figure:
    figure, ((ax,),) = subplots(panel=(5.0, 3.3))
    colors = [COLORS["single"], *ensemble_colors("NHTE", 3)]
    for (T, rows), color, marker in zip(table.groupby("T"), colors, "os^D", strict=True):
        error = rows.groupby("n")["MAE"]
        band(
            ax,
            SIZES,
            error.mean(),
            1.96 * error.sem(),
            color=color,
            marker=marker,
            label=f"$T={T}$",
        )
    ax.set(
        xlabel="training points $n$",
        ylabel="MAE",
        title=r"$\mathrm{Beta}(3,10)^2$, with 95% intervals",
    )
    ax.legend()
    return figure


def main(argv: Sequence[str] | None = None) -> int:
    return run_study("experiments.toy", __doc__, run, argv)


if __name__ == "__main__":
    raise SystemExit(main())
