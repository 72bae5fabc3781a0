"""How numbers and classes are written for the reader."""

from theory_checks.verdicts import Check


def with_error(check: Check, digits: int = 3) -> str:
    """The measured value and the half-width of its interval."""
    half = (check.interval[1] - check.interval[0]) / 2
    return f"{check.measured:.{digits}f}±{half:.{digits}f}"


def holder_class(k: int, alpha: float, *, latex: bool = False) -> str:
    return f"$C^{{{k},{alpha:g}}}$" if latex else f"C({k},{alpha:g})"
