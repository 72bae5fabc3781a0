"""The right-hand sides of the paper's inequalities, as printed and, where needed, repaired.

``h`` is the largest bin width h_hi and ``c0`` is h_lo / h_hi; ``c_l`` is the Hölder constant,
``slope`` the lower bound c'_f on the partial derivatives, and ``level`` the density at the point.
"""

import math


def cell_constant(d: int) -> float:
    """The paper's c_d."""
    return 2 ** (1 + 1 / d) * 3 * d ** (1 / d + 0.5)


def sup_approximation(d: int, alpha: float, c_l: float, h: float) -> float:
    """Section 4.1: sup |f_{P,H} - f| is at most c_L (d h)^alpha."""
    return c_l * (d * h) ** alpha


def l1_from_sup(d: int, r: float, sup_inside: float, mass_outside: float) -> float:
    """Section 4.1: the L1 approximation error is at most (2r)^d sup + 2 P(outside B_r)."""
    return (2 * r) ** d * sup_inside + 2 * mass_outside


def l1_estimation(d: int, r: float, n: float, h_lo: float) -> float:
    """The L1 oracle inequality, which may fail with probability 1 / n."""
    cells, log_n = (cell_constant(d) * r / h_lo) ** d, math.log(n)
    return math.sqrt(9 * log_n * (1 + 12 * cells) / (2 * n)) + 2 * log_n * (1 + cells) / n + 4 / n


def sup_estimation(d: int, maximum: float, n: float, h_lo: float, tau: float) -> float:
    """The sup oracle inequality, single or ensemble, which may fail with probability exp(-tau)."""
    volume = h_lo**d
    load = (tau + 2 ** (d + 4) * math.log(n) - 2 ** (d + 2) * math.log(volume)) / (n * volume)
    return math.sqrt(2 * maximum * load) + 2 * load / 3 + 2 / n


def ensemble_approximation(
    d: int, alpha: float, c_l: float, h: float, c0: float, T: int, *, repaired: bool
) -> float:
    """Section 4.2: the upper bound on the root mean square of f_{P,E}(x) - f(x)."""
    factor = (d / 6) ** ((1 + alpha) / 2) / (1 + alpha) if repaired else c0**-d
    return c_l * math.sqrt((factor * h ** (1 + alpha)) ** 2 + d * h**2 / T)


def single_approximation(d: int, slope: float, h: float, c0: float) -> float:
    """Section 4.2: the lower bound on the root mean square of f_{P,H}(x) - f(x)."""
    return math.sqrt(d) / 4 * slope * c0 * h


def single_approximation_threshold(
    d: int, alpha: float, c_l: float, slope: float, c0: float, *, repaired: bool
) -> float:
    """The h up to which ``single_approximation`` is claimed.

    The linear term has root mean square at least sqrt(d / 12) c'_f c0 h, and the remainder is at
    most c_L (d / 3)^((1 + alpha) / 2) h^(1 + alpha) / (1 + alpha). The repair keeps the remainder
    within the gap between sqrt(1 / 12) and 1 / 4.
    """
    room = (1 + alpha) * (12**-0.5 - 1 / 4) / (d / 3) ** ((1 + alpha) / 2) if repaired else 48**-0.5
    return (room * math.sqrt(d) * slope * c0 / c_l) ** (1 / alpha)


def single_estimation(d: int, level: float, n: float, h: float) -> float:
    """Section 4.2: the lower bound on the standard deviation of f_{D,H}(x)."""
    return math.sqrt(level / (4 * n * h**d))


def single_estimation_threshold(d: int, alpha: float, c_l: float, level: float) -> float:
    """The h up to which ``single_estimation`` is claimed."""
    return min((d**1.5 / 2) ** (1 / alpha), level / (2 * d**1.5 * c_l), (4 * level) ** (-1 / d))


def single_error(d: int, slope: float, level: float, n: float, h: float, c0: float) -> float:
    """The lower bound in the proof of the single histogram's theorem: both terms together."""
    return math.hypot(single_approximation(d, slope, h, c0), single_estimation(d, level, n, h))
