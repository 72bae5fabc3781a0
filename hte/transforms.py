"""Histogram transforms H(x) = R S x + b (section 2.2 of the paper)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from hte.arrays import Array
from hte.runtime import require_memory


def random_rotations(count: int, dim: int, rng: np.random.Generator, amount: float = 1.0) -> Array:
    """Proper rotations of shape (count, dim, dim), by the paper's QR construction.

    They are uniform at ``amount`` 1. Below that the Gaussian matrix is mixed with the identity,
    and a small amount is roughly the angle, in radians, by which an axis turns.
    """
    require_memory(40.0 * count * dim * (dim + 2), "lower n_transforms")
    noise = rng.standard_normal((count, dim, dim))
    q, upper = np.linalg.qr(amount * noise + (1 - amount) * np.sqrt(dim) * np.eye(dim))
    q *= np.sign(np.diagonal(upper, axis1=1, axis2=2))[:, None, :]
    q[:, :, 0] *= np.sign(np.linalg.det(q))[:, None]
    return q


@dataclass(frozen=True, eq=False)
class Transforms:
    """T transforms H_t(x) = R_t S_t (x - origin) + b_t. Their cells are the sets floor(H_t) = k.

    The origin keeps far-off data accurate. Since b is uniform, it leaves the distribution of the
    cells unchanged.

    Attributes
    ----------
    rotations : (T, d, d), the matrices R
    stretches : (T, d), the diagonals of S; the bin widths are their inverses
    shifts : (T, d), the vectors b
    origin : (d,)
    """

    rotations: Array
    stretches: Array
    shifts: Array
    origin: Array

    @classmethod
    def draw(
        cls,
        count: int,
        dim: int,
        bandwidth: tuple[float, float],
        rng: np.random.Generator,
        origin: Array | None = None,
        rotation: float = 1.0,
    ) -> Self:
        """Uniform rotations and shifts, and bin widths log-uniform between the two bandwidths."""
        h_lo, h_hi = bandwidth
        rotations = random_rotations(count, dim, rng, rotation)
        stretches = (h_hi / h_lo) ** rng.random((count, dim)) / h_hi
        shifts = rng.random((count, dim))
        return cls(rotations, stretches, shifts, np.zeros(dim) if origin is None else origin)

    def __len__(self) -> int:
        return len(self.shifts)

    @cached_property
    def matrices(self) -> Array:
        """The products R S, of shape (T, d, d)."""
        return np.ascontiguousarray(self.rotations * self.stretches[:, None, :])

    @cached_property
    def log_volumes(self) -> Array:
        """Log volume of a cell of each transform, -log det S."""
        return -np.log(self.stretches).sum(axis=1)

    def apply(self, t: int, X: ArrayLike) -> Array:
        """H_t at each row of X."""
        return (np.asarray(X) - self.origin) @ self.matrices[t].T + self.shifts[t]

    def invert(self, t: int, Z: ArrayLike) -> Array:
        """The points that H_t sends to the rows of Z; whole numbers give the corners of cells."""
        unrotated = (np.asarray(Z) - self.shifts[t]) @ self.rotations[t]
        return self.origin + unrotated / self.stretches[t]
