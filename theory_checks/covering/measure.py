"""Packing and covering counts of a random sample from a class of sets.

Q is the empirical measure of points drawn in B_1, uniformly or not. That is a probability measure
in its own right, so distances are exact. A maximal eps-separated subset is both a packing and a
net of the sampled family. As a packing at 2 eps it bounds the whole class's covering number at eps
from below; as a net it describes the sample only.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hte.arrays import Array
from hte.runtime import kernel
from theory_checks.claims.estimator import draw_transforms

POINTS = 2048
INTERVAL_LENGTH = 0.5  # of the fixed-length intervals, within [-1, 1]
#: Radii, down to eight atoms of Q. Four steps make an octave, so 2 eps is on the grid too.
EPSILONS = 2.0 ** -(np.arange(1, 33) / 4)
_NET_SHARE = 8  # a net is grown to at most this fraction of the family
_CHUNK = 128


@dataclass(frozen=True)
class Case:
    kind: str
    d: int
    Q: str  # "uniform" or "skewed"
    h: float
    sets: int


def measure(case: Case, rng: np.random.Generator) -> list[dict[str, Any]]:
    """Counts at each radius that is reached, for the whole sample and for half of it."""
    shape = (POINTS, case.d)
    if case.Q == "uniform":  # stratified in each coordinate
        x = 2 * (rng.random(shape).argsort(axis=0) + 0.5) / POINTS - 1
    else:
        x = 2 * rng.beta(2, 6, shape) - 1
    members = np.vstack([_members(case, x, rng) for _ in range(case.sets // _CHUNK)])
    bits = np.packbits(members, axis=1).view(np.uint64)
    whole, half = (
        farthest_first(part, case.sets // _NET_SHARE) / POINTS for part in (bits, bits[::2].copy())
    )
    return [
        {
            "eps": eps,
            "net": 1 + (whole > eps).sum(),
            "net_of_half": 1 + (half > eps).sum(),
            "lower_bound": 1 + (whole > 2 * eps).sum(),
        }
        for eps in EPSILONS[whole[-1] <= EPSILONS]
    ]


def _members(case: Case, x: Array, rng: np.random.Generator) -> np.ndarray:
    """Which points lie in each of a chunk of random sets."""
    if case.kind == "fixed-length intervals":
        start = rng.uniform(-1, 1 - INTERVAL_LENGTH, (_CHUNK, 1))
        return (x[:, 0] >= start) & (x[:, 0] < start + INTERVAL_LENGTH)
    if case.kind in ("intervals", "rectangles"):
        low, high = np.sort(rng.uniform(-1, 1, (2, _CHUNK, case.d, 1)), axis=0)
        return np.asarray(((low <= x.T) & (high > x.T)).all(axis=1))
    transforms = draw_transforms(case.d, case.h, _CHUNK, rng)
    anchors = rng.uniform(-1, 1, (_CHUNK, case.d, 1))
    shifts = transforms.shifts[:, :, None]
    z, at = transforms.matrices @ x.T + shifts, transforms.matrices @ anchors + shifts
    if case.kind == "half-planes":
        return z[:, 0] > at[:, 0]
    if case.kind == "cells":
        return (np.floor(z) == np.floor(at)).all(axis=1)
    # A coin for each cell. Indices wrap at 16, which is more cells than span the box.
    coins = rng.random((_CHUNK, 16**case.d)) < rng.random((_CHUNK, 1))
    cells = ((np.floor(z).astype(np.int32) & 15) << 4 * np.arange(case.d)[:, None]).sum(axis=1)
    return np.take_along_axis(coins, cells, axis=1)


@kernel
def farthest_first(bits: np.ndarray, count: int) -> np.ndarray:
    """Greedy centres among rows of bits: the Hamming radius that the first 1, 2, ... leave."""
    nearest, radii, centre = np.full(len(bits), 2**31), np.empty(count, np.int64), 0
    for step in range(count):
        chosen, radius = bits[centre], -1
        for i in range(len(bits)):
            distance = 0
            for w in range(bits.shape[1]):
                distance += _ones(bits[i, w] ^ chosen[w])
            nearest[i] = min(nearest[i], distance)
            if nearest[i] > radius:
                centre, radius = i, nearest[i]
        radii[step] = radius
    return radii


@kernel
def _ones(word: Any) -> Any:
    """The number of set bits, in the form that the compiler turns into one instruction."""
    word -= (word >> np.uint64(1)) & np.uint64(0x5555555555555555)
    pairs = np.uint64(0x3333333333333333)
    word = (word & pairs) + ((word >> np.uint64(2)) & pairs)
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return np.int64((word * np.uint64(0x0101010101010101)) >> np.uint64(56))
