"""Densities on the circle [0, 1) that are exactly as smooth as they claim, and nowhere smoother."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy.special import zeta

from hte.arrays import Array

AMPLITUDE = 0.9
_OCTAVES = 48  # the finest scale that float64 resolves: far below any bandwidth in use


@dataclass(frozen=True)
class Lacunary:
    """1 + sum_j a_j cos(2 pi 2^j u), with a_j proportional to 2^(-j s) and summing to 0.9.

    For s = k + alpha not a whole number this is in C^{k,alpha} and rough at every point. At s = 2
    the series would leave C^{1,1}, so only its first term is kept.
    """

    k: int
    alpha: float

    @cached_property
    def series(self) -> tuple[Array, Array]:
        """Frequencies and coefficients of the cosines."""
        s = self.k + self.alpha
        frequencies: Array = np.exp2(np.arange(1 if s == 2 else _OCTAVES))
        return frequencies, AMPLITUDE * frequencies**-s / (frequencies**-s).sum()

    @cached_property
    def spectrum(self) -> tuple[Array, Array]:
        frequencies, coefficients = self.series
        return frequencies, coefficients**2 / 2

    def value(self, u: Array) -> Array:
        return 1 + self._waves(u, self.series[1]).real

    def slope(self, u: Array) -> Array:
        frequencies, coefficients = self.series
        return -self._waves(u, 2 * np.pi * frequencies * coefficients).imag

    def _waves(self, u: Array, weights: Array) -> np.ndarray:
        """sum_j weights_j exp(2 pi i 2^j u), by squaring, restarted before rounding builds up."""
        total = np.zeros(u.shape, dtype=complex)
        for first in range(0, len(weights), 16):
            wave = np.exp(2j * np.pi * (2.0**first * u % 1))
            for weight in weights[first : first + 16]:
                total += weight * wave
                wave *= wave
        return total

    def draw(self, n: int, rng: np.random.Generator) -> Array:
        """A mixture of the uniform density and the raised cosines 1 + cos(2 pi 2^j u)."""
        frequencies, coefficients = self.series
        u = rng.random(n)
        counts = rng.multinomial(n, [*coefficients, 1 - AMPLITUDE])[:-1]
        m, frequency = counts.sum(), np.repeat(frequencies, counts)
        # 1 + cos and its shift by half a period sum to 2, so a point either stays or moves there.
        cycles = u[:m] * frequency
        moves = rng.uniform(-1, 1, m) > np.cos(2 * np.pi * (cycles - np.rint(cycles)))
        u[:m] += 0.5 * moves / frequency
        u -= u >= 1
        rng.shuffle(u)
        return u

    def seminorm(self) -> float:
        """A bound on |g(u) - g(v)| / |u - v|^alpha, for g the k-th derivative."""
        frequencies, coefficients = self.series
        omega = 2 * np.pi * frequencies
        steps = 2 / omega[:, None]  # the bound below peaks where one of its terms saturates
        change = (coefficients * omega**self.k * np.minimum(2, omega * steps)).sum(axis=1)
        return float((change / steps[:, 0] ** self.alpha).max())


@dataclass(frozen=True)
class Triangle:
    """A triangle wave: Lipschitz, with kinks. It stands in at s = 1, where the series is not."""

    @cached_property
    def spectrum(self) -> tuple[Array, Array]:
        """The odd harmonics m, of amplitude 8 a / (pi m)^2; high ones pooled in narrow bands."""
        edges = np.unique(2 * np.floor(2 ** np.arange(0, 30, 1 / 32) / 2) + 1)
        above = zeta(4, edges / 2) / 16  # the sum of m^-4 over odd m from each edge on
        powers = (8 * AMPLITUDE / np.pi**2) ** 2 / 2 * -np.diff(above)
        return np.sqrt(edges[:-1] * (edges[1:] - 2)), powers

    def value(self, u: Array) -> Array:
        return 1 + AMPLITUDE * (4 * np.abs(u % 1 - 0.5) - 1)

    def slope(self, u: Array) -> Array:
        return 4 * AMPLITUDE * np.sign(u % 1 - 0.5)

    def draw(self, n: int, rng: np.random.Generator) -> Array:
        tent = (rng.random(n) - rng.random(n)) / 2
        return np.where(rng.random(n) < AMPLITUDE, tent + (tent < 0), rng.random(n))

    def seminorm(self) -> float:
        return 4 * AMPLITUDE


Ripple = Lacunary | Triangle


@cache
def ripple_for(k: int, alpha: float) -> Ripple:
    if k not in (0, 1):
        raise ValueError(f"k must be 0 or 1, not {k!r}")
    if not 0 < alpha <= 1:
        raise ValueError(f"alpha must be in (0, 1], not {alpha!r}")
    return Triangle() if (k, alpha) == (0, 1) else Lacunary(k, alpha)
