"""Count packings and nets of cells and unions of cells, and test the paper's covering lemma."""

import math
from collections.abc import Sequence

from hte.study.cli import run_study
from hte.study.runner import run_replicates
from hte.study.settings import Settings
from hte.study.text import text_table
from theory_checks.claims.formatting import section, with_error
from theory_checks.claims.outcome import Outcome
from theory_checks.covering import analysis, plots
from theory_checks.covering.measure import Case, measure
from theory_checks.verdicts import Check

INTRODUCTION = """\
The exponent is the slope of log(sets in an eps-net) against log(1 / eps). It
describes a random sample of the class, and is fitted only where doubling the
sample changes little. K is the constant that the paper's bound needs to reach
our packings, which bound the true covering number from below."""
_WIDTHS = {"cells": (0.5, 1.0), "unions": (2.0, 4.0)}


def run(settings: Settings) -> Outcome:
    dims = settings.pick(quick=(1, 2), default=(1, 2, 3), full=(1, 2, 3))
    sets, replicates = settings.pick(quick=(2**11, 3), default=(2**14, 4), full=(2**15, 8))
    cases = [
        Case(kind, d, Q, h, sets)
        for kind, widths in _WIDTHS.items()
        for d in dims
        for Q in ("uniform", "skewed")
        for h in widths
    ]
    known = {"fixed-length intervals": 1} | {kind: d for kind, (d, _) in analysis.KNOWN.items()}
    cases += [Case(kind, d, "uniform", 1.0, sets) for kind, d in known.items()]
    table = run_replicates(measure, cases, replicates, settings, label="covering numbers")

    is_known = table["kind"].isin(known)
    groups = table[~is_known].groupby(["kind", "d", "Q", "h"], sort=False)
    checks = [analysis.lemma_check(rows, *key) for key, rows in groups]
    validation = analysis.known_checks(table[is_known])
    figures = {kind: plots.lemma(table[table["kind"] == kind], kind) for kind in _WIDTHS}
    return Outcome(
        name="covering",
        checks=checks + validation,
        measurements=table,
        plots={**figures, "known": plots.known(table[is_known])},
        text="\n\n".join(
            [INTRODUCTION, _describe(checks), section("Classes with known answers", validation)]
        ),
    )


def _describe(checks: Sequence[Check]) -> str:
    rows = [
        [
            *check.case.values(),
            "saturated" if math.isnan(check.measured) else with_error(check, 2),
            check.details["parameters"],
            f"{check.expected:.0f}",
            f"{check.details['log10_K_needed']:.1f}",
            check.verdict,
        ]
        for check in checks
    ]
    header = ["class", "d", "Q", "h", "exponent", "params", "paper", "log10 K", "verdict"]
    return text_table(header, rows, indent=1)


def main(argv: Sequence[str] | None = None) -> int:
    return run_study("theory_checks.covering", __doc__, run, argv)


if __name__ == "__main__":
    raise SystemExit(main())
