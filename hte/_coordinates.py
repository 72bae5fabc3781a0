"""Changes of coordinates that put the columns of a table on an equal footing."""

from dataclasses import dataclass

import numpy as np

from hte.arrays import Array

_CLIP = 6.0  # in robust standard deviations; outliers beyond it do not steer the whitening
_SINGULAR = 1e-10
_LARGEST = 1e150


@dataclass(frozen=True, eq=False)
class Coordinates:
    """z = M (x - centre) / scale."""

    centre: Array
    scale: Array
    matrix: Array

    @property
    def log_jacobian(self) -> float:
        return float(np.linalg.slogdet(self.matrix)[1] - np.log(self.scale).sum())

    def forward(self, X: Array) -> Array:
        with np.errstate(over="ignore"):
            scaled = ((X - self.centre) / self.scale).clip(-_LARGEST, _LARGEST)
        return np.einsum("ik,jk->ij", scaled, self.matrix, order="C")  # unlike BLAS, row by row

    def backward(self, Z: Array) -> Array:
        return self.centre + self.scale * np.linalg.solve(self.matrix, Z.T).T


def candidate_coordinates(X: Array, spread: Array) -> dict[str, Coordinates]:
    """``scaled`` columns and, unless they are collinear or too many, ``whitened`` ones."""
    low, centre, high = np.quantile(X, [0.1, 0.5, 0.9], axis=0, method="nearest")
    tied = high - low <= 1e-12 * np.abs(centre)
    scale = np.where(tied, spread, (high - low) / 2.563)
    n, d = X.shape
    scaled = Coordinates(centre, scale, np.eye(d))
    if d == 1 or n < 3 * d:
        return {"scaled": scaled}
    variances, axes = np.linalg.eigh(np.cov(scaled.forward(X).clip(-_CLIP, _CLIP).T))
    if variances[0] < _SINGULAR * variances[-1]:
        return {"scaled": scaled}
    # The symmetric root: the whitening that moves the axes least, and has no arbitrary signs.
    whitened = Coordinates(centre, scale, axes / np.sqrt(variances) @ axes.T)
    return {"scaled": scaled, "whitened": whitened}
