"""The two VC lemmas, by a search for shattered sets."""

import functools
import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hte.study.runner import Row
from hte.study.settings import Settings
from hte.study.text import text_table
from theory_checks.claims.claim import Claim
from theory_checks.vc import analysis, plots
from theory_checks.vc.family import Family
from theory_checks.vc.plan import KNOWN, PLANS
from theory_checks.vc.search import Case, Points, certificate, search
from theory_checks.vc.verify import verify
from theory_checks.verdicts import Check


def _cases(settings: Settings) -> dict[Case, int]:
    effort, chains = settings.pick(quick=(0.1, 1), default=(1.0, 2), full=(4.0, 4))
    plans = [plan for plan in PLANS if settings.preset != "quick" or plan.family.d < 3]
    cases = [case for plan in plans for case in plan.cases(effort)]
    cases += [case for _, plan in KNOWN.values() for case in plan.cases(1.0)]
    return {case: 1 if case.exhaustive else chains for case in cases}


def measure(case: Case, rng: np.random.Generator) -> Row:
    found = search(case, rng)
    return {"family": case.family.name, "d": case.family.d, "start": bool(case.start), **found}


def _best(table: pd.DataFrame) -> dict[Family, pd.DataFrame]:
    families = table["case"].map(lambda case: case.family)
    return {
        family: rows.loc[rows.groupby("k")["traces"].idxmax()]
        for family, rows in table.groupby(families, sort=False)
    }


def _of_the_paper(table: pd.DataFrame) -> dict[Family, pd.DataFrame]:
    known = {plan.family for _, plan in KNOWN.values()}
    return {family: rows for family, rows in _best(table).items() if family not in known}


def _certify(family: Family, rows: pd.DataFrame) -> tuple[dict[str, Any], int]:
    shattered = rows[rows["traces"] == 2 ** rows["k"]]
    return _verified(family, tuple(map(tuple, shattered["points"].iloc[-1])))


@functools.cache
def _verified(family: Family, points: Points) -> tuple[dict[str, Any], int]:
    found = certificate(family, np.array(points))
    return found, verify(found)


def _analyse(table: pd.DataFrame) -> list[Check]:
    best = _best(table)
    checks = [
        check
        for family, rows in _of_the_paper(table).items()
        for check in analysis.lemma_checks(family, rows, _certify(family, rows)[1])
    ]
    for name, (dimension, plan) in KNOWN.items():
        _, shattered = _certify(plan.family, best[plan.family])
        checks.append(analysis.known_answer(name, plan.family, dimension, shattered))
    return checks


def _plot(table: pd.DataFrame, checks: Sequence[Check]) -> dict[str, Figure]:
    best = _of_the_paper(table)
    shattered = {family: _certify(family, rows)[1] for family, rows in best.items()}
    figures = {"growth": plots.growth(best, shattered)}
    started = _best(table[table["start"]])  # these sets are well spread, and so legible
    for name, family, title in (
        ("six-points-cells", Family("cell", 2), "Unit cells"),
        ("six-points-splits", Family("oblique", 2, splits=2), "Two oblique splits"),
    ):
        figures[name] = plots.labellings(_certify(family, started[family])[0], title)
    return figures


def _files(table: pd.DataFrame) -> dict[str, str]:
    return {
        _file_name(family): json.dumps(_certify(family, rows)[0]) + "\n"
        for family, rows in _of_the_paper(table).items()
    }


def _file_name(family: Family) -> str:
    return f"certificates/{re.sub(r'[^a-z0-9.]+', '-', family.name)}-d{family.d}.json"


def _describe(all_checks: Sequence[Check]) -> str:
    checks = [check for check in all_checks if check.paper_label]
    known = [check for check in all_checks if not check.paper_label]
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
            text_table(["class", "d", "paper", "found", "proved", "verdict"], rows),
            "Inconclusive: no set beyond the paper's bound was found, nor a proof of it.\n"
            f"Our bounds hold for {repaired.count('supported')} of {len(repaired)} classes.",
            "The search on classes with known answers\n"
            + text_table(["class", "known", "found", "verdict"], answers),
        ]
    )


CLAIM = Claim(
    name="shattering",
    title="Shattered sets",
    statements=["VCindex", "VCindexPre"],
    cases=_cases,
    measure=measure,
    analyse=_analyse,
    plot=_plot,
    describe=_describe,
    files=_files,
)
