"""Choosing a blend of ensembles by held-out likelihood."""

import itertools
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from hte._coordinates import Coordinates
from hte.adaptive import AdaptiveHTE
from hte.arrays import Array
from hte.background import Background
from hte.grid import HTE

_FOLDS = 3
_PILOT_ROWS = 12_000
_PILOT_TRANSFORMS = 24
_FEWEST_ROWS = 9  # below this there is nothing to hold out
_MOST_COMPONENTS = 6
_WIDTHS = 2.0 ** np.arange(-3.5, 2.2, 0.7)  # multiples of the reference bandwidth
_LEAF_SIZES = (2, 5, 12, 30, 80)
# The same rotation gives the same tree, so trees always turn a little.
_ROTATIONS = {"grid": (0.0, 1.0), "adaptive": (0.1, 1.0)}


class Component(NamedTuple):
    """``resolution`` is h_hi for a grid and m for a tree, and 1 for a Student t."""

    estimator: str
    coordinates: str
    rotation: float
    resolution: float

    def fit(
        self, Z: Array, weights: Array, T: int, rng: np.random.Generator, n_jobs: int | None
    ) -> HTE | AdaptiveHTE:
        model: HTE | AdaptiveHTE
        if self.estimator == "grid":
            model = HTE(T, bandwidth=(self.resolution / 2, self.resolution))
        else:
            model = AdaptiveHTE(T, min_samples_split=int(self.resolution))
        model.set_params(rotation=self.rotation, random_state=rng, n_jobs=n_jobs)
        return model.fit(Z, sample_weight=weights)

    def for_more_data(self, growth: float, d: int) -> "Component":
        """The resolution for ``growth`` times the rows, by the rate for smooth densities."""
        if self.estimator == "grid":
            return self._replace(resolution=self.resolution * growth ** (-1 / (4 + d)))
        if self.estimator == "adaptive":
            return self._replace(resolution=round(self.resolution * growth ** (4 / (4 + d))))
        return self


TAIL = Component("background", "scaled", 0.0, 1.0)


def standard_background(d: int) -> Background:
    return Background(np.zeros(d), np.ones(d))


def choose(
    X: Array,
    weights: Array,
    views: Mapping[str, Coordinates],
    T: int,
    rng: np.random.Generator,
    n_jobs: int | None,
) -> dict[Component, float]:
    """Components and their weights, ``TAIL`` among them. The rows of X must be distinct."""
    n, d = X.shape
    if n < _FEWEST_ROWS:
        return {Component("grid", "scaled", 1.0, _reference_width(n, d)): 0.5, TAIL: 0.5}
    pilot = rng.permutation(n)[:_PILOT_ROWS]
    X, weights, folds = X[pilot], weights[pilot], np.arange(len(pilot)) % _FOLDS
    trained = len(X) * (1 - 1 / _FOLDS)
    scores: dict[Component, Array] = {}
    for (name, view), fold in itertools.product(views.items(), range(_FOLDS)):
        Z, held = view.forward(X), folds == fold
        data = (Z[~held], weights[~held], Z[held], _reference_width(trained, d))
        for component, log_density in _held_out(
            name, *data, min(T, _PILOT_TRANSFORMS), rng, n_jobs
        ):
            scores.setdefault(component, np.empty(len(X)))[held] = log_density + view.log_jacobian
    blend = _sparse_blend(scores, weights / weights.sum())
    blend[TAIL] += 1 / len(X)  # a new point falls outside all the others about this often
    total, chosen = sum(blend.values()), dict[Component, float]()
    for component, weight in blend.items():
        final = component.for_more_data(n / trained, d)
        chosen[final] = chosen.get(final, 0.0) + weight / total
    return chosen


def _reference_width(n: float, d: int) -> float:
    return 3 * d**0.25 * n ** (-1 / (4 + d))


def _held_out(
    view: str,
    train: Array,
    weights: Array,
    test: Array,
    width: float,
    T: int,
    rng: np.random.Generator,
    n_jobs: int | None,
) -> Iterator[tuple[Component, Array]]:
    """Every candidate in these coordinates, with its log density at the test rows."""
    d = train.shape[1]
    yield TAIL._replace(coordinates=view), standard_background(d).score_samples(test)
    for rotation, step in itertools.product(_ROTATIONS["grid"][: min(d, 2)], _WIDTHS):
        grid = Component("grid", view, rotation, width * step)
        yield grid, grid.fit(train, weights, T, rng, n_jobs).score_samples(test)
    for rotation in _ROTATIONS["adaptive"][: min(d, 2)]:
        deepest = Component("adaptive", view, rotation, _LEAF_SIZES[0])
        trees = deepest.fit(train, weights, T, rng, n_jobs)
        assert isinstance(trees, AdaptiveHTE)
        for m, row in zip(_LEAF_SIZES, trees.score_samples_path(test, _LEAF_SIZES), strict=True):
            yield deepest._replace(resolution=m), row


def _sparse_blend(scores: Mapping[Component, Array], shares: Array) -> dict[Component, float]:
    """The mixture of greatest held-out likelihood, by EM, thinned to a few components."""
    names, log_density = list(scores), np.array(list(scores.values()))
    density = np.exp(log_density - log_density.max(axis=0)) + 1e-300
    kept, weights = np.arange(len(names)), np.full(len(names), 1 / len(names))
    steps = 60
    while True:
        rows = density[kept]
        for _ in range(steps):
            weights = weights * (rows @ (shares / (weights @ rows))) + 1e-12
        # Drop whichever costs the least likelihood, not the lightest: a light one may cover tails.
        without = (weights @ rows - weights[:, None] * rows) / (1 - weights[:, None] + 1e-9)
        likelihood = np.log(without.clip(1e-300)) @ shares
        likelihood[kept == names.index(TAIL)] = -np.inf
        drop = int(likelihood.argmax())
        if len(kept) <= 2 or (len(kept) <= _MOST_COMPONENTS + 1 and weights[drop] > 0.005):
            return {names[i]: float(weight) for i, weight in zip(kept, weights, strict=True)}
        kept, weights = np.delete(kept, drop), np.delete(weights, drop)
        steps = 3 if len(kept) > 3 * _MOST_COMPONENTS else 25
