"""From the largest verified shattered set to verdicts."""

import pandas as pd

from theory_checks.vc.family import Family
from theory_checks.verdicts import Check, at_most, equal_to


def _check(family: Family, shattered: int, upper: int, limit: int, **fields: object) -> Check:
    """Sizes are converted to the paper's convention: the fewest points that are never shattered."""
    interval = (shattered + 1.0, upper + 1.0)
    values: dict = {
        "claim": f"vc-{family.kind}",
        "paper_label": family.paper_label,
        "reading": "as stated",
        "method": "certificate",
        "case": {"d": family.d, "class": family.name},
        "quantity": "VC index (most points shattered, plus 1)",
        "verdict": at_most(interval, limit + 1),
        "plot": "growth",
        **fields,
    }
    return Check(expected=limit + 1.0, measured=interval[0], interval=interval, **values)


def lemma_checks(family: Family, rows: pd.DataFrame, shattered: int) -> list[Check]:
    """The paper's bound, and the one that counting parameters gives.

    The interval runs from the verified certificate to the best proof that no more can be
    shattered: an exhaustive count, or else the counting bound.
    """
    settled = rows[(rows["count_is"] == "growth function") & (rows["traces"] < 2 ** rows["k"])]
    upper = int(min([family.proved, *(settled["k"] - 1)]))
    note = ""
    if shattered <= family.claimed < upper:
        note = f"a shattered set of {family.claimed + 1} points would refute it; none was found"
    plot = {"cell": "six-points-cells", "oblique": "six-points-splits"}.get(family.kind, "growth")
    pictured = family.d == 2 and family.ratio == "1" and family.splits < 3
    stated = _check(
        family, shattered, upper, family.claimed, note=note, plot=plot if pictured else "growth"
    )
    within = all(
        count <= family.trace_bound(k) for k, count in zip(rows["k"], rows["traces"], strict=True)
    )
    verdict = "supported" if within else "refuted"
    return [
        stated,
        _check(family, shattered, shattered, family.proved, reading="repaired", verdict=verdict),
    ]


def known_answer(name: str, family: Family, dimension: int, shattered: int) -> Check:
    """The search must reach a known dimension, and fail one point beyond it."""
    verdict = equal_to((shattered, shattered), dimension, 0)
    fields = {"claim": "vc-known-answer", "paper_label": None, "case": {"class": name}}
    return _check(family, shattered, shattered, dimension, verdict=verdict, **fields)
