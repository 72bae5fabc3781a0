"""The population histogram f_{P,H}(x) = P(A) / volume(A), for A the cell of x."""

import numpy as np

from hte.arrays import Array
from hte.densities import HolderDensity
from hte.transforms import Transforms


def cells_at(transforms: Transforms, x: Array) -> tuple[Array, Array]:
    """For each transform and point, the way from the point to its cell's centre, and the edges.

    The shapes are (T, m, d) and (T, 1, d, d), with an edge in each row.
    """
    z = (x - transforms.origin) @ transforms.matrices.mT + transforms.shifts[:, None]
    edges = transforms.rotations / transforms.stretches[:, None, :]
    return (np.floor(z) + 0.5 - z) @ edges, edges[:, None]


def population_histograms(density: HolderDensity, transforms: Transforms, x: Array) -> Array:
    """f_{P,H_t}(x) from exact cell integrals, of shape (T, m), for points of the interior."""
    offsets, edges = cells_at(transforms, x)
    return density.cell_mean(x + offsets, edges)
