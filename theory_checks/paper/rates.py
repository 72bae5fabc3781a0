"""The exponents and sequences in the paper's rate theorems."""

import math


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
