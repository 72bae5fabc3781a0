"""What every density with known truth offers."""

from abc import ABC, abstractmethod
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from hte.arrays import Array, Seed
from hte.runtime import as_generator


class Density(ABC):
    """A density on R^dim with an exact sampler. Subclasses are frozen dataclasses."""

    dim: int

    def __post_init__(self) -> None:
        if not isinstance(self.dim, Integral) or self.dim < 1:
            raise ValueError(f"dim must be a positive whole number, not {self.dim!r}")

    @property
    def interior(self) -> tuple[float, float] | None:
        """(a, b) if errors should be measured on the box [a, b]^dim only; None for all of R^dim."""
        return None

    def pdf(self, X: ArrayLike) -> Array:
        """The density at each row of X, of shape (n, dim)."""
        points = np.asarray(X, dtype=float)
        if points.ndim != 2 or points.shape[1] != self.dim:
            raise ValueError(f"X must have shape (n, {self.dim}), not {points.shape}")
        return self._pdf(points)

    def sample(self, n_samples: int = 1, random_state: Seed = None) -> Array:
        """Independent draws, of shape (n_samples, dim)."""
        return self._draw(n_samples, as_generator(random_state))

    @abstractmethod
    def _pdf(self, X: Array) -> Array: ...

    @abstractmethod
    def _draw(self, n: int, rng: np.random.Generator) -> Array: ...
