"""A wave along x_1: its means and extremes on cells, and a sample of its phases."""

import math
from dataclasses import replace

import numpy as np

from hte.arrays import Array
from hte.densities import HolderDensity
from theory_checks.rates.laws.quadrature import cell_nodes

_KINK_NODES = 64  # a mean over a kink is then good to 1% of the kink's effect
_GRID_STEPS = 12  # at least so many grid points span a cell, when its extremes are sought
_EVEN_STRATA = 192  # of half a period; several to a cell at the simulated sizes
_CREST_STRATA = 64  # further ones, ever finer towards the crest, where the sup is usually found
_NEAREST_THE_CREST = 0.02  # in bins: how fine they become


def cell_means(density: HolderDensity, centres: Array, spans: Array) -> Array:
    """The density's mean over cells, which only their extent along x_1 decides.

    Parameters
    ----------
    density : HolderDensity
    centres : array of shape (T, m)
        The first coordinate of the centres of m cells of each of T transforms.
    spans : array of shape (T, d)
        The first coordinate of each transform's d edges.

    Returns
    -------
    array of shape (T, m)
    """
    line = replace(density, dim=1)
    if density.k + density.alpha != 1:
        return line.cell_mean(centres[..., None], spans[:, None, :, None])
    # The triangle wave has no finite series. Mirrored nodes are exact between its kinks.
    offsets = spans @ cell_nodes(density.dim, _KINK_NODES).T
    x = centres[..., None] + offsets[:, None]
    return _values(line, x).mean(axis=-1)


def extremes(density: HolderDensity, centres: Array, extent: float) -> tuple[Array, Array]:
    """The least and the greatest value of the density on cells.

    All fine octaves peak together at multiples of 2^-j periods, and dip together at thirds of
    those. So a grid of such thirds finds both extremes at every scale below its own.

    Parameters
    ----------
    density : HolderDensity
    centres : array of shape (m,)
        The first coordinate of each cell's centre.
    extent : float
        The cells' length along x_1.

    Returns
    -------
    lowest, highest : arrays of shape (m,)
    """
    third = 1 / (3 * density.periods)
    step = third * 2.0 ** math.floor(math.log2(extent / _GRID_STEPS / third))
    left = centres[:, None] - extent / 2
    grid = (np.floor(left / step) + np.arange(math.ceil(extent / step) + 2)) * step
    values = _values(replace(density, dim=1), grid.clip(left, left + extent))
    return values.min(axis=1), values.max(axis=1)


def phases(density: HolderDensity, h: float, rng: np.random.Generator) -> tuple[Array, Array]:
    """A stratified sample of x_1 from a crest to the next trough, which stands for the whole wave.

    Parameters
    ----------
    density : HolderDensity
    h : float
        The bandwidth.
    rng : Generator

    Returns
    -------
    x, shares : arrays of shape (m,)
        A point in each stratum, and the stratum's share of the whole.
    """
    half_period = 0.5 / density.periods
    even = np.linspace(0, half_period, _EVEN_STRATA + 1)
    near = np.geomspace(_NEAREST_THE_CREST * h, half_period, _CREST_STRATA, endpoint=False)
    edges = np.union1d(even, near)
    crest = 2 * half_period
    return crest + rng.uniform(edges[:-1], edges[1:]), np.diff(edges) / half_period


def _values(line: HolderDensity, x: Array) -> Array:
    return line.pdf(x.reshape(-1, 1)).reshape(x.shape)
