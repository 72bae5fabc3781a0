"""The labellings that cells, or unions of cells, give a point set, and a transform for each.

For each rotation and stretch in a pool, every distinct shift is tried. On the line the pool holds
every distinct stretch, so the count is exact; in more dimensions it is a lower bound. Rotations
are whole quaternions and stretches decimals, so that each witness is rational.
"""

import functools
import itertools
import math
from fractions import Fraction
from typing import Any

import numpy as np

from hte.arrays import Array
from hte.runtime import kernel
from theory_checks.vc.family import SPAN, Family

_GAP = 1e-9  # points closer than this within a slab count as tied
Pool = tuple[np.ndarray, Array, Array]  # quaternions, stretches, and the matrices R S


def realised(family: Family, points: np.ndarray) -> np.ndarray:
    """For each labelling, whether a member of the family was found that gives it."""
    return _search(family, points)[1][:, 0] >= 0


def witnesses(family: Family, points: np.ndarray) -> list[Any]:
    """A transform and its cells for each labelling of a shattered set."""
    (quaternions, stretches, matrices), found = _search(family, points)
    x, result = points * (float(family.radius) / SPAN), []
    for labels, (index, *shift) in enumerate(found.tolist()):
        if index < 0:
            raise ValueError("the points are not shattered")
        cells = np.floor(x @ matrices[int(index)].T + shift).astype(int)
        chosen = cells[(labels >> np.arange(len(x)) & 1).astype(bool)]
        if not labels and family.kind == "cell":
            chosen = cells.max(axis=0, keepdims=True) + 1  # a cell beyond all the points
        rotation = _rotation(*map(Fraction, quaternions[int(index)].tolist()))
        result.append(
            {
                "rotation": [
                    [str(entry) for entry in row[: family.d]] for row in rotation[: family.d]
                ],
                "stretch": [_decimal(s) for s in stretches[int(index)]],
                "shift": [_decimal(b) for b in shift],
                "cells": np.unique(chosen, axis=0).tolist(),
            }
        )
    return result


def _decimal(value: float) -> str:
    return str(Fraction(f"{value:.12f}"))


def _search(family: Family, points: np.ndarray) -> tuple[Pool, Array]:
    x = points * (float(family.radius) / SPAN)
    pool = _line_pool(family, x[:, 0]) if family.d == 1 else _pool(family)
    return pool, _first_witnesses(x, pool[2], family.kind == "union")


def _rotation(a: Any, b: Any, c: Any, e: Any) -> list[list[Any]]:
    """The rotation of a quaternion, in its number type. With b = c = 0 it turns the plane."""
    rows = [
        [a * a + b * b - c * c - e * e, 2 * (b * c - a * e), 2 * (b * e + a * c)],
        [2 * (b * c + a * e), a * a - b * b + c * c - e * e, 2 * (c * e - a * b)],
        [2 * (b * e - a * c), 2 * (c * e + a * b), a * a - b * b - c * c + e * e],
    ]
    return [[entry / (a * a + b * b + c * c + e * e) for entry in row] for row in rows]


def _assemble(d: int, quaternions: np.ndarray, stretches: Array) -> Pool:
    """Every rotation with every stretch."""
    quaternions, stretches = (
        quaternions.repeat(len(stretches), axis=0),
        np.tile(stretches, (len(quaternions), 1)),
    )
    rotations = np.array(_rotation(*quaternions.T)).transpose(2, 0, 1)[:, :d, :d]
    return quaternions, stretches, np.ascontiguousarray(rotations * stretches[:, None, :])


@functools.cache
def _pool(family: Family) -> Pool:
    levels = 1 if family.ratio == "1" else 12 if not family.rotated else 4 if family.d == 2 else 2
    widths = np.geomspace(1, float(family.ratio), levels).round(6)
    turns = (180 if levels == 1 else 30) // (3 if family.kind == "union" else 1)
    if not family.rotated:
        quaternions = np.array([[1.0, 0, 0, 0]]) / SPAN
    elif family.d == 2:  # a quarter turn only renames the axes
        half = np.linspace(0, np.pi / 4, turns, endpoint=False)
        quaternions = np.column_stack([np.cos(half), 0 * half, 0 * half, np.sin(half)])
    else:
        quaternions = np.random.default_rng(0).normal(size=(2 * turns, 4))
    stretches = np.array(list(itertools.product(widths, repeat=family.d)))
    return _assemble(family.d, np.rint(SPAN * quaternions).astype(int), stretches)


def _line_pool(family: Family, x: Array) -> Pool:
    """Labellings change only at stretches that put two points a whole number of cells apart."""
    ratio, gaps = float(family.ratio), np.abs(x[:, None] - x)
    critical = np.arange(1, math.ceil(ratio * gaps.max()) + 1)[:, None] / gaps[gaps > 0]
    ends = np.unique(np.append(critical, [1, ratio]).clip(1, ratio).round(12))
    stretches = (ends[1:] + ends[:-1]) / 2 if len(ends) > 1 else ends
    return _assemble(1, np.array([[1, 0, 0, 0]]), stretches[:, None])


@kernel
def _slabs(z: Array, shifts: Array, mates: np.ndarray) -> None:
    """The shifts that differ along one axis, and under each who shares point a's slab."""
    k = len(z)
    for i in range(k):
        gap = 1.0  # from point i up to the next point, on the circle of positions within a slab
        for j in range(k):
            ahead = z[j] - z[i] - np.floor(z[j] - z[i] + _GAP)
            if ahead > _GAP:
                gap = min(gap, ahead)
        boundary = z[i] + gap / 2
        shift = shifts[i] = np.ceil(boundary) - boundary
        for a in range(k):
            slab, mask = np.floor(z[a] + shift), 0
            for b in range(k):
                mask |= (np.floor(z[b] + shift) == slab) << b
            mates[i, a] = mask


@kernel
def _first_witnesses(x: Array, matrices: Array, unions: bool) -> Array:
    """For each labelling, the index of a matrix and a shift that give it, or -1."""
    k, d = x.shape
    found = np.full((2**k, 1 + d), -1.0)
    shifts, mates = np.empty((d, k)), np.empty((d, k, k), np.int64)
    z, choice, labellings = np.empty(k), np.zeros(d, np.int64), np.zeros(2**k + 1, np.int64)
    missing = 2**k
    for m in range(len(matrices)):
        for j in range(d):
            for i in range(k):
                z[i] = 0.0
                for c in range(d):
                    z[i] += matrices[m, j, c] * x[i, c]
            _slabs(z, shifts[j], mates[j])
        for _ in range(k**d):
            count, covered = 1, 0
            for i in range(k):
                if covered >> i & 1:
                    continue
                cell = -1
                for j in range(d):
                    cell &= mates[j, choice[j], i]
                covered |= cell
                added = count if unions else 1
                for earlier in range(added):
                    labellings[count + earlier] = labellings[earlier] | cell
                count += added
            for i in range(count):
                if found[labellings[i], 0] < 0:
                    missing -= 1
                    found[labellings[i], 0] = m
                    for j in range(d):
                        found[labellings[i], 1 + j] = shifts[j, choice[j]]
            if not missing:
                return found
            for j in range(d):  # the next combination of shifts
                choice[j] += 1
                if choice[j] < k:
                    break
                choice[j] = 0
    return found
