"""How numbers and classes are written for the reader."""

from collections import Counter
from collections.abc import Iterable

from hte.study.text import text_table
from theory_checks.verdicts import Check


def with_error(check: Check, digits: int = 3) -> str:
    """The measured value and the half-width of its interval."""
    half = (check.interval[1] - check.interval[0]) / 2
    return f"{check.measured:.{digits}f}±{half:.{digits}f}"


def holder_class(k: int, alpha: float, *, latex: bool = False) -> str:
    return f"$C^{{{k},{alpha:g}}}$" if latex else f"C({k},{alpha:g})"


def tally(verdicts: Iterable[str]) -> str:
    """For instance "7 supported, 1 inconclusive"."""
    return ", ".join(f"{count} {verdict}" for verdict, count in Counter(verdicts).most_common())


def case_text(check: Check) -> str:
    """The case on one line: numbers by name, words by themselves."""
    return ", ".join(
        value if isinstance(value, str) else f"{name}={value:.12g}"
        for name, value in check.case.items()
    )


def section(title: str, checks: Iterable[Check]) -> str:
    """A titled table of checks, with what would decide those that are open."""
    checks = list(checks)
    readings = {check.reading for check in checks} != {"as stated"}
    rows = [
        [case_text(c), *[c.reading] * readings, f"{c.expected:.3f}", with_error(c), c.verdict]
        for c in checks
    ]
    header = ["case", *["reading"] * readings, "claim", "measured", "verdict"]
    notes = [f"  {case_text(c)}: {c.note}" for c in checks if c.verdict == "inconclusive"]
    return "\n".join([title, text_table(header, rows), *notes])
