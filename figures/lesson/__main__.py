"""Write lesson.html: one offline page that teaches what a convergence rate is."""

from collections.abc import Sequence

from figures.lesson import page
from hte.study.cli import Parser, run_command


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = Parser("figures.lesson", __doc__)
    return run_command(parser, lambda settings, _: page.write(settings), argv)


if __name__ == "__main__":
    raise SystemExit(main())
