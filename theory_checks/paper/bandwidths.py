"""The bandwidth design that all checks share. A bandwidth ``h`` always means the widest bin."""

import math

from hte.densities import HolderDensity

#: h_lo / h_hi, the paper's c_0. The theorems need it fixed; a half leaves the stretch truly random.
RATIO = 0.5


def widths(h: float) -> tuple[float, float]:
    """The range of bin widths, as the estimator's ``bandwidth`` argument.

    Parameters
    ----------
    h : float
        The widest bin, h_hi.

    Returns
    -------
    (h_lo, h_hi)
    """
    return RATIO * h, h


def mean_width_power(power: float) -> float:
    """A moment of a bin width that is log-uniform between h_lo and h_hi.

    Parameters
    ----------
    power : float
        Not 0.

    Returns
    -------
    float
        E (h_i / h_hi)^power.
    """
    return (1 - RATIO**power) / (power * -math.log(RATIO))


def widest_bandwidth(density: HolderDensity) -> float:
    """The largest h at which no cell reaches from a density's interior to the edge of its box.

    Parameters
    ----------
    density : HolderDensity

    Returns
    -------
    float
        The margin around the interior, over the diagonal sqrt(d) of a unit cell.
    """
    return density.interior[0] / math.sqrt(density.dim)
