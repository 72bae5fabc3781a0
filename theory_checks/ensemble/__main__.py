"""Why an ensemble reaches a rate that no single histogram can."""

from collections.abc import Sequence

from hte.study.cli import run_study
from hte.study.settings import Settings
from theory_checks.claims.outcome import Outcome
from theory_checks.claims.parts import assemble
from theory_checks.ensemble import ensemble_size, growth, lower_bound, slope_gap

INTRODUCTION = """\
Averaging cancels a histogram's first-order bias. Slopes are of log L2 error
against log n, at each estimator's best bandwidth; ± is a 95% interval."""


def run(settings: Settings) -> Outcome:
    modules = (slope_gap, lower_bound, ensemble_size, growth)
    return assemble("ensemble", INTRODUCTION, [module.run(settings) for module in modules])


def main(argv: Sequence[str] | None = None) -> int:
    return run_study("theory_checks.ensemble", __doc__, run, argv)


if __name__ == "__main__":
    raise SystemExit(main())
