"""Table 1: ANLL and MAE of each estimator on the four synthetic types, beside the paper's."""

from collections.abc import Sequence

import pandas as pd

from experiments import simulations
from experiments.summaries import summarise
from experiments.tables import LEGEND, Table, advantage_plot, table_files
from hte.densities import ProductDensity
from hte.study.cli import run_study
from hte.study.result import Result
from hte.study.runner import run_replicates
from hte.study.settings import Settings


def measure(settings: Settings) -> pd.DataFrame:
    runs = settings.pick(quick=2, default=8, full=100)
    return run_replicates(
        simulations.comparison, simulations.SYNTHETIC, runs, settings, label="Table 1"
    )


def tabulate(measurements: pd.DataFrame) -> dict[str, Table]:
    rows = summarise(measurements, compare=True)
    entropy = {
        (c.dataset, c.d): ProductDensity(c.dataset, c.d).entropy for c in simulations.SYNTHETIC
    }
    anll = [{**r, "entropy": entropy[r["dataset"], r["d"]]} for r in rows if r["metric"] == "ANLL"]
    return {
        "anll": Table("Table 1: ANLL on synthetic data", anll),
        "mae": Table("Table 1: MAE on synthetic data", [r for r in rows if r["metric"] == "MAE"]),
    }


def floor_table(measurements: pd.DataFrame) -> Table:
    """The kernel estimate's ANLL again, with the larger floor that explains the paper's column."""
    kernel = measurements[measurements["method"] == "KDE"]
    rows = summarise(kernel.drop(columns="MAE").assign(ANLL=kernel["floored"]), compare=True)
    return Table(f"KDE with {simulations.IMPLIED_FLOOR:g} added to each density", rows)


def run(settings: Settings) -> Result:
    measurements = measure(settings)
    tables = list(tabulate(measurements).values())
    remark = (
        "No density's expected ANLL is below the entropy. docs/reproducing.md discusses the gaps."
    )
    return Result(
        name="synthetic",
        summary={"rows": [row for table in tables for row in table.rows]},
        measurements=measurements,
        plots={"synthetic": advantage_plot(measurements, "Synthetic data")},
        text="\n\n".join(
            [
                *(table.text() for table in tables),
                floor_table(measurements).text(),
                f"{LEGEND}\n{remark}",
            ]
        ),
        files=table_files("table1", tables),
    )


def main(argv: Sequence[str] | None = None) -> int:
    return run_study("experiments.synthetic", __doc__, run, argv)


if __name__ == "__main__":
    raise SystemExit(main())
