"""The errors of one simulated replicate, and their exact counterpart."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from theory_checks.claims.estimator import estimate
from theory_checks.claims.norms import Probe, l1_between_densities
from theory_checks.exact_risk import risk
from theory_checks.paper.bandwidths import RATIO
from theory_checks.rates.scenarios import LADDER, SUP_SHRINK, Scenario

_POINTS_PER_CELL = 12  # the same at every n, so that the sup is resolved equally well
_TAIL_POINTS = 4096
_REDRAWS = 2  # ensembles fitted to one sample where the theorem takes a mean over transforms


@dataclass(frozen=True)
class Case:
    scenario: Scenario
    n: int


def bandwidths(scenario: Scenario, n: int) -> dict[str, float]:
    """The bandwidths tried, by name: the theorem's, and the ladder around ``x1.00``."""
    ladder = (1.0,) if scenario.control else LADDER
    named = {f"x{step:.2f}": step * scenario.reference_bandwidth(n) for step in ladder}
    if not scenario.control:
        named["theorem"] = scenario.theorem_bandwidth(n)
        if not scenario.tail:
            named["theorem-sup"] = SUP_SHRINK * named["theorem"]
    return named


def simulate(case: Case, rng: np.random.Generator) -> list[dict[str, Any]]:
    """Draw one sample, and measure the error of ``hte.HTE`` at each bandwidth."""
    scenario, density, T = case.scenario, case.scenario.density, case.scenario.n_transforms(case.n)
    X = density.sample(case.n, rng)
    if scenario.tail:
        points = density.sample(_TAIL_POINTS, rng)
        truth = density.pdf(points)

        def errors(h: float) -> dict[str, float]:
            return {"l1": l1_between_densities(estimate(X, points, h, T, rng), truth)}

    else:
        count = math.ceil(_POINTS_PER_CELL * scenario.cells(case.n) / RATIO**scenario.d)
        probe = Probe.draw(density, count, rng)
        redraws = _REDRAWS if scenario.k == 1 and not scenario.control else 1

        def errors(h: float) -> dict[str, float]:
            fits = [estimate(X, probe.points, h, T, rng) for _ in range(redraws)]
            return probe.errors(np.array(fits))

    named = bandwidths(scenario, case.n)
    return [{"T": T, "bandwidth": name, "h": h, **errors(h)} for name, h in named.items()]


def exact(case: Case) -> list[dict[str, Any]]:
    """The exact L2 risk at the best bandwidth and at the theorem's.

    T_n is left unrounded, as in the theorem; rounding would put steps into the curve.
    """
    scenario, T = case.scenario, case.scenario.unrounded_transforms(case.n)
    return [
        {"T": T, "bandwidth": name, "h": h, "l2": risk(scenario.box, case.n, h, T)}
        for name, h in bandwidths(scenario, case.n).items()
        if name in ("x1.00", "theorem")
    ]
