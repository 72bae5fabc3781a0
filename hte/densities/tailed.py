"""Hölder densities on all of R^d, with the three kinds of tail in the paper's L1 theorems."""

from dataclasses import KW_ONLY, dataclass

import numpy as np

from hte.arrays import Array
from hte.densities._ripples import ripple_for
from hte.densities.base import Density

TAILS = ("polynomial", "exponential", "compact")


@dataclass(frozen=True)
class TailedDensity(Density):
    """A C^{0,alpha} density with no jump: a wave of period 1 in x_1 under a Lipschitz envelope.

    The mass outside [-r, r]^dim is of order r^(-eta dim) for a ``polynomial`` tail, about
    exp(-r^eta) for an ``exponential`` one, and 0 from r = 1 for a ``compact`` one.

    In each coordinate the envelope is a mixture of unit tents centred on the integers. A tent has
    no component at a whole frequency, so the wave leaves the total mass at exactly 1.
    """

    dim: int = 1
    alpha: float = 0.5
    _: KW_ONLY
    tail: str = "compact"
    eta: float = 1.0

    k = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        ripple_for(0, self.alpha)
        if self.tail not in TAILS:
            raise ValueError(f"tail must be one of {', '.join(TAILS)}, not {self.tail!r}")
        if not 0.1 <= self.eta < np.inf:
            raise ValueError(f"eta must be at least 0.1 for draws to fit float64, not {self.eta!r}")

    def _reaching(self, m: Array) -> Array:
        """Probability that a tent is centred at distance m or more from 0."""
        if self.tail == "polynomial":
            return (m + 1) ** (-self.eta * self.dim)
        return np.exp(-(m**self.eta)) if self.tail == "exponential" else 1.0 * (m == 0)

    def _knot(self, j: Array) -> Array:
        m = np.abs(j)
        return (self._reaching(m) - self._reaching(m + 1)) / np.where(m == 0, 1, 2)

    def _pdf(self, X: Array) -> Array:
        left, u = np.divmod(X, 1)
        envelope = (1 - u) * self._knot(left) + u * self._knot(left + 1)
        return envelope.prod(axis=1) * ripple_for(0, self.alpha).value(u[:, 0])

    def _draw(self, n: int, rng: np.random.Generator) -> Array:
        shape = (n, self.dim)
        u = rng.random(shape)
        u[:, 0] = ripple_for(0, self.alpha).draw(n, rng)
        X = u - (rng.random(shape) < u)  # the same phase, now under the tent at 0
        if self.tail == "compact":
            return X
        depth = rng.standard_exponential(shape)
        if self.tail == "polynomial":
            distance = np.expm1(depth / (self.eta * self.dim))
        else:
            distance = depth ** (1 / self.eta)
        return X + np.copysign(np.floor(distance), rng.random(shape) - 0.5)
