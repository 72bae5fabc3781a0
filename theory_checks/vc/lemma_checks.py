"""From the largest verified shattered set to verdicts on the two lemmas.

Sizes are converted to the paper's convention: the fewest points that are never shattered.
"""

from dataclasses import replace

import pandas as pd

from theory_checks.vc.family import Family
from theory_checks.vc.search import Count
from theory_checks.verdicts import Check, at_most, judge, vacuous

INDEX = "VC index (most points shattered, plus 1)"


def as_stated(family: Family, shattered: int, at_most_shattered: int, largest: int) -> Check:
    """Judge the paper's bound for one family.

    Parameters
    ----------
    family : Family
    shattered : int
        The size of a verified shattered set.
    at_most_shattered : int
        What a proof allows.
    largest : int
        The largest set that was tried.

    Returns
    -------
    Check
        Its interval runs from the certificate to the proof.
    """
    enough = f"a shattered set of {family.claimed + 1} points"
    check = judge(
        at_most,
        (shattered + 1.0, (shattered + 1.0, at_most_shattered + 1.0)),
        family.claimed + 1.0,
        0.0,
        claim=_part(family),
        paper_label=family.paper_label,
        method="certificate",
        case={"d": family.d, "class": family.name},
        quantity=INDEX,
        refuted_by=enough,
    )
    if largest <= family.claimed and check.verdict == "supported":
        return vacuous(check, f"no search could find {enough}; it rests on the counting proof")
    if check.verdict == "inconclusive":
        return replace(check, note=f"{enough} would refute it; none was found")
    return check


def most_shattered(family: Family, counts: pd.DataFrame) -> int:
    """The best proof for a ``family``: an exhaustive one among its ``counts``, or by counting."""
    exhaustive = counts[counts["count_is"] == Count.GROWTH_FUNCTION]
    never_shattered = exhaustive["k"][exhaustive["traces"] < 2 ** exhaustive["k"]]
    return int(min([family.proved, *(never_shattered - 1)]))


def repaired(family: Family, counts: pd.DataFrame) -> Check:
    """Judge our own bound on the number of labellings.

    Parameters
    ----------
    family : Family
    counts : DataFrame
        The most ``traces`` found for each ``k``.

    Returns
    -------
    Check
        Vacuous unless the bound is below 2^k for some k that was tried.
    """
    allowed = counts["k"].map(lambda k: float(family.trace_bound(k)))
    bites = allowed < 2.0 ** counts["k"]
    ratios = counts["traces"] / allowed
    worst = float(ratios[bites].max() if bites.any() else ratios.iloc[-1])
    check = judge(
        at_most,
        (worst, (worst, worst)),
        1.0,
        0.0,
        claim=_part(family),
        paper_label=family.paper_label,
        reading="repaired",
        case={"d": family.d, "class": family.name},
        quantity="labellings found / our bound",
        details={"proved_at_most": family.proved},
        refuted_by="a point set with more labellings than the bound",
    )
    if not bites.any():
        why = (
            f"the bound is above 2^k until k = {family.proved + 1}; it rests on the counting proof"
        )
        return vacuous(check, why)
    return check


def _part(family: Family) -> str:
    """The lemmas hold on the line, so what is found there must not vouch for the rest."""
    return f"vc-{family.kind}-on-the-line" if family.d == 1 else f"vc-{family.kind}"
