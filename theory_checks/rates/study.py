"""The rates study: choose the scenarios, measure them, and assemble the outcome."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass

import pandas as pd

from hte.densities.tailed import TAILS
from hte.study.runner import run_replicates
from hte.study.settings import InputError, Settings
from theory_checks.claims.norms import NORMS
from theory_checks.claims.outcome import Outcome
from theory_checks.rates import analysis, plots, tables
from theory_checks.rates.measure import Case, exact, simulate
from theory_checks.rates.scenarios import EXACT_SIZES, LARGEST_SIMULATED, Scenario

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


def run(
    settings: Settings,
    dims: Sequence[int] | None = None,
    alphas: Sequence[float] | None = None,
    classes: Sequence[int] | None = None,
    norms: Sequence[str] | None = None,
) -> Outcome:
    """Run the preset's scenarios, or those that the other arguments select."""
    effort = settings.pick(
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
    classes, norms = classes or (0, 1), list(dict.fromkeys(norms or NORMS))
    simulated = _scenarios(dims or effort.dims, alphas or effort.alphas, classes, "l1" in norms)
    grid = (effort.dims, effort.alphas) if settings.preset == "quick" else (ALL_DIMS, ALL_ALPHAS)
    computed = _scenarios(dims or grid[0], alphas or grid[1], classes, tails=False)
    _refuse_unreachable(simulated, effort)

    cases = [Case(scenario, n) for scenario in simulated for n in effort.sizes(scenario)]
    cases.sort(key=lambda case: -case.n * case.scenario.n_transforms(case.n))
    table = run_replicates(simulate, cases, effort.replicates, settings, label="simulating rates")
    rows = dict(iter(table.groupby("scenario", sort=False)))
    exact_rows = {scenario: _exact_rows(scenario) for scenario in computed}

    curves = [c for s in simulated for c in analysis.curves(s, rows[s], "simulation", norms)]
    curves += [c for s in computed for c in analysis.curves(s, exact_rows[s], "exact", norms)]
    agreements = [analysis.agreement(s, rows[s]) for s in simulated if not (s.tail or s.control)]
    measurements = [_tidy(s, rows[s], "simulation") for s in simulated]
    measurements += [_tidy(s, exact_rows[s], "exact") for s in computed]
    slopes = [c.fit.table.assign(method=c.method, **c.check.case) for c in curves]
    return Outcome(
        name="rates",
        checks=[curve.check for curve in curves] + agreements,
        measurements=pd.concat(measurements),
        plots=plots.draw(curves, exact_rows),
        text=tables.describe(curves, agreements),
        files={"local_slopes.csv": pd.concat(slopes).to_csv(index=False)},
    )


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


def _tidy(scenario: Scenario, rows: pd.DataFrame, method: str) -> pd.DataFrame:
    fields = {"method": method, **asdict(scenario)}
    rows = rows.drop(columns="scenario", errors="ignore").sort_values("n", kind="stable")
    return rows.assign(**fields)[[*fields, *rows.columns]]
