"""The oracle inequality in the sup norm, for an ensemble on a linear density.

The members' cells overlap, so counts are drawn on a finer lattice, and the real estimator is fitted
to those. An ensemble strays no further than its worst member, which bounds the chance of a
violation.
"""

import functools

import numpy as np
import pandas as pd
from scipy import stats

from hte.arrays import Array
from hte.study.runner import Row
from hte.study.settings import Settings
from theory_checks.bounds import oracles
from theory_checks.bounds.inequality import holds_with_probability
from theory_checks.bounds.oracle_sup import INTERIOR, WIDEST, bound
from theory_checks.bounds.oracles import Case, chance_of_straying, draw_shares
from theory_checks.claims.claim import Claim
from theory_checks.claims.estimator import fitted
from theory_checks.claims.tables import by_case
from theory_checks.paper.ramp import Ramp
from theory_checks.verdicts import Check

_STATEMENT = "OracleInequality::LOne"
_TITLE = "An ensemble's sup estimation error against its oracle inequality"
_FEW = 10
_MANY = 1000  # the bound does not depend on T, so it must hold for a large one too
_POINTS_PER_BIN = 3  # of the lattice, along each axis; the sup is sought on the same points


def _cases(settings: Settings) -> dict[Case, int]:
    # Only the small ensembles give the order, and so need many replicates.
    replicates = {
        _MANY: settings.pick(quick=2, default=2, full=8),
        _FEW: settings.pick(quick=8, default=20, full=80),
    }
    return {
        case: replicates[T]
        for T in replicates
        for d in (2, 1)
        for case in oracles.along_both_paths(d, WIDEST[d], T)
    }


def _measure(case: Case, rng: np.random.Generator) -> Row:
    density = Ramp(case.d)
    points = _lattice(case.d, round(_POINTS_PER_BIN * 2 / case.h))
    heights = density.pdf(points)
    masses = heights / heights.sum()
    interior = points[np.abs(points).max(axis=1) <= INTERIOR]
    transform_seed = int(rng.integers(2**63))

    def ensemble_of(shares: Array) -> Array:
        same_transforms = np.random.default_rng(transform_seed)
        model = fitted(points, case.h, case.T, same_transforms, ratio=1.0, counts=shares)
        return model.pdf(interior)

    errors = ensemble_of(draw_shares(masses, case.n, rng)) - ensemble_of(masses)
    return {
        "value": np.abs(errors).max(),
        "bound": bound(case),
        "trivial": density.maximum,
    }


def _lattice(d: int, side: int) -> Array:
    axis = (2 * np.arange(side) + 1) / side - 1
    return np.stack(np.meshgrid(*[axis] * d), axis=-1).reshape(-1, d)


def _chance_at_most(case: Case) -> float:
    """A union bound over every whole cell of every member, each as heavy as a cell can be."""
    volume = case.h**case.d
    heaviest = np.array([Ramp(case.d).maximum * volume])
    (chance,) = chance_of_straying(heaviest, case.n, bound(case) * volume)
    cells = 2**case.d / volume
    return min(case.T * cells * float(chance), 1.0)


def _chance_at_least(rows: pd.DataFrame) -> float:
    violations = int((rows["value"] > rows["bound"]).sum())
    return float(stats.binomtest(violations, len(rows)).proportion_ci().low)


def _analyse(table: pd.DataFrame) -> list[Check]:
    checks = []
    for case, rows in by_case(table, Case):
        at_least = _chance_at_least(rows)
        checks.append(
            holds_with_probability(
                rows,
                (at_least, max(at_least, _chance_at_most(case))),
                1 / case.n,
                Ramp(case.d).maximum,
                claim="oracle-ensemble-sup",
                paper_label=_STATEMENT,
                case={**case.fields, "T": case.T},
            )
        )
    return checks + [
        oracles.order_check(
            rows,
            claim="oracle-ensemble-sup-order",
            paper_label=_STATEMENT,
            case={"d": d, "path": path, "T": _FEW},
        )
        for (d, path), rows in table[table["T"] == _FEW].groupby(["d", "path"])
    ]


CLAIM = Claim(
    name="oracle-ensemble",
    title=_TITLE,
    statements=[_STATEMENT],
    cases=_cases,
    measure=_measure,
    analyse=_analyse,
    plot=functools.partial(oracles.plot, "sup"),
    describe=functools.partial(oracles.describe, _TITLE),
)
