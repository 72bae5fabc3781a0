"""Split the error into its parts, and test the approximation bounds of section 4.2."""

from collections.abc import Sequence

from hte.study.cli import run_study
from hte.study.settings import Settings
from theory_checks.bias_variance import decomposition, exponents, lower_bound, upper_bound
from theory_checks.claims.outcome import Outcome
from theory_checks.claims.parts import assemble

INTRODUCTION = """\
The population histogram is computed from exact cell integrals, not from a
sample. ± is a 95% interval over the random transforms."""


def run(settings: Settings) -> Outcome:
    modules = (exponents, decomposition, upper_bound, lower_bound)
    return assemble("bias_variance", INTRODUCTION, [module.run(settings) for module in modules])


def main(argv: Sequence[str] | None = None) -> int:
    return run_study("theory_checks.bias_variance", __doc__, run, argv)


if __name__ == "__main__":
    raise SystemExit(main())
