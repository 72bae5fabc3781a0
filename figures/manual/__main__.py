"""Regenerate every measured table and picture in the README and the manual of this checkout."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from figures.manual.blocks import blocks, pages
from figures.manual.renew import renew
from hte.study.cli import Parser, run_command
from hte.study.settings import InputError, Settings


def _action(settings: Settings, flags: argparse.Namespace) -> int:
    if settings.preset != "default" or settings.seed != 0:
        raise InputError("each page names its own preset and seed; leave those flags out")
    found = [block for page in pages(Path()) for block in blocks(page)]
    commands = {block.command for block in found}
    for command in flags.only or ():
        if command not in commands:
            raise InputError(f"no page uses {command!r}; choose from {sorted(commands)}")
    wanted = flags.only or commands
    return renew([block for block in found if block.command in wanted], settings)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = Parser("figures.manual", __doc__)
    parser.add_argument(
        "--only", nargs="+", metavar="COMMAND", help="only these commands, as the pages write them"
    )
    return run_command(parser, _action, argv)


if __name__ == "__main__":
    raise SystemExit(main())
