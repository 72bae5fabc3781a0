"""The estimator with nothing to tune."""

from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hte._base import DensityEstimator, draw_from_mixture
from hte._coordinates import Coordinates, View, candidate_coordinates
from hte._selection import TAIL, Component, choose
from hte._summary import Summary
from hte.arrays import Array, Seed
from hte.background import Background
from hte.runtime import as_generator, require_memory

# A generous allowance for each of the d (d + 2) numbers of a transform, over the whole blend.
_BYTES_PER_TRANSFORM_ENTRY = 200.0


class AutoHTE(DensityEstimator):
    """A blend of grid and adaptive ensembles, chosen by held-out likelihood. Not in the paper.

    Candidates differ in resolution, in how much they rotate, and in whether the columns are only
    scaled or also whitened. Three-fold cross-validation on up to 12,000 rows weighs them and a
    Student t background; at most six are kept and refitted to all the data. Copies of a row stay
    in one fold, so they cannot reward tiny cells. The density is positive everywhere. A fit costs
    about as much as ten of ``AdaptiveHTE``. A constant column has no density, and is refused.

    Parameters
    ----------
    n_transforms : int
        The number of histograms in each ensemble of the blend.
    random_state : None, int or NumPy generator
    n_jobs : int or None
        Threads, counted as in scikit-learn. The result does not depend on it.

    Attributes
    ----------
    choices_ : DataFrame
        A row for each component: ``estimator``, ``coordinates``, ``rotation``, ``resolution``
        (a grid's largest bin width in standard units, or a tree's m) and ``weight``.
    n_features_in_ : int
    """

    def __init__(
        self, n_transforms: int = 100, *, random_state: Seed = None, n_jobs: int | None = None
    ) -> None:
        self.n_transforms = n_transforms
        self.random_state = random_state
        self.n_jobs = n_jobs

    def fit(self, X: ArrayLike, y: None = None, sample_weight: ArrayLike | None = None) -> Self:
        """Choose the blend and fit it to the data.

        Parameters
        ----------
        X : array-like of shape (n, d)
        y : None
            Ignored; scikit-learn's tools pass it.
        sample_weight : array-like of shape (n,), or None
            Non-negative weights. A row of weight 0 is left out.

        Returns
        -------
        self
        """
        points, weights = self._training_data(X, sample_weight)
        d = points.shape[1]
        rng = as_generator(self.random_state)
        entries = d * (d + 2)
        require_memory(
            _BYTES_PER_TRANSFORM_ENTRY * self.n_transforms * entries, "lower n_transforms"
        )
        # Copies of a row become one heavier row, which no fold can separate.
        rows, row_of_point = np.unique(points, axis=0, return_inverse=True)
        mass = np.bincount(row_of_point, weights).astype(float)
        summary = Summary.of(rows, None)
        summary.require_variation("for a density; drop the column", in_every_column=True)
        views = candidate_coordinates(rows, summary.spread)

        blend = choose(rows, mass, views, self.n_transforms, rng, self.n_jobs)
        choices = _as_table(blend)
        tail_weight = blend.pop(TAIL)
        parts: list[tuple[Coordinates, DensityEstimator | Background]] = []
        for component in blend:
            coordinates = views[component.coordinates]
            Z = coordinates.forward(rows)
            model = component.fit(Z, mass, self.n_transforms, rng, self.n_jobs)
            parts.append((coordinates, model))

        self.choices_ = choices
        self._parts = parts
        self._weights = np.array(list(blend.values())) / sum(blend.values())
        scaled = views[View.SCALED]
        self._background = Background(scaled.centre, scaled.scale)
        self._tail_weight = tail_weight
        return self

    def _log_density(self, X: Array) -> Array:
        terms = []
        for (coordinates, model), weight in zip(self._parts, self._weights, strict=True):
            log_density = model.score_samples(coordinates.forward(X)) + coordinates.log_jacobian
            terms.append(log_density + np.log(weight))
        return np.logaddexp.reduce(terms)

    def _draw(self, n: int, rng: np.random.Generator) -> Array:
        return draw_from_mixture(self._draw_from, self._weights, n, rng)

    def _draw_from(self, part: int, n: int, rng: np.random.Generator) -> Array:
        coordinates, model = self._parts[part]
        return coordinates.backward(model.sample(n, rng))


def _as_table(blend: dict[Component, float]) -> pd.DataFrame:
    """A row for each component, the heaviest first, in plain strings and numbers."""
    rows = [
        {
            "estimator": component.estimator.value,
            "coordinates": component.coordinates.value,
            "rotation": component.rotation,
            "resolution": component.resolution,
            "weight": weight,
        }
        for component, weight in blend.items()
    ]
    return pd.DataFrame(rows).sort_values("weight", ascending=False, ignore_index=True)
