"""The oracle inequality in L1, for one histogram on a linear density."""

import functools
import math

import numpy as np

from hte.study.runner import Row
from hte.study.settings import Settings
from theory_checks.bounds import oracles
from theory_checks.bounds.inequality import TRIVIAL_L1
from theory_checks.bounds.oracles import Case, draw_shares
from theory_checks.claims.claim import Claim
from theory_checks.claims.estimator import draw_transforms
from theory_checks.paper import bounds
from theory_checks.paper.clipped import ClippedPartition
from theory_checks.paper.ramp import Ramp

_STATEMENT = "OracleInequalityL1"
_TITLE = "The L1 estimation error against its oracle inequality"
_RADIUS = 2.0  # the least that the proposition allows
_WIDEST = 0.4  # ten bins across the box
_EXACT_ORDER = 2  # of a quadrature that is exact for a linear density


def _cases(settings: Settings) -> dict[Case, int]:
    replicates = settings.pick(quick=6, default=20, full=80)
    return {case: replicates for d in (2, 1) for case in oracles.along_both_paths(d, _WIDEST)}


def _measure(case: Case, rng: np.random.Generator) -> Row:
    transform = draw_transforms(case.d, case.h, 1, rng, ratio=1.0)
    partition = ClippedPartition(transform, -_RADIUS, _RADIUS)
    masses = partition.masses(Ramp(case.d, _RADIUS), partition.cells(), _EXACT_ORDER)
    error = np.abs(draw_shares(masses, case.n, rng) - masses).sum()
    bound = bounds.l1_estimation(case.d, _RADIUS, case.n, case.h)

    # A count's mean deviation lies between its standard deviation and that over the root of its
    # kurtosis. And one point moves the error by at most 2 / n, so McDiarmid's inequality applies.
    variances = case.n * masses * (1 - masses)
    mean_at_most = np.sqrt(variances).sum() / case.n
    mean_at_least = (variances / np.sqrt(3 * variances + 1)).sum() / case.n

    def chance_of_moving(distance: float) -> float:
        return math.exp(-case.n * max(distance, 0) ** 2 / 2)

    return {
        "value": error,
        "bound": bound,
        "trivial": TRIVIAL_L1,
        "chance_at_least": 1 - chance_of_moving(mean_at_least - bound),
        "chance_at_most": chance_of_moving(bound - mean_at_most),
    }


CLAIM = Claim(
    name="oracle-l1",
    title=_TITLE,
    statements=[_STATEMENT],
    cases=_cases,
    measure=_measure,
    analyse=functools.partial(oracles.analyse_one_histogram, "oracle-l1", _STATEMENT),
    plot=functools.partial(oracles.plot, "$L_1$"),
    describe=functools.partial(oracles.describe, _TITLE),
)
