"""The population histogram f_{P,H}(x) = P(A) / volume(A), for A the cell of x."""

import numpy as np

from hte.arrays import Array
from hte.densities import HolderDensity
from hte.transforms import Transforms


def cells_at(transforms: Transforms, x: Array) -> tuple[Array, Array]:
    """The cell of each point under each transform.

    Parameters
    ----------
    transforms : Transforms
    x : array of shape (m, d)

    Returns
    -------
    offsets : array of shape (T, m, d)
        The way from the point to the centre of its cell.
    edges : array of shape (T, 1, d, d)
        The edges of a cell, one in each row.
    """
    z = (x - transforms.origin) @ transforms.matrices.mT + transforms.shifts[:, None]
    edges = transforms.rotations / transforms.stretches[:, None, :]
    offsets = (np.floor(z) + 0.5 - z) @ edges
    return offsets, edges[:, None]


def population_histograms(density: HolderDensity, transforms: Transforms, x: Array) -> Array:
    """f_{P,H}(x) for each transform, from exact cell integrals.

    Parameters
    ----------
    density : HolderDensity
    transforms : Transforms
    x : array of shape (m, d)
        Points of the density's interior.

    Returns
    -------
    array of shape (T, m)
    """
    offsets, edges = cells_at(transforms, x)
    return density.cell_mean(x + offsets, edges)
