"""The mass in each cell of T grids: a dense table where that is small, else exact hash tables."""

import functools
from collections.abc import Iterable, Iterator

import numpy as np

from hte import _grid_kernels as kernels
from hte._layout import Layout
from hte.arrays import Array
from hte.runtime import in_threads, require_memory

# A dense grid may have this many cells for each row of data, so memory never follows the range.
_CELLS_PER_ROW = 8
_ALWAYS_DENSE = 4096
_DENSE_TOTAL = 2**27  # 512 MB of counts
_PIECE = 2**21  # values transposed at once, which bounds the working memory
_REMEDY = "lower n_transforms or raise the bandwidth"

Cells = tuple[Array, Array]  # keys or indices of the occupied cells, and their masses
_Grid = tuple[np.ndarray, Array]  # the slots and the rows of one hash table


class DenseTable:
    """One array with an entry for every cell of every grid's box."""

    def __init__(self, layout: Layout, contents: Iterable[Cells], dtype: type) -> None:
        require_memory(np.dtype(dtype).itemsize * layout.sizes.sum(), _REMEDY)
        self.layout, self.dtype = layout, dtype
        self._starts = np.concatenate([[0], np.cumsum(layout.sizes)]).astype(np.int64)
        self._mass = np.zeros(self._starts[-1], dtype)
        for t, (keys, mass) in enumerate(contents):
            self._mass[self._starts[t] + keys[:, 0].astype(np.int64)] = mass

    def add(self, X: Array, weights: Array, n_jobs: int | None) -> None:
        self._mass = np.require(self._mass, requirements="W")  # read-only when memory-mapped
        for piece, blocks in _pieces(X, self.layout, n_jobs):
            count = functools.partial(self._count, blocks, len(X[piece]), weights[piece])
            in_threads(count, len(self.layout.axes), n_jobs, cost=X[piece].size)

    def _count(self, blocks: Array, n: int, weights: Array, a: int, b: int) -> None:
        axes, starts = self.layout.axes[a:b], self._starts[a:b]
        kernels.count_dense(blocks, n, weights, axes, starts, self._mass)

    def accumulate(self, X: Array, scales: Array, out: Array) -> None:
        for piece, blocks in _pieces(X, self.layout):
            kernels.sum_dense(
                blocks, self.layout.axes, self._starts, self._mass, scales, out[piece]
            )

    def occupied(self, t: int) -> Cells:
        mass = self._mass[self._starts[t] : self._starts[t + 1]]
        keys = np.flatnonzero(mass)
        return keys[:, None].astype(float), mass[keys].astype(float)


class SparseTable:
    """For each grid, the keys and masses of its occupied cells and a hash index into them."""

    def __init__(self, layout: Layout, contents: Iterable[Cells]) -> None:
        self.layout = layout
        absent = np.zeros((1, layout.words + 1))
        self._grids = [_indexed(absent)] * len(layout.axes)
        for t, cells in enumerate(contents):
            self._grids[t] = _indexed(np.vstack([absent, np.column_stack(cells)]))

    def add(self, X: Array, weights: Array, n_jobs: int | None) -> None:
        grids = list(self._grids)  # replaced at the end, so a refusal loses nothing
        for piece, blocks in _pieces(X, self.layout, n_jobs):
            self._add_piece(grids, blocks, len(X[piece]), weights[piece], n_jobs)
        self._grids = grids

    def _add_piece(
        self, grids: list[_Grid], blocks: Array, n: int, weights: Array, n_jobs: int | None
    ) -> None:
        def count(a: int, b: int) -> None:
            for t in range(a, b):
                old = grids[t][1]
                capacity = int(min(len(old) + n, self.layout.sizes[t] + 1))
                cells = np.empty((capacity, old.shape[1]))
                cells[: len(old)] = old
                slots = _slots(cells, len(old))
                axes = self.layout.axes[t]
                used = kernels.count_sparse(blocks, n, weights, axes, slots, cells, len(old))
                cells.resize((used, old.shape[1]), refcheck=False)
                grids[t] = (slots, cells) if 4 * used > capacity else _indexed(cells)

        # The first grid shows how many cells the data occupy, and so what the others will need.
        count(0, 1)
        require_memory(sum(array.nbytes for array in grids[0]) * (len(grids) - 1), _REMEDY)
        in_threads(lambda a, b: count(a + 1, b + 1), len(grids) - 1, n_jobs, cost=10 * n)

    def accumulate(self, X: Array, scales: Array, out: Array) -> None:
        for piece, blocks in _pieces(X, self.layout):
            for axes, grid, scale in zip(self.layout.axes, self._grids, scales, strict=True):
                kernels.sum_sparse(blocks, axes, *grid, scale, out[piece])

    def occupied(self, t: int) -> Cells:
        cells = self._grids[t][1][1:]
        return cells[:, :-1], cells[:, -1]


Table = DenseTable | SparseTable


def table_for(layout: Layout, rows: int, weighted: bool, previous: Table | None) -> Table:
    """The table that suits ``rows`` points in this layout, holding what ``previous`` holds."""
    cells = layout.sizes.sum()
    per_grid = cells / len(layout.sizes)
    small = per_grid <= _CELLS_PER_ROW * rows and cells <= _DENSE_TOTAL
    dense = small or per_grid <= _ALWAYS_DENSE
    dtype = np.float64 if weighted or rows >= 2**32 else np.uint32  # plain counts are half the size
    contents: Iterable[Cells] = ()
    if previous is not None:
        suits = dense and previous.dtype is dtype if isinstance(previous, DenseTable) else not dense
        if suits and layout.numbers_like(previous.layout):
            return previous
        old = (occupied_cells(previous, t) for t in range(len(layout.axes)))
        contents = ((layout.keys(t, index), mass) for t, (index, mass) in enumerate(old))
    return DenseTable(layout, contents, dtype) if dense else SparseTable(layout, contents)


def occupied_cells(table: Table, t: int) -> Cells:
    """Indices and masses of the occupied cells of grid t."""
    keys, mass = table.occupied(t)
    return table.layout.indices(t, keys), mass


def _pieces(X: Array, layout: Layout, n_jobs: int | None = None) -> Iterator[tuple[slice, Array]]:
    """Consecutive rows of X, and the same rows in the kernels' blocks."""
    size, d = kernels.BLOCK, X.shape[1]
    rows = max(_PIECE // d, 2**18)
    blocks = np.empty((-(-min(rows, len(X)) // size), d, size))  # reused by every piece

    def fill(piece: Array, a: int, b: int) -> None:
        kernels.fill_blocks(piece[a * size : b * size], layout.origin, blocks[a:b])

    for start in range(0, len(X), rows):
        piece = slice(start, start + rows)
        in_threads(functools.partial(fill, X[piece]), len(blocks), n_jobs, cost=size * d)
        yield piece, blocks


def _slots(cells: Array, used: int) -> np.ndarray:
    slots = np.zeros(2 * len(cells), dtype=np.uint32)  # never more than half full
    kernels.index_cells(cells, used, slots)
    return slots


def _indexed(cells: Array) -> _Grid:
    return _slots(cells, len(cells)), cells
