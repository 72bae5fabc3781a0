"""Choosing a blend of ensembles by held-out likelihood.

The constants are practical settings that trade time against accuracy; no theorem fixes them.
"""

import itertools
from collections.abc import Iterator, Mapping
from enum import StrEnum
from typing import NamedTuple, Self

import numpy as np

from hte._coordinates import Coordinates, View
from hte._limits import TINY
from hte.adaptive import AdaptiveHTE
from hte.arrays import Array
from hte.background import Background
from hte.grid import HTE

# Cross-validation fits every candidate in every fold, so it runs on a small pilot.
_FOLDS = 3
_PILOT_ROWS = 12_000
_PILOT_TRANSFORMS = 24
_FEWEST_ROWS = 9  # below this there is nothing to hold out

# The candidates. Neighbours differ by a factor of about 2, and blending fills the gaps.
_WIDTHS = 2.0 ** np.arange(-3.5, 2.2, 0.7)  # nine multiples of the reference width, 0.09 to 4.3
_WIDTH_RATIO = 2  # h_hi / h_lo within one grid ensemble
_LEAF_SIZES = (2, 5, 12, 30, 80)
_GRID_ROTATIONS = (0.0, 1.0)
_TREE_ROTATIONS = (0.1, 1.0)  # the same rotation gives the same tree, so trees always turn a little

# Thinning the blend. Each component costs a fit to all the data, and time in every query.
_MOST_COMPONENTS = 6
_NEGLIGIBLE_WEIGHT = 0.005  # a component this light is dropped even when there is room for it
_FIRST_EM_STEPS = 60  # from equal weights, which are far from the best
_QUICK_EM_STEPS = 3  # after a drop that hardly moves the weights, as many candidates remain
_CAREFUL_EM_STEPS = 25  # after a drop among the finalists
_FINALISTS = 3 * _MOST_COMPONENTS
_WEIGHT_FLOOR = 1e-12  # EM could never revive a weight of exactly 0
_REST_FLOOR = 1e-9  # keeps 1 - weight positive when one component has all the weight


class Family(StrEnum):
    """The kinds of component, by the names that ``AutoHTE.choices_`` shows."""

    GRID = "grid"
    ADAPTIVE = "adaptive"
    BACKGROUND = "background"


class Component(NamedTuple):
    """The settings of one density in a blend.

    Attributes
    ----------
    estimator : Family
    coordinates : View
    rotation : float in [0, 1]
    resolution : float
        h_hi for a grid, m for a tree, and 1 for a Student t.
    """

    estimator: Family
    coordinates: View
    rotation: float
    resolution: float

    def fit(
        self,
        Z: Array,
        weights: Array,
        n_transforms: int,
        rng: np.random.Generator,
        n_jobs: int | None,
    ) -> HTE | AdaptiveHTE | Background:
        """The density with these settings.

        Parameters
        ----------
        Z : array of shape (n, d)
            The sample, already in this component's coordinates.
        weights : array of shape (n,)
        n_transforms : int
        rng : Generator
        n_jobs : int or None

        Returns
        -------
        HTE, AdaptiveHTE or Background
            A density of z, ready to score.
        """
        if self.estimator is Family.BACKGROUND:
            d = Z.shape[1]
            return Background(centre=np.zeros(d), scale=np.ones(d))
        model: HTE | AdaptiveHTE
        if self.estimator is Family.GRID:
            model = HTE(n_transforms, bandwidth=(self.resolution / _WIDTH_RATIO, self.resolution))
        else:
            model = AdaptiveHTE(n_transforms, min_samples_split=int(self.resolution))
        model.set_params(rotation=self.rotation, random_state=rng, n_jobs=n_jobs)
        return model.fit(Z, sample_weight=weights)

    def for_more_data(self, growth: float, d: int) -> Self:
        """The same component for a larger sample, by the rate for smooth densities.

        The best width h is of order n^(-1/(4+d)), so a cell holds about n h^d = n^(4/(4+d)) rows.

        Parameters
        ----------
        growth : float
            The ratio of the new sample size to the old.
        d : int

        Returns
        -------
        Component
        """
        if self.estimator is Family.GRID:
            return self._replace(resolution=self.resolution * growth ** (-1 / (4 + d)))
        if self.estimator is Family.ADAPTIVE:
            return self._replace(resolution=round(self.resolution * growth ** (4 / (4 + d))))
        return self


#: The component that every blend has, so that no point has density 0.
TAIL = Component(Family.BACKGROUND, View.SCALED, rotation=0.0, resolution=1.0)


def choose(
    X: Array,
    weights: Array,
    views: Mapping[View, Coordinates],
    n_transforms: int,
    rng: np.random.Generator,
    n_jobs: int | None,
) -> dict[Component, float]:
    """Choose a blend by cross-validation.

    Parameters
    ----------
    X : array of shape (n, d)
        Distinct rows.
    weights : array of shape (n,)
    views : mapping from View to Coordinates
        The coordinates to try.
    n_transforms : int
    rng : Generator
    n_jobs : int or None

    Returns
    -------
    dict from Component to float
        The components, ``TAIL`` among them, and their weights, which sum to 1.
    """
    n, d = X.shape
    if n < _FEWEST_ROWS:
        grid = Component(Family.GRID, View.SCALED, rotation=1.0, resolution=_reference_width(n, d))
        return {grid: 0.5, TAIL: 0.5}

    pilot = rng.permutation(n)[:_PILOT_ROWS]
    pilot_weights = weights[pilot]
    training_rows = len(pilot) * (1 - 1 / _FOLDS)
    width = _reference_width(training_rows, d)
    pilot_transforms = min(n_transforms, _PILOT_TRANSFORMS)
    scores = _cross_validate(X[pilot], pilot_weights, views, width, pilot_transforms, rng, n_jobs)
    blend = _sparse_blend(scores, pilot_weights / pilot_weights.sum())
    blend[TAIL] += 1 / len(pilot)  # a new point falls outside all the others about this often

    total = sum(blend.values())
    chosen: dict[Component, float] = {}
    for component, weight in blend.items():
        final = component.for_more_data(n / training_rows, d)
        chosen[final] = chosen.get(final, 0.0) + weight / total
    return chosen


def _reference_width(n: float, d: int) -> float:
    """A width of the best order for smooth densities, in standard units.

    Its factor 3 d^(1/4) only has to be rough: it places the range of ``_WIDTHS``.
    """
    return 3 * d**0.25 * n ** (-1 / (4 + d))


def _cross_validate(
    X: Array,
    weights: Array,
    views: Mapping[View, Coordinates],
    width: float,
    n_transforms: int,
    rng: np.random.Generator,
    n_jobs: int | None,
) -> dict[Component, Array]:
    """Every candidate's log density at each row of X, when fitted without that row's fold."""
    folds = np.arange(len(X)) % _FOLDS
    scores: dict[Component, Array] = {}
    for view, coordinates in views.items():
        Z = coordinates.forward(X)
        log_jacobian = coordinates.log_jacobian
        for fold in range(_FOLDS):
            held = folds == fold
            candidates = _held_out(
                view, Z[~held], weights[~held], Z[held], width, n_transforms, rng, n_jobs
            )
            for component, log_density in candidates:
                if component not in scores:
                    scores[component] = np.empty(len(X))
                scores[component][held] = log_density + log_jacobian
    return scores


def _held_out(
    view: View,
    train: Array,
    weights: Array,
    test: Array,
    width: float,
    n_transforms: int,
    rng: np.random.Generator,
    n_jobs: int | None,
) -> Iterator[tuple[Component, Array]]:
    """Every candidate in these coordinates, with its log density at the test rows."""

    def fitted(component: Component) -> HTE | AdaptiveHTE | Background:
        return component.fit(train, weights, n_transforms, rng, n_jobs)

    tail = TAIL._replace(coordinates=view)
    yield tail, fitted(tail).score_samples(test)

    on_a_line = train.shape[1] == 1  # nothing rotates there, so one amount is enough
    grid_rotations = _GRID_ROTATIONS[:1] if on_a_line else _GRID_ROTATIONS
    for rotation, multiple in itertools.product(grid_rotations, _WIDTHS):
        grid = Component(Family.GRID, view, rotation, width * multiple)
        yield grid, fitted(grid).score_samples(test)

    tree_rotations = _TREE_ROTATIONS[:1] if on_a_line else _TREE_ROTATIONS
    for rotation in tree_rotations:
        deepest = Component(Family.ADAPTIVE, view, rotation, min(_LEAF_SIZES))
        trees = fitted(deepest)
        assert isinstance(trees, AdaptiveHTE)
        path = trees.score_samples_path(test, _LEAF_SIZES)
        for leaf_size, log_density in zip(_LEAF_SIZES, path, strict=True):
            yield deepest._replace(resolution=leaf_size), log_density


def _sparse_blend(scores: Mapping[Component, Array], shares: Array) -> dict[Component, float]:
    """The mixture of greatest held-out likelihood, by EM, thinned to a few components."""
    components = list(scores)
    log_densities = np.array(list(scores.values()))
    # Dividing a point's densities by their largest changes no weight, and prevents underflow.
    densities = np.exp(log_densities - log_densities.max(axis=0)) + TINY
    weights = np.full(len(components), 1 / len(components))
    steps = _FIRST_EM_STEPS
    while True:
        weights = _improved_by_em(weights, densities, shares, steps)
        # Drop whichever costs the least likelihood, not the lightest: a light one may cover tails.
        likelihoods = _log_likelihood_without_each(weights, densities, shares)
        likelihoods[components.index(TAIL)] = -np.inf
        weakest = int(likelihoods.argmax())

        n_besides_tail = len(components) - 1
        all_matter = weights[weakest] > _NEGLIGIBLE_WEIGHT
        if n_besides_tail <= 1 or (n_besides_tail <= _MOST_COMPONENTS and all_matter):
            return dict(zip(components, weights.tolist(), strict=True))
        del components[weakest]
        weights = np.delete(weights, weakest)
        densities = np.delete(densities, weakest, axis=0)
        steps = _QUICK_EM_STEPS if len(components) > _FINALISTS else _CAREFUL_EM_STEPS


def _improved_by_em(weights: Array, densities: Array, shares: Array, steps: int) -> Array:
    """Each step sets a weight to its component's mean posterior probability over the points.

    ``densities`` has a row for each of the ``weights`` and a column for each of the ``shares``.
    """
    for _ in range(steps):
        mixture = weights @ densities
        weights = weights * (densities @ (shares / mixture)) + _WEIGHT_FLOOR
    return weights


def _log_likelihood_without_each(weights: Array, densities: Array, shares: Array) -> Array:
    """For each component, the mean log density of the mixture of all the others."""
    mixture = weights @ densities
    own_weight = weights[:, None]
    others = (mixture - own_weight * densities) / (1 - own_weight + _REST_FLOOR)
    return np.log(others.clip(TINY)) @ shares
