"""The estimators in the benchmark. Each fits, and returns a function that gives densities."""

import importlib.util
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import interpolate, stats
from sklearn.neighbors import KernelDensity

from hte import HTE, AdaptiveHTE, reference
from hte.arrays import Array
from hte.transforms import Transforms

Density = Callable[[Array], Array]


def grid_ensemble(X: Array, T: int, threads: int) -> Density:
    return HTE(T, random_state=0, n_jobs=threads).fit(X).pdf


def adaptive_ensemble(X: Array, T: int, threads: int) -> Density:
    return AdaptiveHTE(T, random_state=0, n_jobs=threads).fit(X).pdf


def _transforms(X: Array, T: int) -> Transforms:
    """The very transforms that ``grid_ensemble`` draws, so that the copies give its values."""
    rng = np.random.default_rng(0)
    return Transforms.draw(T, X.shape[1], reference.bandwidths(X), rng, X.mean(axis=0))


def fast_histogram_ensemble(X: Array, T: int, threads: int) -> Density:
    from fast_histogram import histogram2d

    transforms, tables = _transforms(X, T), []
    columns = np.ascontiguousarray((X - transforms.origin).T)
    radius = np.sqrt((columns**2).sum(axis=0).max())
    for matrix, shift, stretch in zip(
        transforms.matrices, transforms.shifts, transforms.stretches, strict=True
    ):
        reach = int(radius * stretch.max()) + 2
        edges = [(-reach - b, reach - b) for b in shift]  # moving the edges saves a pass
        tables.append(histogram2d(*(matrix @ columns), 2 * reach, edges) * stretch.prod() / len(X))

    def density(queries: Array) -> Array:
        total = np.zeros(len(queries))
        for t, table in enumerate(tables):
            cells = np.floor(transforms.apply(t, queries)).astype(int) + len(table) // 2
            total += table[tuple(cells.clip(0, len(table) - 1).T)]  # the rim is empty
        return total / T

    return density


def sorting_ensemble(X: Array, T: int, threads: int) -> Density:
    """NumPy's way to a sparse table: one integer for each cell, sorted, then searched."""
    transforms, tables = _transforms(X, T), []
    for t in range(T):
        cells = np.floor(transforms.apply(t, X)).astype(int)
        low = cells.min(axis=0) - 1
        shape = cells.max(axis=0) - low + 2
        keys = np.ravel_multi_index(tuple((cells - low).T), shape)
        tables.append((low, shape, *np.unique(keys, return_counts=True)))

    def density(queries: Array) -> Array:
        total = np.zeros(len(queries))
        for t, (low, shape, keys, counts) in enumerate(tables):
            cells = np.floor(transforms.apply(t, queries)).astype(int) - low
            wanted = np.ravel_multi_index(tuple(cells.T), shape, mode="clip")
            at = np.searchsorted(keys, wanted).clip(0, len(keys) - 1)
            total += (keys[at] == wanted) * counts[at] * transforms.stretches[t].prod()
        return total / T / len(X)

    return density


def _scott(X: Array) -> float:
    return len(X) ** (-1 / (4 + X.shape[1]))  # the data have unit variance


def scipy_kde(X: Array, T: int, threads: int) -> Density:
    kde = stats.gaussian_kde(X.T)
    return lambda queries: kde(queries.T)


def sklearn_kde(X: Array, T: int, threads: int) -> Density:
    kde = KernelDensity(bandwidth=_scott(X), rtol=1e-4).fit(X)
    return lambda queries: np.exp(kde.score_samples(queries))


def fft_kde(X: Array, T: int, threads: int) -> Density:
    from KDEpy import FFTKDE

    points, values = FFTKDE(bw=_scott(X)).fit(X).evaluate(256)
    axes = (points[::256, 0], points[:256, 1])
    return interpolate.RegularGridInterpolator(
        axes, values.reshape(256, 256), bounds_error=False, fill_value=0
    )


def mlpack_tree(X: Array, T: int, threads: int) -> Density:
    """One call both grows and evaluates. Its default leaves hold at most 10 rows, as ours do."""
    import mlpack

    def density(queries: Array) -> Array:
        # The tree is 0 outside the data's bounding box, and mlpack 4.8 raises if asked there.
        inside, values = np.ones(len(queries), dtype=bool), np.zeros(len(queries))
        for column, query in zip(X.T, queries.T, strict=True):
            inside &= (query > column.min()) & (query < column.max())
        result: Any = mlpack.det(
            training=X, test=queries[inside], skip_pruning=True, copy_all_inputs=True
        )
        values[inside] = result["test_set_estimates"].ravel()
        return values

    return density


#: Each contender's function, and the package of the ``bench`` extra that it needs.
CONTENDERS: dict[str, tuple[Callable[[Array, int, int], Density], str]] = {
    "HTE": (grid_ensemble, ""),
    "AdaptiveHTE": (adaptive_ensemble, ""),
    "fast-histogram ensemble": (fast_histogram_ensemble, "fast_histogram"),
    "NumPy sort and search": (sorting_ensemble, ""),
    "scipy gaussian_kde": (scipy_kde, ""),
    "sklearn KernelDensity": (sklearn_kde, ""),
    "KDEpy FFTKDE": (fft_kde, "KDEpy"),
    "mlpack tree": (mlpack_tree, "mlpack"),
}


def is_installed(contender: str) -> bool:
    package = CONTENDERS[contender][1]
    return not package or importlib.util.find_spec(package) is not None
