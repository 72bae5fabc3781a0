"""Count labellings, search for shattered sets, and test the paper's two VC lemmas."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hte.study.cli import Parser, run_command
from hte.study.runner import run_replicates
from hte.study.settings import Settings
from hte.study.text import text_table
from theory_checks.claims.outcome import Outcome
from theory_checks.vc import analysis, plots
from theory_checks.vc.family import Family
from theory_checks.vc.plan import KNOWN, PLANS
from theory_checks.vc.search import certificate, search
from theory_checks.vc.verify import InvalidCertificate, verify
from theory_checks.verdicts import Check

INTRODUCTION = """\
A class shatters a point set if it can give the points every labelling. Each set
found here has a certificate, re-checked in exact arithmetic. The columns count
points; the paper's "VC" is one more. "Proved" is our upper bound."""


def run(settings: Settings) -> Outcome:
    effort, chains = settings.pick(quick=(0.1, 1), default=(1.0, 2), full=(4.0, 4))
    plans = [plan for plan in PLANS if settings.preset != "quick" or plan.family.d < 3]
    cases = [case for plan in plans for case in plan.cases(effort)]
    cases += [case for _, plan in KNOWN.values() for case in plan.cases(1.0)]
    table = run_replicates(
        search, cases, lambda case: 1 if case.exhaustive else chains, settings, label="shattering"
    )
    best = {
        family: rows.loc[rows.groupby("k")["traces"].idxmax()]
        for family, rows in table.groupby("family", sort=False)
    }
    certificates = {family: _certify(family, rows) for family, rows in best.items()}
    shattered = {family: verify(found) for family, found in certificates.items()}

    families = [plan.family for plan in plans]
    checks = [c for f in families for c in analysis.lemma_checks(f, best[f], shattered[f])]
    known = [
        analysis.known_answer(name, plan.family, dimension, shattered[plan.family])
        for name, (dimension, plan) in KNOWN.items()
    ]
    figures = {"growth": plots.growth({family: best[family] for family in families}, shattered)}
    started = table[table["start"].map(bool)]  # these sets are well spread, and so legible
    for name, family, title in (
        ("six-points-cells", Family("cell", 2), "Unit cells"),
        ("six-points-splits", Family("oblique", 2, splits=2), "Two oblique splits"),
    ):
        figures[name] = plots.labellings(
            _certify(family, started[started["family"] == family]), title
        )
    table.insert(0, "d", [family.d for family in table["family"]])
    return Outcome(
        name="vc",
        checks=checks + known,
        measurements=table.assign(
            family=[f.name for f in table["family"]], start=table["start"].map(bool)
        ),
        plots=figures,
        text=_describe(checks, known),
        files={_file_name(f): json.dumps(certificates[f]) + "\n" for f in families},
    )


def _certify(family: Family, rows: pd.DataFrame) -> dict[str, Any]:
    """A certificate for the largest shattered set."""
    shattered = rows[(rows["traces"] == 2 ** rows["k"])]
    return certificate(family, np.array(shattered["points"].iloc[-1]))


def _file_name(family: Family) -> str:
    return f"certificates/{re.sub(r'[^a-z0-9.]+', '-', family.name)}-d{family.d}.json"


def _describe(checks: Sequence[Check], known: Sequence[Check]) -> str:
    rows = [
        [
            c.case["class"],
            c.case["d"],
            *(f"{x - 1:.0f}" for x in (c.expected, *c.interval)),
            c.verdict,
        ]
        for c in checks
        if c.reading == "as stated"
    ]
    repaired = [c.verdict for c in checks if c.reading == "repaired"]
    answers = [
        [c.case["class"], f"{c.expected - 1:.0f}", f"{c.measured - 1:.0f}", c.verdict]
        for c in known
    ]
    return "\n\n".join(
        [
            INTRODUCTION,
            text_table(["class", "d", "paper", "found", "proved", "verdict"], rows),
            "Inconclusive: no set beyond the paper's bound was found, nor a proof of it.\n"
            f"Our bounds hold for {repaired.count('supported')} of {len(repaired)} classes.",
            "The search on classes with known answers\n"
            + text_table(["class", "known", "found", "verdict"], answers),
        ]
    )


def main(argv: Sequence[str] | None = None) -> int:
    parser = Parser("theory_checks.vc", __doc__)
    parser.add_argument(
        "--verify", type=Path, metavar="FILE", help="only check a saved certificate"
    )
    path = parser.parse_args(argv).verify
    if path is None:
        return run_command(parser, lambda settings, _: run(settings).publish(settings), argv)
    try:
        found = json.loads(path.read_bytes())
        size = verify(found)
    except InvalidCertificate as error:
        parser.error(f"{path}: {error}")
    except (OSError, ValueError, RecursionError) as error:
        parser.error(f"cannot read {path} as a certificate: {error}")
    family = ", ".join(f"{name}={value}" for name, value in found["family"].items())
    print(f"Valid: all {2**size} labellings of {size} points have a witness ({family}).")
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
