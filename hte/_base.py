"""The scikit-learn interface that the estimators share."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, DensityMixin
from sklearn.utils import check_array, check_scalar
from sklearn.utils.validation import check_is_fitted, validate_data

from hte._limits import HUGE, TINY
from hte.arrays import Array, Seed
from hte.background import Background
from hte.metrics import floored
from hte.runtime import as_generator, require_memory

_BYTES_PER_DRAWN_VALUE = 32.0  # sampling holds about four float64 copies of its result


class DensityEstimator(DensityMixin, BaseEstimator, ABC):
    """A mixture of a subclass's own density and, with weight ``_tail_weight``, a background.

    A subclass's ``fit`` calls ``_training_data`` and sets ``_tail_weight`` last, with
    ``_background`` if that weight is positive.
    """

    n_transforms: int
    n_jobs: int | None
    n_features_in_: int
    _tail_weight: float
    _background: Background

    @abstractmethod
    def _log_density(self, X: Array) -> Array:
        """Log density without the background, at validated points."""

    @abstractmethod
    def _draw(self, n: int, rng: np.random.Generator) -> Array:
        """Independent draws from ``_log_density``."""

    def score_samples(self, X: ArrayLike) -> Array:
        """The log density at some points.

        Parameters
        ----------
        X : array-like of shape (n_queries, d)

        Returns
        -------
        array of shape (n_queries,)
            ``-inf`` where the density is 0.
        """
        points = self._query_points(X)
        return self._with_background(self._log_density(points), points)

    def _query_points(self, X: ArrayLike) -> Array:
        check_is_fitted(self)
        return validate_data(self, X, dtype=np.float64, order="C", reset=False)

    def _with_background(self, own: Array, points: Array) -> Array:
        """log((1 - w) f + w g), from ``own`` = log f, the background g and the tail weight w."""
        if self._tail_weight == 0:
            return own
        tail = np.log(self._tail_weight) + self._background.score_samples(points)
        with np.errstate(divide="ignore"):  # a tail weight of 1
            return np.logaddexp(np.log1p(-self._tail_weight) + own, tail)

    def pdf(self, X: ArrayLike) -> Array:
        """The density at some points.

        Parameters
        ----------
        X : array-like of shape (n_queries, d)

        Returns
        -------
        array of shape (n_queries,)
        """
        return np.exp(self.score_samples(X))

    def score(self, X: ArrayLike, y: None = None) -> float:
        """Total log-likelihood, sum(log(f + eps)), kept finite by the paper's floor.

        The floor is about exp(-36). It hides densities smaller than that, as in many dimensions
        or very large units: there, use a positive ``tail_weight`` and sum ``score_samples``.

        Parameters
        ----------
        X : array-like of shape (n_queries, d)
        y : None
            Ignored; scikit-learn's tools pass it.

        Returns
        -------
        float
        """
        return float(floored(self.score_samples(X)).sum())

    def sample(self, n_samples: int = 1, random_state: Seed = None) -> Array:
        """Independent draws from exactly the fitted density.

        Parameters
        ----------
        n_samples : int
        random_state : None, int or NumPy generator

        Returns
        -------
        array of shape (n_samples, d)
        """
        check_is_fitted(self)
        check_scalar(n_samples, "n_samples", Integral, min_val=0)
        d = self.n_features_in_
        require_memory(_BYTES_PER_DRAWN_VALUE * n_samples * (d + 1), "lower n_samples")
        rng = as_generator(random_state)
        points = np.empty((n_samples, d))
        in_tail = rng.random(n_samples) < self._tail_weight
        n_tail = int(np.count_nonzero(in_tail))
        if n_tail > 0:
            points[in_tail] = self._background.sample(n_tail, rng)
        if n_tail < n_samples:
            points[~in_tail] = self._draw(n_samples - n_tail, rng)
        return points

    def __setstate__(self, state: dict[str, object]) -> None:
        # A pickle from an earlier release lacks the keywords added since: they take their defaults.
        parameters = inspect.signature(type(self)).parameters.values()
        defaults = {p.name: p.default for p in parameters if p.default is not p.empty}
        super().__setstate__({**defaults, **state})

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_tail_weight")

    def _training_data(
        self, X: ArrayLike, sample_weight: ArrayLike | None, *, reset: bool = True
    ) -> tuple[Array, Array | None]:
        """Validate the shared parameters and the data; leave out rows of weight 0."""
        check_scalar(self.n_transforms, "n_transforms", Integral, min_val=1)
        if self.n_jobs is not None and (not isinstance(self.n_jobs, Integral) or self.n_jobs == 0):
            raise ValueError(f"n_jobs must be None or a non-zero integer, not {self.n_jobs!r}")
        points = check_array(X, dtype=np.float64, order="C", estimator=self, input_name="X")
        weights = None if sample_weight is None else _checked_weights(sample_weight, len(points))
        if reset and self._columns_differ(points):
            del self._tail_weight  # should this fit fail, the old model must not see new columns
        validate_data(self, X, reset=reset, skip_check_array=True)
        if weights is None or weights.all():
            return points, weights
        positive = weights > 0
        return points[positive], weights[positive]

    def _columns_differ(self, X: Array) -> bool:
        return self.__sklearn_is_fitted__() and X.shape[1] != self.n_features_in_


def draw_from_mixture(
    draw: Callable[[int, int, np.random.Generator], Array],
    weights: Array,
    n: int,
    rng: np.random.Generator,
) -> Array:
    """Independent draws from a mixture, in random order.

    Parameters
    ----------
    draw : callable
        ``draw(i, count, rng)`` gives ``count`` draws from component i, of shape (count, d).
    weights : array of shape (n_components,)
        In proportion to the components' probabilities.
    n : int
    rng : Generator

    Returns
    -------
    array of shape (n, d)
    """
    counts = rng.multinomial(n, weights / weights.sum()).tolist()
    draws = [draw(i, count, rng) for i, count in enumerate(counts) if count > 0]
    return rng.permutation(np.vstack(draws))


def check_real(value: float, name: str, low: float = -np.inf, high: float = np.inf) -> float:
    """Check that a parameter is a finite number within [low, high].

    Parameters
    ----------
    value : float
    name : str
        The name that an error gives it.
    low, high : float

    Returns
    -------
    float
        The value.
    """
    check_scalar(value, name, Real, min_val=low, max_val=high)
    if not np.isfinite(value):
        raise ValueError(f"{name} must be finite, not {value}")
    return float(value)


def _checked_weights(sample_weight: ArrayLike, n: int) -> Array:
    if isinstance(sample_weight, Real):
        sample_weight = np.full(n, sample_weight)
    weights = check_array(
        sample_weight, dtype=np.float64, order="C", ensure_2d=False, input_name="sample_weight"
    )
    if weights.shape != (n,):
        raise ValueError(f"sample_weight has shape {weights.shape}, expected ({n},)")
    if (weights < 0).any():
        raise ValueError("Negative values in sample_weight: weights must be 0 or more")
    with np.errstate(over="ignore"):
        total = weights.sum()
    if total == 0:
        raise ValueError("every sample_weight is zero; at least one must be positive")
    if not TINY < total < HUGE:
        raise ValueError(f"sample_weight sums to {total:g}, beyond float64's range; rescale it")
    return weights
