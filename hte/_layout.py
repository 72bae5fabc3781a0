"""Numbering the cells of each grid that meet the data's bounding box."""

from typing import Self

import numpy as np

from hte._grid_kernels import HIGH, LOW, STRIDE, WORD
from hte.arrays import Array
from hte.transforms import Transforms

_EXACT = 2.0**52  # float64 counts without gaps up to here


class Layout:
    """Mixed-radix keys for cell indices, split into as many exact float64 words as they need.

    ``axes[t, j]`` holds row j of R S, then the columns named in ``_grid_kernels``.
    """

    def __init__(self, transforms: Transforms, low: Array, high: Array) -> None:
        first, last = _index_range(transforms, low, high)
        sizes = last - first + 1
        strides, words = np.empty_like(sizes), np.empty_like(sizes)
        filled, word = np.ones(len(sizes)), np.zeros(len(sizes))
        for j, size in enumerate(sizes.T):
            full = (size > _EXACT / filled) & (j > 0)
            word += full
            filled[full] = 1
            strides[:, j], words[:, j] = np.where(size > _EXACT, 0, filled), word
            filled *= size
        columns = np.stack([transforms.shifts, first, last, strides, words], axis=2)
        self.axes = np.concatenate([transforms.matrices, columns], axis=2)
        self.origin = transforms.origin
        self.words = int(word.max()) + 1
        #: Cells in each grid's box, or infinity for more than one word can number.
        self.sizes = np.where(word == 0, np.minimum(filled, 2 * _EXACT), np.inf)

    def numbers_like(self, other: Self) -> bool:
        return np.array_equal(self.axes, other.axes)

    def keys(self, t: int, indices: Array) -> Array:
        """Keys of shape (m, words) for cell indices of shape (m, d)."""
        keys = np.zeros((len(indices), self.words))
        for axis, index in zip(self.axes[t], indices.T, strict=True):
            keys[:, int(axis[WORD])] += (
                (index - axis[LOW]) * axis[STRIDE] if axis[STRIDE] else index
            )
        return keys

    def indices(self, t: int, keys: Array) -> Array:
        """The inverse of ``keys``."""
        indices = keys[:, self.axes[t, :, WORD].astype(int)]
        for axis, index in zip(self.axes[t], indices.T, strict=True):
            if axis[STRIDE]:
                index[:] = axis[LOW] + index // axis[STRIDE] % (axis[HIGH] - axis[LOW] + 1)
        return indices


def _index_range(transforms: Transforms, low: Array, high: Array) -> tuple[Array, Array]:
    """Bounds on floor(H(x)) over the box, wide enough for any order of rounding.

    The counting kernels rely on this: they do not check a training point's key.
    """
    with np.errstate(over="ignore", invalid="ignore"):
        ends = [transforms.matrices * (end - transforms.origin) for end in (low, high)]
        reach = np.maximum(np.abs(ends[0]), np.abs(ends[1])).sum(axis=2) + 1
    if not (reach < 1e307).all():
        column = np.maximum(
            high / 2 - transforms.origin / 2, transforms.origin / 2 - low / 2
        ).argmax()
        raise ValueError(
            f"column {column} spans more bin widths than float64 can hold; "
            "remove its outliers or raise the bandwidth"
        )
    slack = 4 * (len(low) + 1) * np.finfo(float).eps * reach
    first = np.floor(np.minimum(*ends).sum(axis=2) + transforms.shifts - slack)
    last = np.floor(np.maximum(*ends).sum(axis=2) + transforms.shifts + slack)
    return first, last
