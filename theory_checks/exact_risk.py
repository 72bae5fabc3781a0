"""The L2 risk of a histogram transform ensemble on a ``HolderDensity``, without sampling.

Averaged over its shift, a histogram multiplies a cosine of frequency w by

    psi(w) = E_{R,S} prod_i sinc^2([(R S)^-T w]_i).

If the density has mean square p_j at frequency w_j, then over whole periods

    MSE_1   = sum_j p_j (1 - psi_j)   + (E det S  - 1 - sum_j p_j psi_j)   / n
    MSE_inf = sum_j p_j (1 - psi_j)^2 + (int K^2  - 1 - sum_j p_j psi_j^2) / n
    MSE_T   = MSE_inf + (MSE_1 - MSE_inf) / T

where K is the averaged tent kernel. This holds while no cell reaches from the density's interior
to the edge of its box. The expectations are quadratures with relative error below 0.2% for d <= 3.
"""

import functools
import math
from collections.abc import Callable

import numpy as np
from scipy import interpolate, optimize, special
from scipy.stats import qmc

from hte.arrays import Array
from hte.densities import HolderDensity
from theory_checks.paper.bandwidths import RATIO, mean_width_power, widest_bandwidth, widths

# The bandwidth design was released from this module, so it can still be imported from here.
__all__ = [
    "RATIO",
    "best_bandwidth",
    "error_terms",
    "least_risk",
    "mean_width_power",
    "risk",
    "widest_bandwidth",
    "widths",
]


def error_terms(density: HolderDensity, n: float, h: float, T: float) -> tuple[float, float]:
    """Mean squared approximation error and estimation error; T may be infinite."""
    if density.diagonal and density.dim > 1:
        raise ValueError("the exact risk needs a wave along the first axis")
    d = density.dim
    frequencies, powers = density.spectrum()
    lost = _attenuation(d)(frequencies * h)
    approximation = (1 - 1 / T) * (powers @ lost**2) + (powers @ lost) / T
    single = (mean_width_power(-1) / h) ** d - 1 - powers @ (1 - lost)
    infinite = _kernel_roughness(d) / h**d - 1 - powers @ (1 - lost) ** 2
    return float(approximation), float(((1 - 1 / T) * infinite + single / T) / n)


def risk(density: HolderDensity, n: float, h: float, T: float) -> float:
    """The root of the mean squared error over the interior."""
    return math.sqrt(sum(error_terms(density, n, h, T)))


@functools.cache
def best_bandwidth(density: HolderDensity, n: float, T: float) -> float:
    """The h that minimises ``risk``, up to ``widest_bandwidth``."""

    def objective(log_h: float) -> float:
        return math.log(risk(density, n, math.exp(log_h), T))

    top = math.log(widest_bandwidth(density))
    grid = np.linspace(min(-math.log(n) / density.dim, top - 1), top, 16)
    i = int(np.argmin([objective(log_h) for log_h in grid]))
    bounds = grid[max(i - 1, 0)], grid[min(i + 1, len(grid) - 1)]
    found = optimize.minimize_scalar(objective, bounds=bounds, options={"xatol": 1e-3})
    return math.exp(found.x)


def least_risk(density: HolderDensity, n: float, T: float) -> float:
    """The risk at the best bandwidth."""
    return risk(density, n, best_bandwidth(density, n, T), T)


@functools.cache
def _attenuation(d: int) -> Callable[[Array], Array]:
    """1 - psi as a function of frequency times h_hi.

    For a wave along x_1, (R S)^-T w is |w| h_1 times a uniform direction.
    """
    log_u = np.linspace(math.log(1e-4), math.log(200), 700)
    directions = _directions(_sobol(d, 0 if d == 1 else 11))
    one_width = [
        -np.expm1(2 * _log_sinc(math.exp(point) * directions).sum(axis=1)).mean() for point in log_u
    ]
    nodes, weights = np.polynomial.legendre.leggauss(24)
    offsets = (nodes + 1) / 2 * math.log(RATIO)
    spline = interpolate.CubicSpline(log_u, np.log(one_width))
    kept = log_u[log_u + math.log(RATIO) >= log_u[0]]
    averaged = np.exp(spline(kept[:, None] + offsets)) @ weights / 2
    table = interpolate.CubicSpline(kept, np.log(averaged))

    def attenuation(u: Array) -> Array:
        at = np.log(u)  # below the table 1 - psi is quadratic, above it 1
        return np.exp(table(at.clip(kept[0], kept[-1])) + 2 * np.minimum(at - kept[0], 0))

    return attenuation


def _log_sinc(x: Array) -> Array:
    """log |sin(pi x) / (pi x)|, by its series near 0, where the quotient cancels."""
    y = (np.pi * x) ** 2
    return np.where(y < 1e-4, -y / 6 - y**2 / 180, np.log(np.abs(np.sinc(x)) + 1e-300))


@functools.cache
def _kernel_roughness(d: int) -> float:
    """int K^2 at h_hi = 1: E det S' tent(R' S' S^-1 R^T Z), for Z with the tent density."""
    tent, first, second, own, other = np.split(_sobol(5 * d, 16), 5, axis=1)
    length = np.linalg.norm(1 - np.sqrt(tent), axis=1, keepdims=True)
    stretched = length * _directions(first) * RATIO ** (own - other)
    z = np.linalg.norm(stretched, axis=1, keepdims=True) * _directions(second)
    return float((RATIO**-other * np.maximum(1 - np.abs(z), 0)).prod(axis=1).mean())


def _sobol(dim: int, log_count: int) -> Array:
    """Fixed quadrature nodes in the unit cube."""
    return qmc.Sobol(dim, rng=0).random_base2(log_count).clip(1e-12, 1 - 1e-12)


def _directions(cube: Array) -> Array:
    normal = special.ndtri(cube)
    return normal / np.linalg.norm(normal, axis=1, keepdims=True)
