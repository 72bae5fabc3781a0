"""Range, mean and spread of each column, safe at extreme scales and offsets."""

import functools
from dataclasses import dataclass
from typing import Self

import numpy as np

from hte.arrays import Array, constant_columns
from hte.runtime import in_threads, kernel


@dataclass(frozen=True)
class Summary:
    """Weighted column statistics. ``spread`` is the standard deviation with divisor n."""

    low: Array
    high: Array
    mean: Array
    spread: Array
    rows: int
    weighted: bool
    weight: float
    effective_rows: float  # Kish: (sum of weights)^2 / sum of squared weights

    @classmethod
    def of(cls, X: Array, weights: Array | None, n_jobs: int | None = None) -> Self:
        if weights is None:
            total = effective = float(len(X))
        else:
            total = float(weights.sum())
            effective = float(1 / np.square(weights / total).sum())
        shares = np.empty(0) if weights is None else weights / total
        columns = functools.partial(_column_statistics, X, shares)
        low, high, mean, spread = np.hstack(in_threads(columns, X.shape[1], n_jobs, cost=len(X)))
        if not np.isfinite(spread).all():
            column = np.flatnonzero(~np.isfinite(spread))[0]
            raise ValueError(f"the range of column {column} overflows float64; rescale it")
        return cls(low, high, mean, spread, len(X), weights is not None, total, effective)

    @property
    def constant(self) -> np.ndarray:
        """Which columns vary by no more than rounding error."""
        return constant_columns(self.low, self.high)

    def require_variation(self, purpose: str, *, in_every_column: bool = False) -> None:
        """Refuse data that would leave a volume of 0, or one made of rounding error."""
        if self.effective_rows <= 1:
            raise ValueError(f"1 sample is too few {purpose}")
        if self.constant.any() if in_every_column else self.constant.all():
            columns = ", ".join(map(str, np.flatnonzero(self.constant)))
            raise ValueError(f"constant column {columns}: there is no spread {purpose}")

    def merged(self, other: Self) -> Self:
        """The summary of both pieces of data together."""
        weight = self.weight + other.weight
        p, q = self.weight / weight, other.weight / weight
        step = other.mean - self.mean
        within = np.hypot(np.sqrt(p) * self.spread, np.sqrt(q) * other.spread)
        return type(self)(
            np.minimum(self.low, other.low),
            np.maximum(self.high, other.high),
            self.mean + q * step,
            np.hypot(within, np.sqrt(p * q) * step),
            self.rows + other.rows,
            self.weighted or other.weighted,
            weight,
            1 / (p**2 / self.effective_rows + q**2 / other.effective_rows),
        )


@kernel
def _column_statistics(X: Array, shares: Array, start: int, stop: int) -> Array:
    n, result = len(X), np.empty((4, X.shape[1]))
    equal = 1.0 / n
    for j in range(start, stop):
        first = low = high = X[0, j]
        step = 0.0
        for i in range(n):
            low, high = min(low, X[i, j]), max(high, X[i, j])
            step += (shares[i] if len(shares) else equal) * (X[i, j] - first)
        mean = first + step
        unit = max(high - low, 1e-307)  # squares in these units cannot overflow or vanish
        inverse, squares = 1.0 / unit, 0.0
        for i in range(n):
            z = (X[i, j] - mean) * inverse
            squares += (shares[i] if len(shares) else equal) * z * z
        result[0, j], result[1, j] = low, high
        result[2, j], result[3, j] = mean, unit * np.sqrt(squares)
    return result[:, start:stop]
