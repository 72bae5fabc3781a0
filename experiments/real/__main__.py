"""Reproduce Table 2 on the UCI data or, with --file, compare the estimators on your own table."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from experiments.reading import read_table
from experiments.real import own_data, table2
from hte.study.cli import Parser, run_command
from hte.study.settings import InputError, Settings

_FILE_OPTIONS = ("columns", "delimiter", "decimal", "encoding")


def _action(settings: Settings, flags: argparse.Namespace) -> None:
    options = {name: value for name in _FILE_OPTIONS if (value := getattr(flags, name))}
    if flags.file is not None:
        result = own_data.run(settings, flags.file.name, read_table(flags.file, **options))
    elif options:
        raise InputError(f"--{next(iter(options))} needs --file")
    else:
        result = table2.run(settings, flags.data_dir)
    result.publish(settings)


def main(argv: Sequence[str] | None = None) -> int:
    parser = Parser("experiments.real", __doc__)
    table2.add_data_flag(parser)
    add = parser.add_argument_group("your own data").add_argument
    add("--file", type=Path, help="a table: delimited text, .xlsx or .npy")
    add(
        "--columns",
        nargs="+",
        metavar="NAME",
        help="names, or positions from 1 (default: all numeric)",
    )
    add(
        "--delimiter",
        choices=(",", ";", "|", "tab", "space"),
        metavar="D",
        help="',' ';' '|' tab or space",
    )
    add(
        "--decimal",
        choices=(".", ","),
        metavar="MARK",
        help="the decimal mark, if the file leaves it open",
    )
    add("--encoding", metavar="NAME", help="a code page such as cp1251")
    return run_command(parser, _action, argv)


if __name__ == "__main__":
    raise SystemExit(main())
