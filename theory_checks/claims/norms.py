"""Distances between an estimate and the truth, by Monte Carlo integration."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hte.arrays import Array
from hte.background import Background
from hte.densities import Density, HolderDensity

NORMS = ("l1", "l2", "sup")


@dataclass(frozen=True, eq=False)
class Probe:
    """Random points, the true density there, and weights that turn a mean into an integral."""

    points: Array
    truth: Array
    weights: Array

    @classmethod
    def draw(cls, density: Density, count: int, rng: np.random.Generator) -> Self:
        """Points for the density's interior, with the measure scaled to 1, or else for all R^d."""
        if density.interior is not None:
            points = rng.uniform(*density.interior, size=(count, density.dim))
            weights = np.ones(count)
            if isinstance(density, HolderDensity) and not density.diagonal:
                # A rough wave peaks in spikes that random points miss, by less as n grows, which
                # would tilt the slope of the sup. These points count for the sup alone.
                crests, lines = points[: count // 4].copy(), 2 * density.periods
                crests[:, 0] = np.round(crests[:, 0] * lines) / lines
                points = np.vstack([points, crests])
                weights = np.append(weights * len(points) / count, np.zeros(len(crests)))
            return cls(points, density.pdf(points), weights)
        # Half the points follow the truth. The others find mass put where the truth has none.
        low, centre, high = np.quantile(density.sample(512, rng), [0.15, 0.5, 0.85], axis=0)
        wide, half = Background(centre, high - low), count // 2
        points = np.vstack([density.sample(half, rng), wide.sample(half, rng)])
        truth = density.pdf(points)
        return cls(points, truth, 2 / (truth + np.exp(wide.score_samples(points))))

    def errors(self, estimates: Array) -> dict[str, float]:
        """The three norms of the error, from the values of one estimate or several (a row each).

        Several estimates are fits to one sample with independent transforms. Their ``sup`` is
        sup_x (mean error(x)^2)^(1/2): the paper's "L_infinity in the sense of L_2(P_H)".
        """
        error = np.abs(np.atleast_2d(estimates) - self.truth)
        square = (error**2).mean(axis=0)
        return {
            "l1": float((error * self.weights).mean()),
            "l2": float(np.sqrt((square * self.weights).mean())),
            "sup": float(np.sqrt(square.max())),
        }


def l1_between_densities(estimate: Array, truth: Array) -> float:
    """The L1 distance over R^d, 2 E(1 - estimate / truth)_+, from values at draws from the truth.

    It needs the estimate to integrate to 1. In return the integrand is bounded, however heavy the
    tail.
    """
    return float(2 * np.maximum(1 - estimate / truth, 0).mean())
