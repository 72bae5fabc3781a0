"""Regenerate the paper's four figures and two tables, reusing any cached measurements."""

import argparse
from collections.abc import Callable, Mapping, Sequence

import pandas as pd
from matplotlib.figure import Figure

from experiments import parameters, synthetic, toy
from experiments.real import table2
from experiments.real.datasets import DataUnavailable
from experiments.tables import Table, table_files
from figures import transforms, vc
from hte.study.cli import Parser, run_command
from hte.study.files import require_writable, write_atomically, write_csv, write_summary
from hte.study.plots import save_figure
from hte.study.result import Result
from hte.study.settings import InputError, Settings


def _drawing(name: str, figure: Figure) -> Result:
    return Result(name=name, measurements=pd.DataFrame(), plots={name: figure}, text="")


def _table(
    name: str, measurements: pd.DataFrame, tabulate: Callable[[pd.DataFrame], Mapping[str, Table]]
) -> Result:
    tables = tabulate(measurements)
    return Result(
        name=name,
        measurements=measurements,
        plots={f"{name}-{part}": table.picture() for part, table in tables.items()},
        text="",
        files=table_files(name, list(tables.values())),
        summary={
            "rows": [{"part": part, **row} for part, table in tables.items() for row in table.rows]
        },
    )


MAKERS: dict[str, Callable[[Settings, argparse.Namespace], Result]] = {
    "transforms": lambda settings, _: _drawing("transforms", transforms.draw(settings.seed)),
    "toy": lambda settings, _: toy.run(settings),
    "parameters": lambda settings, _: parameters.run(settings),
    "vc": lambda settings, _: _drawing("vc", vc.draw()),
    "table1": lambda settings, _: _table("table1", synthetic.measure(settings), synthetic.tabulate),
    "table2": lambda settings, flags: _table(
        "table2", table2.measure(settings, flags.data_dir), table2.tabulate
    ),
}


def _action(settings: Settings, flags: argparse.Namespace) -> None:
    if unknown := [name for name in flags.names if name not in MAKERS]:
        raise InputError(f"there is no {unknown[0]!r}; choose from {', '.join(MAKERS)}")
    folder, results = require_writable(settings.out / "figures"), list[Result]()
    for name in dict.fromkeys(flags.names or MAKERS):
        try:
            result = MAKERS[name](settings, flags)
        except DataUnavailable as error:
            if set(flags.names) == {name}:
                raise
            print(f"{name:<11} skipped: {error}")
            continue
        for stem, figure in result.plots.items():
            save_figure(figure, folder, stem, journal=True)
        for file, content in result.files.items():
            write_atomically(folder / file, content)
        written = [*(f"{stem}.{{pdf,png}}" for stem in result.plots), *result.files]
        print(f"{name:<11} {', '.join(written)}")
        results.append(result)
    measurements = pd.concat(r.measurements.convert_dtypes().assign(figure=r.name) for r in results)
    write_csv(folder / "measurements.csv", measurements)
    rows = [{"figure": r.name, **row} for r in results for row in r.summary.get("rows", ())]
    write_summary(folder, settings, rows=rows)
    print(f"\nAll in {folder}")


def main(argv: Sequence[str] | None = None) -> int:
    parser = Parser("figures", __doc__)
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"any of {', '.join(MAKERS)} (default: all)"
    )
    table2.add_data_flag(parser)
    return run_command(parser, _action, argv)


if __name__ == "__main__":
    raise SystemExit(main())
