"""The covering lemma, and the same counts for classes with known answers."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from hte.study.settings import Settings
from theory_checks.claims.claim import Claim
from theory_checks.covering import analysis, plots
from theory_checks.covering.measure import Case, measure
from theory_checks.verdicts import Check

_WIDTHS = {"cells": (0.5, 1.0), "unions": (2.0, 4.0)}


def _cases(settings: Settings) -> dict[Case, int]:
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
    return dict.fromkeys(cases, replicates)


def _analyse(table: pd.DataFrame) -> list[Check]:
    of_the_paper = table["kind"].isin(_WIDTHS)
    groups = table[of_the_paper].groupby(["kind", "d", "Q", "h"], sort=False)
    checks = [analysis.lemma_check(rows, *key) for key, rows in groups]
    return checks + analysis.known_checks(table[~of_the_paper])


def _plot(table: pd.DataFrame, checks: Sequence[Check]) -> dict[str, Figure]:
    figures = {kind: plots.lemma(table[table["kind"] == kind], kind) for kind in _WIDTHS}
    return {**figures, "known": plots.known(table[~table["kind"].isin(_WIDTHS)])}


CLAIM = Claim(
    name="covering",
    title="Exponents of covering numbers",
    statements=["ScriptBhCoveringNumber"],
    cases=_cases,
    measure=measure,
    analyse=_analyse,
    plot=_plot,
)
