"""The labellings that up to three recursive splits give a point set, and a tree for each.

A subset of the points is a bit mask. The count is exact for points in general position.
"""

import functools
import itertools
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.optimize import linprog

from hte.runtime import kernel
from theory_checks.vc.family import Family


def realised(family: Family, points: np.ndarray) -> np.ndarray:
    """For each labelling, whether the family gives it."""
    if family.splits > 3:
        raise ValueError(f"at most 3 splits can be counted, not {family.splits}")
    return _realised(_cuts(family, points), len(points), family.splits)


def witnesses(family: Family, points: np.ndarray) -> list[Any]:
    """A tree for each labelling of a shattered set."""
    cuts = _cuts(family, points)

    @functools.cache
    def plane(cut: int) -> dict[str, Any]:
        return _separating_plane(family, points, cut)

    def tree(subset: int, labels: int, budget: int) -> Any:
        if _pure(subset, labels):
            return int(bool(subset & labels))
        for cut, spent in itertools.product(cuts.tolist(), range(budget)):
            sides = ((subset & cut, labels, spent), (subset & ~cut, labels, budget - 1 - spent))
            if all(_within(cuts, *side) for side in sides):
                return {**plane(cut), "below": tree(*sides[0]), "above": tree(*sides[1])}
        raise ValueError("the points are not shattered")

    everything = 2 ** len(points) - 1
    return [tree(everything, labels, family.splits) for labels in range(everything + 1)]


def _cuts(family: Family, points: np.ndarray) -> np.ndarray:
    """The ways to divide the points by one split, each named by the side without point 0."""
    k, d = points.shape
    if family.kind == "axis-parallel" or d == 1 or k == 1:
        masks = ((points.T[:, :, None] > points.T[:, None, :]) @ (1 << np.arange(k))).ravel()
    elif k <= d:
        independent = np.linalg.matrix_rank(points[1:] - points[0]) == k - 1
        masks = np.arange(2**k if independent else 1)
    else:
        masks = _oblique_cuts(np.pad(points, ((0, 0), (0, 3 - d))), _subsets(k, d))
    masks = np.unique(np.where(masks & 1, ~masks & (2**k - 1), masks))
    return masks[masks > 0]


@functools.cache
def _subsets(k: int, d: int) -> np.ndarray:
    return np.array(list(itertools.combinations(range(k), d)))


@kernel
def _oblique_cuts(points: np.ndarray, subsets: np.ndarray) -> np.ndarray:
    """A plane through d of the points can be tilted to put each of them on either side."""
    d = subsets.shape[1]
    masks = np.zeros((len(subsets), 2**d), np.int64)
    for s in range(len(subsets)):
        a, b, c = points[subsets[s, 0]], points[subsets[s, 1]], points[subsets[s, -1]]
        ux, uy, uz = b[0] - a[0], b[1] - a[1], b[2] - a[2]
        vx, vy, vz = (c[0] - a[0], c[1] - a[1], c[2] - a[2]) if d == 3 else (0, 0, 1)
        nx, ny, nz = uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx
        side, on_plane = 0, 0
        for i in range(len(points)):
            p = points[i]
            height = nx * (p[0] - a[0]) + ny * (p[1] - a[1]) + nz * (p[2] - a[2])
            side |= (height > 0) << i
            on_plane += height == 0
        if on_plane == d:  # otherwise not every tilt exists, and the plane is passed over
            for tilt in range(2**d):
                masks[s, tilt] = side
                for j in range(d):
                    masks[s, tilt] |= (tilt >> j & 1) << subsets[s, j]
    return masks.ravel()


@kernel
def _pure(subset: int, labels: int) -> bool:
    return subset & labels == 0 or subset & labels == subset


@kernel
def _one(cuts: np.ndarray, subset: int, labels: int) -> bool:
    found = _pure(subset, labels)
    for i in range(len(cuts)):  # no early exit, so that it vectorises
        differ = (cuts[i] ^ labels) & subset
        found |= (differ == 0) | (differ == subset)
    return found


@kernel
def _two(cuts: np.ndarray, subset: int, labels: int) -> bool:
    for cut in cuts:
        for side in (subset & cut, subset & ~cut):
            if side and _pure(side, labels) and _one(cuts, subset ^ side, labels):
                return True
    return _pure(subset, labels)


@kernel
def _within(cuts: np.ndarray, subset: int, labels: int, splits: int) -> bool:
    """Whether so many splits can cut the subset into pieces of one label each."""
    if splits < 2:
        return _one(cuts, subset, labels) if splits else _pure(subset, labels)
    if _two(cuts, subset, labels):
        return True
    for i in range(len(cuts) if splits == 3 else 0):
        a, b = subset & cuts[i], subset & ~cuts[i]
        if _pure(a, labels) or _pure(b, labels):
            if _two(cuts, b if _pure(a, labels) else a, labels):
                return True
        elif _one(cuts, a, labels) and _one(cuts, b, labels):
            return True
    return False


@kernel
def _realised(cuts: np.ndarray, k: int, splits: int) -> np.ndarray:
    everything = 2**k - 1
    found = np.zeros(everything + 1, np.bool_)
    for labels in range(2 ** (k - 1)):
        found[labels] = found[everything ^ labels] = _within(cuts, everything, labels, splits)
    return found


def _separating_plane(family: Family, points: np.ndarray, cut: int) -> dict[str, Any]:
    """A plane with the cut's points below it. It has room to spare, so rounding is harmless."""
    d, sign = family.d, np.where(cut >> np.arange(len(points)) & 1, 1, -1)[:, None]
    rows = sign * np.column_stack([points, -np.ones(len(points))])
    for free in [np.ones(d)] if family.kind == "oblique" else np.eye(d):
        bounds = [(None, None) if allowed else (0, 0) for allowed in (*free, 1)]
        solution = linprog(np.zeros(d + 1), rows, -np.ones(len(points)), bounds=bounds)
        if solution.success:
            *normal, offset = (str(Fraction(round(x * 10**5), 10**5)) for x in solution.x)
            return {"normal": normal, "offset": offset}
    raise ValueError("no plane makes this cut")
