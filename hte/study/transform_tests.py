"""Do transforms follow the paper's distribution, independently across axes and members?

Each transform is written as numbers that are independent and uniform on [0, 1] exactly when it
does: its shifts, the places of its log bin widths within their range, and its Euler angles.
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from hte.arrays import Array
from hte.transforms import Transforms

_LEVEL = 1e-6  # of each test, so that a run's 18 of them raise a false alarm once in 50,000
_ROUNDING = 1e-9  # an error that float64 cannot reach by rounding
_BINS = 4  # along each side of a table of counts; 1,000 transforms put 60 in each of its cells


class Statistic(NamedTuple):
    """The property tested, the quantity measured, its value, and the limit for a sound draw."""

    name: str
    quantity: str
    value: float
    limit: float


def distribution_tests(
    ensembles: Sequence[Transforms], widths: tuple[float, float]
) -> list[Statistic]:
    """Test the transforms of some ensembles.

    Parameters
    ----------
    ensembles : sequence of Transforms
        In 1, 2 or 3 dimensions, with 1,000 transforms or more between them.
    widths : (h_lo, h_hi)
        The range that their bin widths should have.

    Returns
    -------
    list of Statistic
    """
    rotations = np.concatenate([ensemble.rotations for ensemble in ensembles])
    stretches = np.concatenate([ensemble.stretches for ensemble in ensembles])
    shifts = np.concatenate([ensemble.shifts for ensemble in ensembles])
    h_lo, h_hi = widths
    places = np.log(stretches * h_hi) / math.log(h_hi / h_lo)
    uniforms = np.column_stack([shifts, places, *_angles(rotations)])
    return [
        _validity(rotations, uniforms),
        _uniformity(uniforms),
        _independence_within(uniforms),
        _independence_between(uniforms),
        _repeats(uniforms),
    ]


def _angles(rotations: Array) -> list[Array]:
    """Euler angles, each scaled to be uniform on [0, 1] for a uniform rotation."""

    def turn(sine: Array, cosine: Array) -> Array:
        return np.arctan2(sine, cosine) / (2 * np.pi) % 1

    d = rotations.shape[1]
    if d == 1:
        return []
    azimuth = turn(rotations[:, 1, 0], rotations[:, 0, 0])
    if d == 2:
        return [azimuth]
    height = (rotations[:, 2, 0] + 1) / 2  # on a sphere, height is uniform
    roll = turn(rotations[:, 2, 1], rotations[:, 2, 2])
    return [azimuth, height, roll]


def _validity(rotations: Array, uniforms: Array) -> Statistic:
    not_orthogonal = np.abs(rotations @ rotations.mT - np.eye(rotations.shape[1])).max()
    reflecting = np.abs(np.linalg.det(rotations) - 1).max()
    out_of_range = np.abs(uniforms - uniforms.clip(0, 1)).max()
    worst = float(np.max([not_orthogonal, reflecting, out_of_range]))
    return Statistic("transforms-valid", "distance from the allowed R, S and b", worst, _ROUNDING)


def _uniformity(uniforms: Array) -> Statistic:
    count, columns = uniforms.shape
    ordered = np.sort(uniforms, axis=0)
    gap = np.abs(ordered - np.arange(count)[:, None] / count).max()
    # The Dvoretzky-Kiefer-Wolfowitz inequality for each column, and a union bound over them.
    limit = math.sqrt(math.log(2 * columns / _LEVEL) / (2 * count))
    return Statistic("transforms-uniform", "gap between distribution functions", gap, limit)


def _independence_within(uniforms: Array) -> Statistic:
    pairs = list(itertools.combinations(uniforms.T, 2))
    return _dependence("axes-independent", pairs)


def _independence_between(uniforms: Array) -> Statistic:
    """Every number of one transform, against every number of the next."""
    firsts = uniforms[:-1:2]
    seconds = uniforms[1::2]
    return _dependence("members-independent", list(itertools.product(firsts.T, seconds.T)))


def _dependence(name: str, pairs: Sequence[tuple[Array, Array]]) -> Statistic:
    """The largest of Pearson's statistics for pairs that should be uniform on the unit square."""
    statistics = []
    for first, second in pairs:
        cells = _BINS * _bins(first) + _bins(second)
        counts = np.bincount(cells, minlength=_BINS**2)
        statistics.append(((counts - counts.mean()) ** 2 / counts.mean()).sum())
    limit = stats.chi2.isf(_LEVEL / len(pairs), _BINS**2 - 1)
    return Statistic(name, "largest chi-squared", float(max(statistics)), float(limit))


def _bins(uniform: Array) -> np.ndarray:
    return np.digitize(uniform, np.arange(1, _BINS) / _BINS)


def _repeats(uniforms: Array) -> Statistic:
    """Members that share a draw, however far apart. One coincidence in float64 is possible."""
    repeats = max(len(column) - len(np.unique(column)) for column in uniforms.T)
    return Statistic("members-distinct", "repeated draws", repeats, 1)
