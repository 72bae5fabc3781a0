"""Table 2: ANLL on the UCI data, by the paper's protocol and again without duplicate rows."""

import os
from pathlib import Path

import numpy as np
import pandas as pd

from experiments.real import datasets
from experiments.real.measure import Case, reduced
from experiments.summaries import summarise
from experiments.tables import LEGEND, Table, advantage_plot, table_files
from hte.study.cli import Parser
from hte.study.result import Result
from hte.study.runner import run_replicates
from hte.study.settings import Settings


def add_data_flag(parser: Parser) -> None:
    parser.add_argument(
        "--data-dir",
        type=Path,
        metavar="DIR",
        default=os.environ.get("HTE_DATA_DIR") or None,
        help="local copies of the UCI files (default: $HTE_DATA_DIR, else download them once)",
    )


def measure(settings: Settings, data_dir: Path | None) -> pd.DataFrame:
    folder, source = (data_dir, None) if data_dir else (settings.out / "data", datasets.UCI)
    cases: dict[str, list[Case]] = {"kept": [], "removed": []}
    for dataset in datasets.DATASETS:
        values = datasets.without_correlated(datasets.load(dataset, folder, source))
        distinct = values[np.sort(np.unique(values, axis=0, return_index=True)[1])]
        dims = dataset.dims[:1] if settings.preset == "quick" else dataset.dims
        cases["kept"] += [Case.of(dataset.name, d, values) for d in dims]
        cases["removed"] += [Case.of(dataset.name, d, distinct) for d in dims]
    runs = settings.pick(quick=2, default=3, full=20)
    # A data set without duplicates is one case under both protocols, and is measured once.
    table = run_replicates(
        reduced, cases["kept"] + cases["removed"], runs, settings, label="Table 2"
    )
    return pd.concat(
        table[table["digest"].isin({case.digest for case in chosen})].assign(duplicates=protocol)
        for protocol, chosen in cases.items()
    ).drop(columns="digest")


def tabulate(measurements: pd.DataFrame) -> dict[str, Table]:
    order = {dataset.name: place for place, dataset in enumerate(datasets.DATASETS)}
    ordered = measurements.sort_values("dataset", key=lambda names: names.map(order), kind="stable")
    kept, removed = (ordered[ordered["duplicates"] == protocol] for protocol in ("kept", "removed"))
    return {
        "anll": Table("Table 2: ANLL on real data", summarise(kept, compare=True)),
        "without-duplicates": Table("Table 2 without duplicate rows", summarise(removed)),
    }


def run(settings: Settings, data_dir: Path | None) -> Result:
    measurements = measure(settings, data_dir)
    tables = kept, removed = list(tabulate(measurements).values())
    distinct = measurements[measurements["duplicates"] == "removed"]
    return Result(
        name="real",
        summary={"rows": kept.rows, "rows_without_duplicates": removed.rows},
        measurements=measurements,
        plots={"real": advantage_plot(distinct, "Real data, without duplicate rows")},
        text="\n\n".join([kept.text(), removed.text(), LEGEND]),
        files=table_files("table2", tables),
    )
