"""The rates study: choose the scenarios, measure them, and assemble the outcome."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from hte.densities.tailed import TAILS
from hte.study.settings import InputError, Settings
from theory_checks.claims.claim import Claim
from theory_checks.claims.norms import NORMS
from theory_checks.rates import analysis, plots
from theory_checks.rates.measure import Case, exact, simulate
from theory_checks.rates.scenarios import EXACT_SIZES, LARGEST_SIMULATED, Scenario
from theory_checks.verdicts import Check

ALL_DIMS = (1, 2, 3)
ALL_ALPHAS = (0.25, 0.5, 0.75, 1.0)


@dataclass(frozen=True)
class Effort:
    """How much a preset simulates.

    At most ``doublings`` sizes, fewer where a replicate would exceed ``work`` points times
    histograms (drawing a point costs about 15), or ``side_work`` for tails and controls. ``cells``
    is replicates times cells at each n: the noise falls with both.
    """

    dims: Sequence[int]
    alphas: Sequence[float]
    doublings: int
    cells: int
    least_replicates: int
    work: float
    side_work: float

    def sizes(self, scenario: Scenario) -> list[int]:
        sizes = scenario.sizes(self.doublings)
        budget = (
            self.side_work if scenario.tail or scenario.control else self.work / (1 + scenario.k)
        )
        affordable = [n for n in sizes if n * (scenario.n_transforms(n) + 15) <= budget]
        return max(affordable, sizes[:4], key=len)

    def replicates(self, case: Case) -> int:
        scenario = case.scenario
        wanted = max(self.least_replicates, self.cells / scenario.cells(case.n))
        if scenario.estimator == "single":  # its one random width is noise that cells do not cure
            wanted = max(wanted, 3 * self.least_replicates)
        # Controls and heavier tails lie far from their thresholds.
        far = scenario.control or scenario.tail in ("polynomial", "exponential")
        return max(3, math.ceil(wanted / (3 if far else 1.5 if scenario.tail else 1)))


def _effort(settings: Settings) -> Effort:
    return settings.pick(
        quick=Effort(
            (1,), (0.5,), doublings=6, cells=800, least_replicates=6, work=2e7, side_work=2e6
        ),
        default=Effort(
            (1, 2), (0.5, 1.0), doublings=7, cells=1000, least_replicates=7, work=2e7, side_work=2e6
        ),
        full=Effort(
            ALL_DIMS,
            ALL_ALPHAS,
            doublings=9,
            cells=2500,
            least_replicates=9,
            work=2**27,
            side_work=2**25,
        ),
    )


def _measure(case: Case | Scenario, rng: np.random.Generator) -> list[dict[str, Any]]:
    if isinstance(case, Scenario):
        rows = _exact_rows(case).to_dict("records")
        return [{"method": "exact", **row} for row in rows]
    fields = {"method": "simulation", "scenario": None, **asdict(case.scenario)}
    return [{**fields, **row} for row in simulate(case, rng)]


def claim_for(
    dims: Sequence[int] | None = None,
    alphas: Sequence[float] | None = None,
    classes: Sequence[int] = (0, 1),
    norms: Sequence[str] = NORMS,
) -> Claim[Case | Scenario]:
    """The claim for the preset's scenarios, or those that the arguments select."""

    def cases(settings: Settings) -> dict[Case | Scenario, int]:
        effort = _effort(settings)
        simulated = _scenarios(dims or effort.dims, alphas or effort.alphas, classes, "l1" in norms)
        quick = settings.preset == "quick"
        grid = (effort.dims, effort.alphas) if quick else (ALL_DIMS, ALL_ALPHAS)
        computed = _scenarios(dims or grid[0], alphas or grid[1], classes, tails=False)
        _refuse_unreachable(simulated, effort)
        sized = [Case(scenario, n) for scenario in simulated for n in effort.sizes(scenario)]
        return {**{case: effort.replicates(case) for case in sized}, **dict.fromkeys(computed, 1)}

    def rows_of(table: pd.DataFrame, method: str) -> dict[Scenario, pd.DataFrame]:
        own = table[table["method"] == method]
        scenarios = own["case"].map(lambda case: getattr(case, "scenario", case))
        return dict(iter(own.groupby(scenarios, sort=False)))

    def curves(table: pd.DataFrame) -> list[analysis.Curve]:
        return [
            curve
            for method in ("simulation", "exact")
            for scenario, rows in rows_of(table, method).items()
            for curve in analysis.curves(scenario, rows, method, norms)
        ]

    def analyse(table: pd.DataFrame) -> list[Check]:
        simulated = rows_of(table, "simulation").items()
        agreements = [analysis.agreement(s, r) for s, r in simulated if not (s.tail or s.control)]
        return [curve.check for curve in curves(table)] + agreements

    return Claim(
        name="rates",
        title="Slopes of log error against log n",
        statements=[*analysis.THEOREMS.values(), "cor::ensemblerateP"],
        cases=cases,
        measure=_measure,
        analyse=analyse,
        plot=lambda table, _: plots.draw(curves(table), rows_of(table, "exact")),
    )


CLAIM = claim_for()


def _scenarios(
    dims: Sequence[int], alphas: Sequence[float], classes: Sequence[int], tails: bool
) -> list[Scenario]:
    scenarios = []
    for k, d, alpha in itertools.product(sorted(classes), sorted(dims), sorted(alphas)):
        estimators = ("single", "ensemble") if k == 0 else ("ensemble",)
        regions = ("", *TAILS) if tails and k == 0 else ("",)
        scenarios += [Scenario(d, k, alpha, e, tail) for tail in regions for e in estimators]
    controls = [control for d in sorted(dims) for control in Scenario.controls(d)]
    return list(dict.fromkeys(scenarios + controls))


def _refuse_unreachable(scenarios: Sequence[Scenario], effort: Effort) -> None:
    for scenario in scenarios:
        if (needed := effort.sizes(scenario)[-1]) > LARGEST_SIMULATED:
            raise InputError(
                f"d={scenario.d}, alpha={scenario.alpha:g} shows its rate only by n={needed:.1e}, "
                f"past the limit of {LARGEST_SIMULATED:.1e}: lower --dim or raise --alpha"
            )


def _exact_rows(scenario: Scenario) -> pd.DataFrame:
    first = scenario.sizes(1)[0]
    sizes = [2**j for j in range(41) if 2**j >= min(first, EXACT_SIZES[0])]
    return pd.DataFrame({"n": n, **row} for n in sizes for row in exact(Case(scenario, n)))
