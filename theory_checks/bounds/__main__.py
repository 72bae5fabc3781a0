"""Test universal consistency, the error bounds and the lemmas about cells."""

from collections.abc import Sequence

from hte.study.cli import run_study
from hte.study.settings import Settings
from theory_checks.bounds import approximation, cell_lemmas, consistency, oracle, variance_floor
from theory_checks.claims.outcome import Outcome
from theory_checks.claims.parts import assemble

INTRODUCTION = """\
Cells are clipped to the box B_r, as in the paper, unless a row says otherwise.
± and [ , ] are 95% intervals; slack is the bound over the measured error."""


def run(settings: Settings) -> Outcome:
    modules = (consistency, approximation, oracle, variance_floor, cell_lemmas)
    return assemble("bounds", INTRODUCTION, [module.run(settings) for module in modules])


def main(argv: Sequence[str] | None = None) -> int:
    return run_study("theory_checks.bounds", __doc__, run, argv)


if __name__ == "__main__":
    raise SystemExit(main())
