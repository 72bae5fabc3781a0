"""The simulation behind the lesson's last step."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hte.densities import HolderDensity
from theory_checks.claims.estimator import estimate
from theory_checks.claims.norms import Probe
from theory_checks.exact_risk import best_bandwidth

DENSITIES = {"rough": HolderDensity(1, 0, 0.5), "too smooth": HolderDensity(1, 1, 1.0)}
SIZES = tuple(2**j for j in range(8, 16))
_T = 30


@dataclass(frozen=True)
class Case:
    density: str


def measure(case: Case, rng: np.random.Generator) -> list[dict[str, Any]]:
    """L2 errors at the best bandwidth, and at the theorem's n^(-1/2) for alpha = 0.5."""
    density, rows = DENSITIES[case.density], []
    for n in SIZES:
        X, probe = density.sample(n, rng), Probe.draw(density, 512, rng)
        for rule, h in (("theorem's h", n**-0.5), ("best h", best_bandwidth(density, n, _T))):
            error = probe.errors(estimate(X, probe.points, h, _T, rng))["l2"]
            rows.append({"n": n, "rule": rule, "error": error})
    return rows
