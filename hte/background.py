"""The heavy-tailed density that receives ``tail_weight``."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, logsumexp

from hte.arrays import Array

_DEGREES = 3.0


@dataclass(frozen=True)
class Background:
    """Multivariate Student t with 3 degrees of freedom and a diagonal scale.

    Written out because scipy's squares the distance, which overflows for a very far point.
    """

    centre: Array
    scale: Array

    def score_samples(self, X: Array) -> Array:
        d = len(self.centre)
        with np.errstate(divide="ignore"):  # a point at the centre has log distance -inf
            log_z = np.log(np.abs(X / 2 - self.centre / 2)) + np.log(2) - np.log(self.scale)
        log_ratio = np.logaddexp(0, logsumexp(2 * log_z, axis=1) - np.log(_DEGREES))
        constant = (
            gammaln((_DEGREES + d) / 2)
            - gammaln(_DEGREES / 2)
            - d / 2 * np.log(_DEGREES * np.pi)
            - np.log(self.scale).sum()
        )
        return constant - (_DEGREES + d) / 2 * log_ratio

    def sample(self, n: int, rng: np.random.Generator) -> Array:
        radius = np.sqrt(_DEGREES / rng.chisquare(_DEGREES, size=(n, 1)))
        return self.centre + self.scale * radius * rng.standard_normal((n, len(self.centre)))
