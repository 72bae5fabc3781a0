"""Choosing a blend of ensembles by held-out likelihood.

The constants are practical settings that trade time against accuracy; no theorem fixes them.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hte._bandwidth import normal_reference_width
from hte._blending import sparse_blend
from hte._components import TAIL, Component, Family, Model
from hte._coordinates import Coordinates, View
from hte.adaptive import AdaptiveHTE
from hte.arrays import Array

# Cross-validation fits every candidate in every fold, so it starts on a small pilot.
_FOLDS = 3
_PILOT_ROWS = 12_000
_PILOT_TRANSFORMS = 24
_FEWEST_ROWS = 9  # below this there is nothing to hold out
# How fast the best width shrinks depends on the smoothness, which a pilot cannot tell. So on much
# more data a second round tries the pilot's choices again, at finer resolutions.
_SECOND_ROUND_FROM = 2 * _PILOT_ROWS
_SECOND_ROUND_ROWS = 2**20  # keeps its table of held-out densities to a few hundred MB

# The candidates. Neighbours differ by a factor of about 2, and blending fills the gaps.
_WIDTH_STEP = 2**0.7
_WIDTH_STEPS = range(-6, 5)  # from 0.05 to 7 times the width for normal data
_LEAF_SIZES = (2, 5, 12, 30, 80)
_GRID_ROTATIONS = (0.0, 1.0)
_TREE_ROTATIONS = (0.1, 1.0)  # the same rotation gives the same tree, so trees always turn a little

# What a component must add to the total held-out log-likelihood, or it only fits noise.
_PRICE = 1.0  # Akaike's, for one more weight
_LONE_TREE_PRICE = 4.0  # on a line all trees are the same, so nothing averages out their steps

Blend = dict[Component, float]


@dataclass(frozen=True, eq=False)
class Selection:
    """The search for a blend.

    Parameters
    ----------
    views : mapping from View to Coordinates
        The coordinates to try.
    n_transforms : int
    rng : Generator
    n_jobs : int or None
    """

    views: Mapping[View, Coordinates]
    n_transforms: int
    rng: np.random.Generator
    n_jobs: int | None

    def choose(self, X: Array, weights: Array) -> Blend:
        """Choose a blend by cross-validation.

        Parameters
        ----------
        X : array of shape (n, d)
            Distinct rows.
        weights : array of shape (n,)

        Returns
        -------
        dict from Component to float
            The components, ``TAIL`` among them, and their weights, which sum to 1.
        """
        n, d = X.shape
        if n < _FEWEST_ROWS:
            grid = Component(Family.GRID, View.SCALED, 1.0, normal_reference_width(n, d))
            return {grid: 0.5, TAIL: 0.5}

        order = self.rng.permutation(n)
        used = order[:_PILOT_ROWS]
        training_share = 1 - 1 / _FOLDS
        candidates = list(_first_candidates(self.views, training_share * len(used), d))
        blend = self._weigh(candidates, X[used], weights[used])
        if n >= _SECOND_ROUND_FROM:
            used = order[:_SECOND_ROUND_ROWS]
            candidates = _second_candidates(blend, len(used) / _PILOT_ROWS, d)
            blend = self._weigh(candidates, X[used], weights[used])
        blend[TAIL] += 1 / len(used)  # a new point falls outside all the others about this often

        total = sum(blend.values())
        chosen: Blend = {}
        for component, weight in blend.items():
            final = component.for_more_data(n / (training_share * len(used)), d)
            chosen[final] = chosen.get(final, 0.0) + weight / total
        return chosen

    def _weigh(self, candidates: Sequence[Component], X: Array, weights: Array) -> Blend:
        """Blend the candidates by their density at each row, when fitted without its fold."""
        folds = np.arange(len(X)) % _FOLDS
        candidates = [TAIL, *(candidate for candidate in candidates if candidate != TAIL)]
        scores = np.empty((len(candidates), len(X)))
        for view, coordinates in self.views.items():
            Z = coordinates.forward(X)
            log_jacobian = coordinates.log_jacobian
            in_view = [candidate for candidate in candidates if candidate.coordinates is view]
            for fold in range(_FOLDS):
                held = folds == fold
                results = self._held_out(in_view, Z[~held], weights[~held], Z[held])
                for candidate, log_density in results:
                    scores[candidates.index(candidate), held] = log_density + log_jacobian
        prices = np.array([_price(candidate, X.shape[1]) for candidate in candidates])
        blend = sparse_blend(scores, weights, prices)
        return {candidates[k]: weight for k, weight in blend.items()}

    def _held_out(
        self, candidates: Sequence[Component], train: Array, weights: Array, test: Array
    ) -> Iterator[tuple[Component, Array]]:
        """Candidates that share their coordinates, each with its log density at the test rows."""
        n_transforms = min(self.n_transforms, _PILOT_TRANSFORMS)

        def fitted(component: Component) -> Model:
            return component.fit(train, weights, n_transforms, self.rng, self.n_jobs)

        trees_by_rotation: dict[float, list[Component]] = {}
        for candidate in candidates:
            if candidate.estimator is Family.ADAPTIVE:
                trees_by_rotation.setdefault(candidate.rotation, []).append(candidate)
            else:
                yield candidate, fitted(candidate).score_samples(test)

        for nested in trees_by_rotation.values():  # the deepest trees contain all the others
            deepest = fitted(min(nested, key=lambda tree: tree.resolution))
            assert isinstance(deepest, AdaptiveHTE)
            path = deepest.score_samples_path(test, [int(tree.resolution) for tree in nested])
            yield from zip(nested, path, strict=True)


def _price(component: Component, d: int) -> float:
    is_lone_tree = component.estimator is Family.ADAPTIVE and d == 1
    return _LONE_TREE_PRICE if is_lone_tree else _PRICE


def _first_candidates(views: Iterable[View], n: float, d: int) -> Iterator[Component]:
    """Everything that is tried on n training rows."""
    on_a_line = d == 1  # nothing rotates there, so one amount is enough
    grid_rotations = _GRID_ROTATIONS[:1] if on_a_line else _GRID_ROTATIONS
    tree_rotations = _TREE_ROTATIONS[:1] if on_a_line else _TREE_ROTATIONS
    width = normal_reference_width(n, d)
    for view in views:
        yield TAIL._replace(coordinates=view)
        for rotation, step in itertools.product(grid_rotations, _WIDTH_STEPS):
            yield Component(Family.GRID, view, rotation, width * _WIDTH_STEP**step)
        for rotation, leaf_size in itertools.product(tree_rotations, _LEAF_SIZES):
            yield Component(Family.ADAPTIVE, view, rotation, leaf_size)


def _second_candidates(chosen: Iterable[Component], growth: float, d: int) -> list[Component]:
    """The pilot's choices, at the resolutions that ``growth`` times the rows may call for.

    Only grids are tried at several. Trees finer than the smooth rate's would exhaust the memory.
    """
    candidates = []
    widths: dict[Component, list[float]] = {}  # by kind of grid: a component of resolution 1
    for component in chosen:
        if component.estimator is Family.GRID:
            widths.setdefault(component._replace(resolution=1.0), []).append(component.resolution)
        else:
            candidates.append(component.for_more_data(growth, d))

    for kind, pilot_widths in widths.items():
        widest = max(pilot_widths)
        # Even on the roughest density, cells should not come to hold fewer rows than before.
        narrowest = min(pilot_widths) * growth ** (-1 / d)
        n_steps = math.ceil(math.log(widest / narrowest, _WIDTH_STEP))
        for step in range(n_steps + 1):
            candidates.append(kind._replace(resolution=widest / _WIDTH_STEP**step))
    return list(dict.fromkeys(candidates))
