"""Write lesson.html: one offline page that teaches what a convergence rate is."""

import argparse
from collections.abc import Sequence

from figures.lesson import page
from hte.study.cli import Parser, run_command
from hte.study.preflight import after_preflight
from hte.study.settings import Settings


def _action(settings: Settings, _: argparse.Namespace) -> int:
    return after_preflight(settings, page.write, trees=False)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = Parser("figures.lesson", __doc__)
    return run_command(parser, _action, argv)


if __name__ == "__main__":
    raise SystemExit(main())
