"""The compiled loops that count and look up the cells of T grids.

Points are handled in blocks stored by column, so that the index arithmetic vectorises. A cell's
key is its mixed-radix number within the grid's bounding box (see ``_layout``), held in float64
words: one word for a dense table, as many as it takes for a sparse one. Every kernel sums
H(x) in the same order, without fast-math, so a training point always finds its own cell.
"""

from typing import Any

import numpy as np

from hte.arrays import Array
from hte.runtime import kernel

BLOCK = 512  # points whose keys are made at once: they stay in the first-level cache
_STRETCH, _GROUP = 64 * BLOCK, 10
_ZERO, _ONE = np.uint64(0), np.uint64(1)  # unsigned indices need no check for negatives

# Columns of a layout's table of axes, after the d entries of that axis's row of R S.
SHIFT, LOW, HIGH, STRIDE, WORD = range(-5, 0)


@kernel
def fill_blocks(X: Array, origin: Array, blocks: Array) -> None:
    """Store X - origin in blocks of shape (d, BLOCK); the last may be filled only in part."""
    for i in range(len(X)):
        for k in range(len(origin)):
            blocks[i // BLOCK, k, i % BLOCK] = X[i, k] - origin[k]


@kernel
def _encode(block: Array, m: int, axes: Array, keys: Array) -> None:
    """Keys of the first m points of a block; the last row of ``keys`` is scratch space.

    A point outside the bounding box gets NaN in a word, and NaN equals no stored key.
    """
    d = len(axes)
    z = keys[-1]
    for w in range(len(keys) - 1):
        key = keys[w]
        for i in range(m):
            key[i] = 0.0
    for j in range(d):
        axis = axes[j]
        shift, low, high, stride = axis[SHIFT], axis[LOW], axis[HIGH], axis[STRIDE]
        base = low if stride else 0.0  # stride 0: too long to count, the index is the word
        stride = max(stride, 1.0)
        key = keys[int(axis[WORD])]
        for i in range(m):
            z[i] = shift
        for k in range(0, d - 3, 4):  # four coordinates to a pass, which saves loads and stores
            a, b, c, e = axis[k], axis[k + 1], axis[k + 2], axis[k + 3]
            for i in range(m):
                z[i] = (
                    z[i]
                    + a * block[k, i]
                    + b * block[k + 1, i]
                    + c * block[k + 2, i]
                    + e * block[k + 3, i]
                )
        for k in range(d - d % 4, d):
            a = axis[k]
            for i in range(m):
                z[i] += a * block[k, i]
        for i in range(m):
            index = np.floor(z[i])
            inside = (index >= low) & (index <= high)
            key[i] += (index - base) * stride if inside else np.nan


@kernel
def _positions(block: Array, m: int, axes: Array, keys: Array, out: np.ndarray) -> None:
    """``_encode`` for a dense table and points inside its box; in one pass for d <= 2."""
    a, b, x, y = axes[0, 0], axes[0, 1], block[0], block[-1]
    shift, low = axes[0, SHIFT], axes[0, LOW]
    if len(axes) == 1:
        for i in range(m):
            out[i] = np.int32(np.floor(shift + a * x[i]) - low)
    elif len(axes) == 2:
        c, e, shift2, low2, stride = (
            axes[1, 0],
            axes[1, 1],
            axes[1, SHIFT],
            axes[1, LOW],
            axes[1, STRIDE],
        )
        for i in range(m):
            column = np.floor(shift + a * x[i] + b * y[i]) - low
            row = np.floor(shift2 + c * x[i] + e * y[i]) - low2
            out[i] = np.int32(column + row * stride)
    else:
        _encode(block, m, axes, keys)
        for i in range(m):
            out[i] = np.int32(keys[0, i])


@kernel
def count_dense(
    blocks: Array, n: int, weights: Array, axes: Array, starts: np.ndarray, mass: Array
) -> None:
    """Add n points that lie inside the box to the tables ``mass[starts[t]:]``.

    A group of grids takes a stretch of the points at a time, so that the tables and the points
    both stay in the cache. Empty ``weights`` mean 1 each, here and in ``count_sparse``.
    """
    keys, position = np.empty((2, BLOCK)), np.empty(BLOCK, np.uint32)
    for group in range(0, len(axes), _GROUP):
        for start in range(0, n, _STRETCH):
            for t in range(group, min(group + _GROUP, len(axes))):
                table, grid = mass[starts[t] :], axes[t]
                for first in range(start, min(start + _STRETCH, n), BLOCK):
                    m = min(BLOCK, n - first)
                    _positions(blocks[first // BLOCK], m, grid, keys, position)
                    if len(weights):
                        for i in range(m):
                            table[position[i]] += weights[first + i]
                    else:
                        for i in range(m):
                            table[position[i]] += 1


@kernel
def sum_dense(
    blocks: Array, axes: Array, starts: np.ndarray, mass: Array, scales: Array, out: Array
) -> None:
    """Add to ``out`` the mass of each point's cell times ``scales[t]``, for each grid in turn."""
    keys = np.empty((2, BLOCK))
    for t in range(len(axes)):
        table, scale = mass[starts[t] :], scales[t]
        for first in range(0, len(out), BLOCK):
            m = min(BLOCK, len(out) - first)
            _encode(blocks[first // BLOCK], m, axes[t], keys)
            total = out[first:]
            for i in range(m):
                if keys[0, i] >= 0.0:
                    total[i] += table[np.uint32(keys[0, i])] * scale


@kernel
def _hash(keys: Array, m: int, size: int, homes: np.ndarray) -> None:
    """The first slot to try for each key, in a table of ``size`` slots."""
    bits = keys.view(np.uint64)
    for i in range(m):
        homes[i] = 0
    for w in range(len(keys) - 1):
        for i in range(m):
            mixed = homes[i] ^ bits[w, i]
            homes[i] = (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
    for i in range(m):
        mixed = (homes[i] ^ (homes[i] >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9)
        homes[i] = ((mixed >> np.uint64(32)) * np.uint64(size)) >> np.uint64(32)


@kernel
def index_cells(cells: Array, used: int, slots: np.ndarray) -> None:
    """Fill empty ``slots`` for the distinct keys in the first ``used`` rows of ``cells``."""
    keys, homes = np.empty((cells.shape[1], BLOCK)), np.empty(BLOCK, np.uint64)
    for first in range(1, used, BLOCK):
        m = min(BLOCK, used - first)
        for i in range(m):
            for w in range(len(keys) - 1):
                keys[w, i] = cells[first + i, w]
        _hash(keys, m, len(slots), homes)
        for i in range(m):
            slot: Any = np.int64(homes[i])
            while slots[slot]:
                slot = slot + 1 if slot + 1 < len(slots) else 0
            slots[slot] = first + i


@kernel
def count_sparse(
    blocks: Array, n: int, weights: Array, axes: Array, slots: np.ndarray, cells: Array, used: int
) -> int:
    """Add n points to one grid's hash table, and return its new number of used rows.

    A row of ``cells`` is (key words, mass), and slots hold row numbers; row 0 stands for "absent".
    Collisions go to the next slot, and whole keys are compared, so no two cells share a count.
    """
    words, size = cells.shape[1] - 1, np.uint64(len(slots))
    keys, homes = np.empty((words + 1, BLOCK)), np.empty(BLOCK, np.uint64)
    for first in range(0, n, BLOCK):
        m = min(BLOCK, n - first)
        _encode(blocks[first // BLOCK], m, axes, keys)
        _hash(keys, m, len(slots), homes)
        for i in range(m):
            slot, weight = homes[i], weights[first + i] if len(weights) else 1.0
            row = slots[slot]
            while row:
                same = cells[row, 0] == keys[0, i]
                for w in range(1, words):
                    same &= cells[row, w] == keys[w, i]
                if same:
                    cells[row, words] += weight
                    break
                slot = slot + _ONE if slot + _ONE < size else _ZERO
                row = slots[slot]
            if not row:
                for w in range(words):
                    cells[used, w] = keys[w, i]
                cells[used, words], slots[slot] = weight, used
                used += 1
    return used


@kernel
def sum_sparse(
    blocks: Array, axes: Array, slots: np.ndarray, cells: Array, scale: float, out: Array
) -> None:
    """Add to ``out`` the mass of each point's cell in one grid, times ``scale``.

    The probing repeats that of ``count_sparse``: a shared function would double the time.
    """
    words, size = cells.shape[1] - 1, np.uint64(len(slots))
    keys, homes = np.empty((words + 1, BLOCK)), np.empty(BLOCK, np.uint64)
    rows = np.empty(BLOCK, np.uint32)
    for first in range(0, len(out), BLOCK):
        m = min(BLOCK, len(out) - first)
        _encode(blocks[first // BLOCK], m, axes, keys)
        _hash(keys, m, len(slots), homes)
        for i in range(m):  # in a pass of their own, these cache misses overlap
            rows[i] = slots[homes[i]]
        for i in range(m):
            slot, row = homes[i], rows[i]
            while row:
                same = cells[row, 0] == keys[0, i]
                for w in range(1, words):
                    same &= cells[row, w] == keys[w, i]
                if same:
                    out[first + i] += cells[row, words] * scale
                    break
                slot = slot + _ONE if slot + _ONE < size else _ZERO
                row = slots[slot]
