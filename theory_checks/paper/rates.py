"""The exponents and sequences in the paper's rate theorems."""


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
