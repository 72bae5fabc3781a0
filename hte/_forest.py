"""Adaptive trees on rotated copies of the data, and the density that they define."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hte import _tree_kernels as kernels
from hte._summary import Summary
from hte.arrays import Array
from hte.runtime import in_threads, require_memory

PADDING = 2.0  # chosen by measurement: see docs/estimators.md


class Tree(NamedTuple):
    """The arrays described in ``_tree_kernels``."""

    links: np.ndarray
    values: Array
    boxes: Array

    @property
    def leaves(self) -> np.ndarray:
        return np.flatnonzero(self.links[:, kernels.CHILD] == 0)


class Forest:
    """A tree for each rotation, in coordinates R (x - centre) / unit."""

    def __init__(
        self,
        X: Array,
        weights: Array | None,
        summary: Summary,
        rotations: Array,
        min_rows: int,
        n_jobs: int | None,
    ) -> None:
        n, d = X.shape
        self.rotations = rotations
        self.centre, self.unit = np.median(X, axis=0), float(summary.spread.max())
        noise = 8 * float(np.spacing(np.abs(self.centre).max()) / self.unit)
        nodes = min(2 * n, 4 * n // min_rows + 16)  # enough unless ties unbalance the splits
        remedy = "lower n_transforms or raise min_samples_split"
        require_memory(nodes * (36.0 + 16 * d) * len(rotations), remedy)
        columns = self._columns(X)

        def grow(rotation: Array) -> Tree:
            for capacity in (nodes, 2 * n):
                Z = np.empty((d + 1, n))
                kernels.rotate(columns, rotation, Z)
                Z[d] = (1.0 if weights is None else weights) / summary.weight
                tree = Tree(
                    np.empty((capacity, 3), np.uint32),
                    np.empty((capacity, 3)),
                    np.empty((capacity, 2, d)),
                )
                if used := kernels.grow(Z, min(min_rows, n), PADDING, noise, *tree):
                    break
            if not np.isfinite(tree.boxes[0]).all():
                raise ValueError(
                    "a column varies by no more than rounding error; drop it, or rotate"
                )
            return Tree(*(array[:used].copy() for array in tree))

        pieces = in_threads(
            lambda a, b: list(map(grow, rotations[a:b])), len(rotations), n_jobs, cost=50 * X.size
        )
        self.trees = [tree for piece in pieces for tree in piece]

    def log_density(self, X: Array, min_rows: Sequence[int], n_jobs: int | None) -> Array:
        """A row for each of the decreasing ``min_rows``, none below that of the trees."""
        limits = np.minimum(min_rows, 2**32)

        def evaluate(a: int, b: int) -> Array:
            columns, shape = self._columns(X[a:b]), (len(limits), b - a)
            peaks, sums = np.full(shape, -np.inf), np.zeros(shape)
            for rotation, tree in zip(self.rotations, self.trees, strict=True):
                kernels.descend(columns, rotation, *tree, limits, peaks, sums)
            with np.errstate(divide="ignore"):
                return peaks + np.log(sums / len(self.trees))

        pieces = in_threads(evaluate, len(X), n_jobs, cost=20 * len(self.trees))
        return np.hstack(pieces) - X.shape[1] * np.log(self.unit)

    def draw(self, t: int, n: int, rng: np.random.Generator) -> Array:
        """Draws from tree t: a leaf by its mass, then a uniform point of its box."""
        tree = self.trees[t]
        mass = tree.values[tree.leaves, kernels.MASS]
        boxes = tree.boxes[rng.choice(tree.leaves, size=n, p=mass / mass.sum())]
        return self.centre + self.unit * (rng.uniform(boxes[:, 0], boxes[:, 1]) @ self.rotations[t])

    def _columns(self, X: Array) -> Array:
        with np.errstate(over="ignore"):  # a query at infinity is in no box
            return np.ascontiguousarray(((X - self.centre) / self.unit).T)
