"""The compared estimators, each tuned as in the paper on the training rows alone."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize, stats

from hte import HTE, AdaptiveHTE, AutoHTE, anll
from hte.arrays import Array

LEAF_SIZES = (1, 3, 10, 20, 40)
VALIDATION_SHARE = 0.3
_STRETCH_LIMIT = 6.0

#: (training rows, test rows, generator) -> log density at the test rows, and what was chosen.
Method = Callable[[Array, Array, np.random.Generator], tuple[Array, dict[str, Any]]]


def split(X: Array, share: float, rng: np.random.Generator) -> tuple[Array, Array]:
    """The rows kept and the given share held out, at random."""
    held, kept = np.split(rng.permutation(X), [max(1, round(share * len(X)))])
    return kept, held


def kde(train: Array, test: Array, rng: np.random.Generator) -> tuple[Array, dict[str, Any]]:
    """scipy's Gaussian kernel estimate, with its default bandwidth."""
    with np.errstate(divide="ignore"):
        return np.log(stats.gaussian_kde(train.T)(test.T)), {}


def nhte(train: Array, test: Array, rng: np.random.Generator) -> tuple[Array, dict[str, Any]]:
    """The grid ensemble, with s_min and s_max from Nelder-Mead on a validation split."""
    kept, held = split(train, VALIDATION_SHARE, rng)
    seed = int(rng.integers(2**31))  # the same transforms throughout, or the objective is noise

    def model(stretches: Array) -> HTE:
        s_min, s_max = np.sort(stretches)
        return HTE(s_min=s_min, s_max=s_max, random_state=seed)

    best = optimize.minimize(
        lambda stretches: anll(model(stretches).fit(kept).score_samples(held)),
        [0, 1],
        method="Nelder-Mead",
        bounds=[(-_STRETCH_LIMIT, _STRETCH_LIMIT)] * 2,
        options={
            "initial_simplex": [[0, 1], [-1, 1], [0, 2]],
            "xatol": 0.1,
            "fatol": 0.005,
            "maxfev": 40,
        },
    ).x
    return model(best).fit(train).score_samples(test), {"s_min": best.min(), "s_max": best.max()}


def ahte(train: Array, test: Array, rng: np.random.Generator) -> tuple[Array, dict[str, Any]]:
    """The adaptive ensemble, with m from the paper's grid on a validation split."""
    kept, held = split(train, VALIDATION_SHARE, rng)
    deep = AdaptiveHTE(min_samples_split=LEAF_SIZES[0], random_state=rng).fit(kept)
    m = LEAF_SIZES[np.argmin([anll(row) for row in deep.score_samples_path(held, LEAF_SIZES)])]
    return AdaptiveHTE(min_samples_split=m, random_state=rng).fit(train).score_samples(test), {
        "m": m
    }


def auto(train: Array, test: Array, rng: np.random.Generator) -> tuple[Array, dict[str, Any]]:
    return AutoHTE(random_state=rng).fit(train).score_samples(test), {}


METHODS: dict[str, Method] = {"NHTE": nhte, "KDE": kde, "AHTE": ahte, "AutoHTE": auto}
