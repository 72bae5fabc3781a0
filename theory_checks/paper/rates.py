"""The exponents and sequences in the paper's rate theorems."""

import math
from typing import Literal, get_args

Tail = Literal["compact", "exponential", "polynomial"]
TAILS: tuple[Tail, ...] = get_args(Tail)


def holder_rate(smoothness: float, d: int) -> float:
    """The best possible rate on a Hölder class: the error falls like n^-rate.

    Parameters
    ----------
    smoothness : float
        s = k + alpha, for the class C^{k,alpha}.
    d : int
        The dimension.

    Returns
    -------
    float
        s / (2 s + d).
    """
    return smoothness / (2 * smoothness + d)


def theorem_h_lo(n: float, smoothness: float, d: int) -> float:
    """The narrowest bin that the theorems prescribe for a density of compact support.

    Parameters
    ----------
    n : float
        The sample size.
    smoothness, d
        As for ``holder_rate``.

    Returns
    -------
    float
        (log n / n)^(1 / (2 s + d)).
    """
    return (math.log(n) / n) ** (1 / (2 * smoothness + d))


def theorem_transforms(n: float, alpha: float, d: int) -> float:
    """The number of histograms that the C^{1,alpha} theorem prescribes.

    Parameters
    ----------
    n, d
        As for ``theorem_h_lo``.
    alpha : float
        The Hölder exponent of the gradient.

    Returns
    -------
    float
        T_n = n^(2 alpha / (2 (1 + alpha) + d)), not rounded.
    """
    return n ** (2 * alpha / (2 * (1 + alpha) + d))


def polynomial_tail_rate(alpha: float, d: int, eta: float) -> float:
    """The L1 theorems' rate if P(B_r^c) is of order r^(-eta d).

    Parameters
    ----------
    alpha : float
        The Hölder exponent.
    d : int
    eta : float
        The tail parameter.

    Returns
    -------
    float
        alpha eta / ((1 + eta) (2 alpha + d) - alpha).
    """
    return alpha * eta / ((1 + eta) * (2 * alpha + d) - alpha)


def exponential_tail_log_power(alpha: float, d: int, eta: float) -> float:
    """The power of log n that the L1 theorems allow if P(B_r^c) is of order exp(-r^eta).

    Parameters
    ----------
    alpha, d, eta
        As for ``polynomial_tail_rate``.

    Returns
    -------
    float
        (d / eta) (alpha + d) / (2 alpha + d).
    """
    return d / eta * (alpha + d) / (2 * alpha + d)


def tail_h_lo(tail: Tail, n: float, alpha: float, d: int, eta: float) -> float:
    """The narrowest bin that the L1 theorems prescribe.

    Parameters
    ----------
    tail : "compact", "exponential" or "polynomial"
    n : float
    alpha, d, eta
        As for ``polynomial_tail_rate``.

    Returns
    -------
    float
    """
    if tail == "polynomial":
        return (math.log(n) / n) ** ((1 + eta) / ((1 + eta) * (2 * alpha + d) - alpha))
    if tail == "exponential":
        return theorem_h_lo(n, alpha, d) * math.log(n) ** (-d / eta / (2 * alpha + d))
    return theorem_h_lo(n, alpha, d)


def tail_radius(tail: Tail, n: float, alpha: float, d: int, eta: float) -> float:
    """The r_n at which the proofs of the L1 theorems clip the cells, for a = r_0 = 1.

    Parameters
    ----------
    tail, n, alpha, d, eta
        As for ``tail_h_lo``.

    Returns
    -------
    float
    """
    if tail == "polynomial":
        return (n / math.log(n)) ** (alpha / (d * eta * (2 * alpha + d) + d * (alpha + d)))
    if tail == "exponential":
        return (alpha * math.log(n) / (2 * alpha + d)) ** (1 / eta)
    return 1.0
