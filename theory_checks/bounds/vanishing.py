"""The claim that an error tends to 0: its verdict, and densities to try it on."""

from typing import Literal, Unpack

import pandas as pd
from scipy import stats

from hte.densities import ProductDensity
from theory_checks.slopes import fit_slope
from theory_checks.verdicts import Check, Subject, at_most, judge

Irregularity = Literal["discontinuous", "unbounded", "heavy-tailed"]

#: The radius of the controls, which keep their box fixed. It is the least that the proofs allow.
FIXED_RADIUS = 2.0
#: An error that still falls at least this steeply at the end of the range has not met a floor.
_STALLED = -0.05
_LAST_SIZES = 3  # the fewest that give a slope; earlier ones would hide a floor
_MARGINALS = {"discontinuous": "I", "unbounded": "arcsine", "heavy-tailed": "cauchy"}


def irregular_density(kind: Irregularity, d: int) -> ProductDensity:
    """A density of this ``kind`` in ``d`` dimensions. No rate theorem covers the first two."""
    return ProductDensity(_MARGINALS[kind], d)


def cauchy_mass_outside(d: int, r: float) -> float:
    """P(B_r^c) for the heavy-tailed density in ``d`` dimensions."""
    return float(1 - (1 - 2 * stats.cauchy.sf(r)) ** d)


def vanishing_check(sizes: pd.Series, errors: pd.Series, **subject: Unpack[Subject]) -> Check:
    """Judge whether an error is still falling at the largest sizes.

    Parameters
    ----------
    sizes, errors : Series
        An entry for each replicate.
    **subject
        What the check is about.

    Returns
    -------
    Check
    """
    last = sizes.isin(sizes.drop_duplicates().nlargest(_LAST_SIZES))
    fit = fit_slope(sizes[last], errors[last])
    final = fit.table.iloc[-1]
    return judge(
        at_most,
        fit.estimate,
        _STALLED,
        0.0,
        replicates=fit.replicates,
        quantity="error's final slope",
        details={"final_error": final["error"], "final_standard_error": final["standard_error"]},
        **subject,
    )
