"""The estimator with nothing to tune."""

from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hte._base import DensityEstimator, draw_from_mixture
from hte._coordinates import Coordinates, candidate_coordinates
from hte._selection import TAIL, choose, standard_background
from hte._summary import Summary
from hte.arrays import Array, Seed
from hte.background import Background
from hte.runtime import as_generator, require_memory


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
        """Choose the blend and fit it to the rows of X, of shape (n, d)."""
        points, weights = self._training_data(X, sample_weight)
        d, rng = points.shape[1], as_generator(self.random_state)
        require_memory(200.0 * self.n_transforms * d * (d + 2), "lower n_transforms")
        rows, copies = np.unique(points, axis=0, return_inverse=True)
        mass = np.bincount(copies, weights).astype(float)
        summary = Summary.of(rows, None)
        summary.require_variation("for a density; drop the column", in_every_column=True)
        views = candidate_coordinates(rows, summary.spread)

        blend = choose(rows, mass, views, self.n_transforms, rng, self.n_jobs)
        choices = pd.DataFrame(list(blend)).assign(weight=list(blend.values()))
        tail_weight = blend.pop(TAIL)
        parts: list[tuple[Coordinates, DensityEstimator | Background]] = []
        for component in blend:
            view = views[component.coordinates]
            if component.estimator == "background":
                parts.append((view, standard_background(d)))
            else:
                model = component.fit(view.forward(rows), mass, self.n_transforms, rng, self.n_jobs)
                parts.append((view, model))

        self.choices_ = choices.sort_values("weight", ascending=False, ignore_index=True)
        self._parts, self._weights = parts, np.array(list(blend.values())) / sum(blend.values())
        self._background = Background(views["scaled"].centre, views["scaled"].scale)
        self._tail_weight = tail_weight
        return self

    def _log_density(self, X: Array) -> Array:
        terms = [
            part.score_samples(view.forward(X)) + view.log_jacobian + np.log(weight)
            for (view, part), weight in zip(self._parts, self._weights, strict=True)
        ]
        return np.logaddexp.reduce(terms)

    def _draw(self, n: int, rng: np.random.Generator) -> Array:
        def draw(i: int, count: int, rng: np.random.Generator) -> Array:
            view, part = self._parts[i]
            return view.backward(part.sample(count, rng))

        return draw_from_mixture(draw, self._weights, n, rng)
