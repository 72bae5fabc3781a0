"""Densities with independent coordinates: the paper's examples, and three irregular ones."""

import functools
import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import integrate, special, stats

from hte.arrays import Array
from hte.densities.base import Density

Mixture = list[tuple[float, Any]]  # weights and frozen scipy distributions


@functools.cache
def _marginals() -> dict[str, Mixture]:
    return {
        "I": [(0.3, stats.uniform(0.7, 0.3)), (0.7, stats.uniform(0, 0.4))],
        "II": [(0.5, stats.beta(2, 10)), (0.5, stats.uniform(0.5, 0.5))],
        "III": [(0.5, stats.laplace(0, 0.5)), (0.5, stats.uniform(2, 2))],
        "IV": [(1.0, stats.expon(scale=0.5))],
        "beta": [(1.0, stats.beta(3, 10))],
        "arcsine": [(1.0, stats.arcsine())],
        "cauchy": [(1.0, stats.cauchy())],
    }


@dataclass(frozen=True)
class ProductDensity(Density):
    """Independent coordinates, by name.

    ``I`` to ``IV`` are the four types of section 5.4 (``I`` is discontinuous; the last coordinate
    of ``IV`` is uniform on [0, 5]), ``beta`` is the Beta(3, 10) of section 5.2, ``arcsine`` is
    unbounded and ``cauchy`` is heavy-tailed.
    """

    name: str
    dim: int = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.name not in _marginals():
            raise ValueError(f"name must be one of {', '.join(_marginals())}, not {self.name!r}")

    @property
    def entropy(self) -> float:
        """-E log f(X): the expected ANLL of the truth, which no density beats."""
        return sum(map(_entropy, self._coordinates))

    @property
    def _coordinates(self) -> list[Mixture]:
        mixtures = [_marginals()[self.name]] * self.dim
        if self.name == "IV":
            mixtures[-1] = [(1.0, stats.uniform(0, 5))]
        return mixtures

    def _pdf(self, X: Array) -> Array:
        return np.prod([_mixed(*pair) for pair in zip(self._coordinates, X.T, strict=True)], axis=0)

    def _draw(self, n: int, rng: np.random.Generator) -> Array:
        columns = []
        for mixture in self._coordinates:
            counts = rng.multinomial(n, [weight for weight, _ in mixture])
            parts = [law.rvs(m, rng) for (_, law), m in zip(mixture, counts, strict=True)]
            columns.append(rng.permutation(np.concatenate(parts)))
        return np.column_stack(columns)


def _mixed(mixture: Mixture, x: Any) -> Any:
    return sum(weight * law.pdf(x) for weight, law in mixture)


def _entropy(mixture: Mixture) -> float:
    if len(mixture) == 1:
        return float(mixture[0][1].entropy())
    # Integrate between the jumps and kinks, where the integrand is smooth.
    breaks = np.unique([[*law.support(), law.median()] for _, law in mixture])
    return sum(
        integrate.quad(lambda x: special.entr(_mixed(mixture, x)), *piece)[0]
        for piece in itertools.pairwise(breaks)
    )
