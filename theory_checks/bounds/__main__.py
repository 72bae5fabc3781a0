"""Test universal consistency, the error bounds and the lemmas about cells."""

from collections.abc import Sequence

from theory_checks.claims.study import run_study


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command on ``argv``, or on the command line, and return its exit status."""
    return run_study("bounds", __doc__, argv)


if __name__ == "__main__":
    raise SystemExit(main())
