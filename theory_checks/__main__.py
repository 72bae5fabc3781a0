"""Run every check, print a verdict on each statement of the paper, and write the report."""

from collections.abc import Sequence
from dataclasses import asdict

from hte.study.cli import Parser, run_command
from hte.study.files import write_atomically, write_summary
from hte.study.settings import Settings
from theory_checks.bias_variance.__main__ import run as bias_variance
from theory_checks.bounds.__main__ import run as bounds
from theory_checks.covering.__main__ import run as covering
from theory_checks.ensemble.__main__ import run as ensemble
from theory_checks.ledger import report
from theory_checks.ledger.entries import describe, ledger
from theory_checks.rates.study import run as rates
from theory_checks.vc.__main__ import run as vc


def run(settings: Settings) -> None:
    outcomes = []
    for study in (rates, ensemble, bias_variance, bounds, vc, covering):
        outcomes.append(study(settings))
        outcomes[-1].save(settings)
    entries = ledger(outcomes)
    write_summary(
        settings.out,
        settings,
        checks=[asdict(check) for outcome in outcomes for check in outcome.checks],
        ledger=[
            {
                "paper_label": e.label,
                "kind": e.kind,
                "name": e.name,
                "as_stated": e.as_stated,
                "repaired": e.repaired,
            }
            for e in entries
        ],
    )
    write_atomically(settings.out / "report.html", report.render(entries, outcomes, settings))
    print(f"{describe(entries, outcomes)}\n\nThe evidence: {settings.out / 'report.html'}")


def main(argv: Sequence[str] | None = None) -> int:
    return run_command(Parser("theory_checks", __doc__), lambda settings, _: run(settings), argv)


if __name__ == "__main__":
    raise SystemExit(main())
