"""Look for the point set with the most labellings, and certify one that is shattered."""

import itertools
import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from theory_checks.vc import grids, splits
from theory_checks.vc.family import SPAN, Family

Points = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Case:
    """A search among sets of k points, of at most ``steps`` counts, from ``start`` if given."""

    family: Family
    k: int
    steps: int
    start: Points = ()

    @property
    def exhaustive(self) -> bool:
        """Axis-parallel splits see only the order of each coordinate; orders may be few enough."""
        family = self.family
        ordinal = family.kind == "axis-parallel" or (family.d == 1 and not family.is_grid)
        return ordinal and math.factorial(self.k) ** (family.d - 1) <= self.steps


def traces(family: Family, points: np.ndarray) -> int:
    """The number of labellings that the family is found to give the points."""
    return int((grids if family.is_grid else splits).realised(family, points).sum())


def search(case: Case, rng: np.random.Generator) -> dict[str, Any]:
    count, points = _enumerate(case) if case.exhaustive else _anneal(case, rng)
    if case.exhaustive or count == 2**case.k:
        status = "growth function"  # no set of k points has more
    elif case.family.d == 1 or not case.family.is_grid:
        status = "exact for these points"
    else:
        status = "lower bound"
    return {"traces": count, "count_is": status, "points": points}


def certificate(family: Family, points: np.ndarray) -> dict[str, Any]:
    """The points and a witness for every labelling, in the form that ``verify`` reads."""
    header: dict[str, Any] = {"kind": family.kind, "dim": family.d}
    unit = Fraction(1)
    if family.is_grid:
        unit, h_lo = Fraction(family.radius) / SPAN, 1 / Fraction(family.ratio)
        header |= {
            "h_lo": str(h_lo),
            "h_hi": 1,
            "radius": str(unit * SPAN),
            "rotated": family.rotated,
        }
    else:
        header["splits"] = family.splits
    found = (grids if family.is_grid else splits).witnesses(family, points)
    return {
        "format": 1,
        "family": header,
        "points": [[str(unit * x) for x in point] for point in points.tolist()],
        "witnesses": {f"{labels:0{len(points)}b}"[::-1]: w for labels, w in enumerate(found)},
    }


def _enumerate(case: Case) -> tuple[int, np.ndarray]:
    best = (0, np.empty(0))
    for orders in itertools.product(
        itertools.permutations(range(case.k)), repeat=case.family.d - 1
    ):
        points = np.column_stack([range(case.k), *orders])
        if (count := traces(case.family, points)) > best[0]:
            best = count, points
            if count == 2**case.k:
                break
    return best


def _anneal(case: Case, rng: np.random.Generator) -> tuple[int, np.ndarray]:
    """Move one point at a time, accepting a few more missing labellings less and less often."""
    family, k = case.family, case.k
    points = np.array(case.start) if case.start else _scatter(k, family.d, rng)
    count = traces(family, points)
    best = count, points
    for step in range(case.steps):
        if best[0] == 2**k:
            break
        moved = points.astype(float)
        if family.is_grid and rng.random() < 0.1:  # for cells, the size of the set matters too
            moved *= rng.lognormal(0, 0.05, family.d)
        else:
            moved[rng.integers(k)] += SPAN * 10 ** rng.uniform(-2.3, 0) * rng.normal(size=family.d)
        moved = np.rint(moved).clip(-SPAN, SPAN).astype(int)
        new = traces(family, moved)
        temperature = 0.15 * (1 - step / case.steps)
        if math.log((2**k - new + 4) / (2**k - count + 4)) <= temperature * rng.exponential():
            points, count = moved, new
            if count > best[0]:
                best = count, points
    return best


def _scatter(k: int, d: int, rng: np.random.Generator) -> np.ndarray:
    """Random points near a sphere, since a convex set cannot leave out a point in the middle."""
    directions = rng.normal(size=(k, d))
    radii = rng.uniform(0.4, 0.6, size=(k, 1)) / np.linalg.norm(directions, axis=1, keepdims=True)
    return np.rint(SPAN * radii * directions).astype(int)
